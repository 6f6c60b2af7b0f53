"""Find an oval, its trapping rectangle and a chain of one-arc boxes along it, exactly.

Only boxes that the wanted component enters are split, so other components cost nothing.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import repeat

from ...errors import CannotProve
from ...exact.bernstein import Box, fraction, on_fine
from ...exact.plane import Point, exact
from ...problem.system import System
from ...topology.regular import Regularity
from ...topology.splitting import PastLimit, halves, longer_axis, place, positions
from .cell import Cell, label, side, tangent
from .darboux.level import DarbouxLevel
from .level import PolynomialLevel

CELL_LIMIT = PolynomialLevel.cell_limit
DEPTH_BITS = 200  # how much smaller than the root a box may get


class _Open(CannotProve):
    pass


def _beyond(edge: int, k: int, margin: int, extra_bits: tuple[int, int]) -> Iterator[int]:
    """Short positions for side k of a rectangle, within a margin outside `edge`."""
    return positions(*((edge, edge + margin) if k % 2 else (edge - margin, edge)), extra_bits)


@dataclass
class Outline:
    level: Fraction
    curve: PolynomialLevel | DarbouxLevel
    root: Cell
    positive_inside: bool
    outward: int  # 1 if H grows from the inside out
    factor_sign: int  # of μD on the oval

    def arcs(self) -> list[Cell]:
        return [cell for cell in self.root.walk() if cell.crossed]

    def leaf_at(self, x: int, y: int) -> Cell:
        cell = self.root
        while cell.parts:
            cell = cell.parts[(x, y)[cell.axis] >= cell.at]
        return cell

    def encloses(self, point: Point) -> bool:
        x, y = map(on_fine, point)
        x0, x1, y0, y1 = self.root.box
        if not (x0 <= x < x1 and y0 <= y < y1):
            return False
        cell = self.leaf_at(x, y)
        if not cell.crossed:
            return cell.inside
        return self.curve.sign(point) == (1 if self.positive_inside else -1)


class _Tracer:
    def __init__(self, system: System, level: Fraction, limit: int) -> None:
        darboux = system.darboux
        self.curve = (
            DarbouxLevel(system, darboux, level) if darboux else PolynomialLevel(system, level)
        )
        self.system, self.level, self.limit = system, level, min(limit, self.curve.cell_limit)
        self.regularity = Regularity(system.X, system.Y, system.guards())
        self.cells = 0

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
        shrunk = [
            (root.box[k + 1] - root.box[k]).bit_length()
            - (cell.box[k + 1] - cell.box[k]).bit_length()
            for k in (0, 2)
        ]
        tiny = max(shrunk) > DEPTH_BITS
        if tiny and min(shrunk) < 64:  # a sliver along a line of poles; the message needs a point
            cell.split(shrunk[1] < shrunk[0])
            return False
        if tiny or self.cells > self.limit:
            where = place(cell.box)
            if self.regularity.poles(cell.box):
                if not tiny:
                    raise PastLimit(
                        f"past the limit of {self.limit} boxes near {where}, beside a pole of H or "
                        "a zero or pole of the integrating factor; choose another level"
                    )
                meets = f"the curve meets {self.curve.pole} near {where}"
                raise CannotProve(f"{meets}; choose another level")
            if tiny:
                raise PastLimit(
                    f"the level is critical, or too nearly so for boxes 2^-{DEPTH_BITS} times the "
                    f"curve's size: it runs into a critical point of H near {where}; "
                    "move the level a little"
                )
            raise PastLimit(
                f"past the limit of {self.limit} boxes near {where}: the level is critical, or the "
                "curve is too thin there; move the level, or shear the coordinates to widen it"
            )
        cell.split(longer_axis(blocking, cell.streak) if blocking else cell.best_axis())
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
            cell = self.curve.cell((x0, x1, y0, y1))
            edges = [side(cell.matrix, k) for k in range(4)]
            if all(e[0] and e[-1] and (tried > 3 or not tangent(e)) for e in edges):
                return cell
        raise PastLimit("the curve is too small for the limit of resolution")

    def _extended(self, root: Cell, k: int) -> Cell:
        """The root and a strip as large beyond its side k, so that no box is found twice."""
        box, size = root.box, root.box[k | 1] - root.box[k & 2]
        edges = _beyond(box[k] + (size if k % 2 else -size) * 3 // 4, k, size >> 2, root.extra_bits)
        whole = self._general((*box[:k], edge, *box[k + 1 :]) for edge in edges)
        whole.axis, whole.at = k // 2, box[k]
        strip = self.curve.cell(halves(whole.box, whole.axis, whole.at)[k % 2])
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
        edges = map(_beyond, guess, range(4), margins, repeat(self.curve.extra_bits))
        root, self.cells = self._general(zip(*edges)), 0
        for attempt in range(DEPTH_BITS):
            first = self._follow(root, x, y)
            if isinstance(first, Cell):
                label(root)
                inside = (first.matrix[0][0] > 0) == first.inside
                corner = fraction(first.box[0]), fraction(first.box[2])
                outward = self.curve.factor(corner) * (-1 if inside else 1)
                factor = self.system.U * self.system.V * self.system.D
                mu = 1 if factor(*map(exact, corner)) > 0 else -1
                return Outline(self.level, self.curve, root, inside, outward, mu)
            if reason := self.curve.escape(root.box, first, attempt):
                raise _Open(f"{reason}; choose a level nearer to the centre's")
            root = self._extended(root, first)
        raise PastLimit(f"the curve is past the limit of 2^{DEPTH_BITS} times its first estimate")

    def along_ray(self, point: Point) -> Iterator[Outline | CannotProve]:
        x, y = map(on_fine, point)
        across, up = (self.curve.roots(point, axis) for axis in (0, 1))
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
    """Each oval that the ray to the right of `point` meets, nearest first.

    An error takes the place of each curve that was past a limit.
    """
    results = _Tracer(system, level, limit).along_ray(point)
    return (result for result in results if isinstance(result, Outline | PastLimit))


def find_oval(
    system: System, level: Fraction, around: Sequence[Point], limit: int = CELL_LIMIT
) -> Outline:
    """The innermost oval of H = `level` that encloses all of the points."""
    tracer, trouble = _Tracer(system, level, limit), None
    for result in tracer.along_ray(around[0]):
        if isinstance(result, CannotProve):
            trouble = trouble or result
            if isinstance(result, _Open):  # no oval can enclose a curve that is not closed
                break
        elif all(map(result.encloses, around)):
            return result
    there = ", ".join(map(tracer.curve.height, around))
    raise trouble or CannotProve(
        f"no oval at this level encloses the `around` points, where H is {there}; "
        "`abelian families` lists the ranges of levels"
    )
