"""Find an oval, its trapping rectangle and a chain of one-arc boxes along it, exactly.

Only boxes that the wanted component enters are split, so other components cost nothing.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import fmpq_mpoly, fmpq_poly

from ..errors import CannotProve
from ..exact.algebraic import extent
from ..exact.bernstein import FINE, Box, Dense
from ..exact.plane import Point, exact
from ..exact.precision import precision
from ..problem.system import System
from .cell import Cell, halves, label, longer_axis, place, positions, side, tangent
from .regular import Regularity

CELL_LIMIT = 150_000
DEPTH_BITS = 200  # how much smaller than the root a box may get
PRECISION = 300


class _Open(CannotProve):
    pass


class _PastLimit(CannotProve):
    """The curve was given up, so that it may be an oval all the same."""


def _fine(value: Fraction) -> int:
    return (value.numerator << FINE) // value.denominator


def _real_roots(polynomial: fmpq_mpoly, axis: int, origin: Fraction = Fraction(0)) -> list[int]:
    """Approximate nonzero offsets from `origin` of the roots of a polynomial in one variable."""
    terms = {int(key[axis]): c for key, c in polynomial.terms()}
    p = fmpq_poly([terms.get(k, 0) for k in range(max(terms, default=0) + 1)])
    with precision(PRECISION):
        roots: Any = p(fmpq_poly([exact(origin), 1])).numer().complex_roots()
        pairs = [root.real.mid().man_exp() for root, _ in roots if root.imag.is_zero()]
    return sorted(_fine(int(m) * Fraction(2) ** int(e)) for m, e in pairs if m)


def _beyond(edge: int, k: int, margin: int) -> Iterator[int]:
    """Short positions for side k of a rectangle, within a margin outside `edge`."""
    return positions(edge, edge + margin) if k % 2 else positions(edge - margin, edge)


@dataclass
class Outline:
    level: Fraction
    polynomial: fmpq_mpoly  # P - hQ
    dense: Dense
    root: Cell
    positive_inside: bool
    outward: int  # 1 if H grows from the inside out
    factor_sign: int  # of μ on the oval

    def arcs(self) -> list[Cell]:
        return [cell for cell in self.root.walk() if cell.crossed]

    def leaf_at(self, x: int, y: int) -> Cell:
        cell = self.root
        while cell.parts:
            cell = cell.parts[(x, y)[cell.axis] >= cell.at]
        return cell

    def encloses(self, point: Point) -> bool:
        x, y = map(_fine, point)
        x0, x1, y0, y1 = self.root.box
        if not (x0 <= x < x1 and y0 <= y < y1):
            return False
        cell = self.leaf_at(x, y)
        if not cell.crossed:
            return cell.inside
        value = self.polynomial(*map(exact, point))
        return value != 0 and (value > 0) == self.positive_inside


class _Tracer:
    def __init__(self, system: System, level: Fraction, limit: int) -> None:
        self.system, self.level, self.limit = system, level, limit
        self.polynomial = system.P - system.Q * exact(level)
        self.dense = Dense(self.polynomial)
        self.regularity = Regularity(system)
        self.cells = 0

    @cached_property
    def reach(self) -> list[int]:
        """Bounds of every oval's sides."""
        return [_fine(bound) for bound in extent(self.polynomial)]

    def _settled(self, cell: Cell, root: Cell) -> bool:
        """Whether a leaf is one arc clear of every singular point; if not, split it."""
        if cell.crossed:
            return True
        blocking = []
        if cell.find_arc():
            # One arc implies regular only in a Hamiltonian system.
            blocking = self.regularity.examine(cell.box)[1] if self.regularity.guards else []
            if not blocking:
                return True
        self.cells += 2
        tiny = any(
            cell.box[k + 1] - cell.box[k] < root.box[k + 1] - root.box[k] >> DEPTH_BITS
            for k in (0, 2)
        )
        if tiny or self.cells > self.limit:
            where = place(cell.box)
            if self.regularity.poles(cell.box):
                raise CannotProve(
                    f"the curve meets a pole of H, or a zero or pole of the integrating factor, "
                    f"near {where}; choose another level"
                )
            if tiny:
                raise _PastLimit(
                    f"the level is critical: the curve passes through a critical point of H "
                    f"near {where}; move the level a little"
                )
            raise _PastLimit(
                f"past the limit of {self.limit} boxes near {where}: the level is critical, or the "
                "curve is too thin there; move the level, or shear the coordinates to widen it"
            )
        cell.split(self.dense, longer_axis(blocking or [cell.matrix], cell.streak))
        return False

    def _neighbour(self, root: Cell, cell: Cell, exit_: int) -> Cell:
        """The one-arc leaf that the curve enters through a side of `cell`."""
        axis, forward = divmod(exit_, 2)
        line, (lo, hi) = cell.box[exit_], cell.box[2 - 2 * axis : 4 - 2 * axis]
        positive = side(cell.matrix, exit_)[0] > 0
        node = root
        while node.parts or not self._settled(node, root):
            if node.axis == axis:
                high = line > node.at or (line == node.at and bool(forward))
            elif lo < node.at < hi:
                high = (side(node.parts[1].matrix, exit_ ^ 1)[0] > 0) == positive
            else:
                high = node.at <= lo
            node = node.parts[high]
        return node

    def _general(self, boxes: Iterable[Sequence[int]]) -> Cell:
        """The first of these rectangles that has the curve in general position."""
        for tried, (x0, x1, y0, y1) in enumerate(boxes):
            cell = Cell(self.dense, (x0, x1, y0, y1))
            edges = [side(cell.matrix, k) for k in range(4)]
            if all(e[0] and e[-1] and (tried > 3 or not tangent(e)) for e in edges):
                return cell
        raise _PastLimit("the curve is too small for the limit of resolution")

    def _extended(self, root: Cell, k: int) -> Cell:
        """The root and a strip as large beyond its side k, so that no box is found twice."""
        box, size = root.box, root.box[k | 1] - root.box[k & 2]
        edges = _beyond(box[k] + (size if k % 2 else -size) * 3 // 4, k, size >> 2)
        whole = self._general((*box[:k], edge, *box[k + 1 :]) for edge in edges)
        whole.axis, whole.at = k // 2, box[k]
        strip = Cell(self.dense, halves(whole.box, whole.axis, whole.at)[k % 2])
        whole.parts = (root, strip) if k % 2 else (strip, root)
        return whole

    def _follow(self, root: Cell, x: int, y: int) -> Cell | int:
        """Go round from (x, y). Return the first cell, or the side where the curve leaves."""
        first = root
        while first.parts or not self._settled(first, root):
            first = first.parts[(x, y)[first.axis] >= first.at]
        cell, exit_ = first, first.crossed[0]
        while cell.box[exit_] != root.box[exit_]:
            cell = self._neighbour(root, cell, exit_)
            if cell is first:
                return first
            exit_ = sum(cell.crossed) - (exit_ ^ 1)
        return exit_

    def trace(self, x: int, y: int, guess: Box) -> Outline:
        margins = (guess[k | 1] - guess[k & 2] >> 3 for k in range(4))
        root, self.cells = self._general(zip(*map(_beyond, guess, range(4), margins))), 0
        for attempt in range(DEPTH_BITS):
            first = self._follow(root, x, y)
            if isinstance(first, Cell):
                label(root)
                inside = (first.matrix[0][0] > 0) == first.inside
                s, box = self.system, first.box
                q, u, v = (1 if Dense(p).bernstein(box)[0][0] > 0 else -1 for p in (s.Q, s.U, s.V))
                outward = -q if inside else q
                return Outline(
                    self.level, self.polynomial, self.dense, root, inside, outward, u * v
                )
            direction = 1 if first % 2 else -1
            if attempt > 1 and (root.box[first] - self.reach[first]) * direction > 0:
                break
            root = self._extended(root, first)
        raise _Open("the curve at this level is not closed; choose a level nearer to the centre's")

    def along_ray(self, point: Point) -> Iterator[Outline | CannotProve]:
        x, y = map(_fine, point)
        across = _real_roots(self.polynomial.subs({"y": exact(point[1])}), 0, point[0])
        up = _real_roots(self.polynomial.subs({"x": exact(point[0])}), 1, point[1])
        found: list[Outline] = []
        for offset in (r for r in across if r > 0):
            held = (o for o in found if x + offset < o.root.box[1])
            if any(o.leaf_at(x + offset, y).crossed for o in held):
                continue
            left = max((r for r in across if r < 0), default=-offset)
            bottom = max((r for r in up if r < 0), default=-offset)
            top = min((r for r in up if r > 0), default=offset)
            try:
                found.append(self.trace(x + offset, y, (x + left, x + offset, y + bottom, y + top)))
                yield found[-1]
            except CannotProve as error:
                yield error


def curves_on_ray(
    system: System, level: Fraction, point: Point, limit: int = CELL_LIMIT
) -> Iterator[Outline | CannotProve]:
    """As `ovals_on_ray`, with an error in the place of each curve that was past a limit."""
    results = _Tracer(system, level, limit).along_ray(point)
    return (result for result in results if isinstance(result, Outline | _PastLimit))


def ovals_on_ray(
    system: System, level: Fraction, point: Point, limit: int = CELL_LIMIT
) -> Iterator[Outline]:
    """Each oval that the ray to the right of `point` meets, nearest first."""
    return (o for o in curves_on_ray(system, level, point, limit) if isinstance(o, Outline))


def find_oval(
    system: System, level: Fraction, around: Sequence[Point], limit: int = CELL_LIMIT
) -> Outline:
    """The innermost oval of H = `level` that encloses all of the points."""
    trouble = None
    for result in _Tracer(system, level, limit).along_ray(around[0]):
        if isinstance(result, CannotProve):
            trouble = trouble or result
            if isinstance(result, _Open):  # no oval can enclose a curve that is not closed
                break
        elif all(map(result.encloses, around)):
            return result
    values = [(system.P(*p), system.Q(*p)) for p in ([exact(c) for c in q] for q in around)]
    there = ", ".join(f"{float(p / q):.6g}" if q else "infinite" for p, q in values)
    raise trouble or CannotProve(
        f"no oval at this level encloses the `around` points, where H is {there}; "
        "`abelian families` lists the ranges of levels"
    )
