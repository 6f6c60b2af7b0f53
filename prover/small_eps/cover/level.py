"""The level set of a rational H: one arc in a box, and the zeros on a line."""

from fractions import Fraction
from functools import cached_property
from typing import Any

from flint import fmpq_mpoly, fmpq_poly

from ...exact.algebraic import extent, midpoint
from ...exact.bernstein import Box, Dense, on_fine, one_sign
from ...exact.plane import Point, exact
from ...exact.precision import precision
from ...problem.system import System
from ...topology.splitting import longer_axis, steps
from .cell import Cell, side, variations

PRECISION = 300


def real_roots(polynomial: fmpq_mpoly, point: Point, axis: int) -> list[Fraction]:
    """Approximate offsets of the zeros on the line through a point along an axis."""
    line = polynomial.subs({"yx"[axis]: exact(point[1 - axis])})
    terms = {int(key[axis]): c for key, c in line.terms()}
    p = fmpq_poly([terms.get(k, 0) for k in range(max(terms, default=0) + 1)])
    with precision(PRECISION):
        roots: Any = p(fmpq_poly([exact(point[axis]), 1])).numer().complex_roots()
        return sorted(midpoint(root.real) for root, _ in roots if root.imag.is_zero())


class _PolynomialCell(Cell):
    """Its matrix has the Bernstein coefficients."""

    __slots__ = ("_dense",)

    def __init__(self, dense: Dense, box: Box, streak: int = 0) -> None:
        super().__init__(box, dense.bernstein(box), streak)
        self._dense = dense

    def part(self, box: Box, streak: int) -> Cell:
        return _PolynomialCell(self._dense, box, streak)

    def find_arc(self) -> bool:
        counts = [variations(side(self.matrix, k)) for k in range(4)]
        if sum(counts) != 2 or 2 in counts:
            return False
        best = -1
        for over in (0, 1):  # the axis with the evener slope
            slopes = steps(self.matrix, 1 - over)
            lo, hi = min(slopes, default=0), max(slopes, default=0)
            if lo > 0 or hi < 0:
                evenness = int(1024 * lo // hi if lo > 0 else 1024 * hi // lo)
                if evenness > best:
                    best, self.over = evenness, over
        if best >= 0:
            self.crossed = [k for k in range(4) if counts[k]]
        return best >= 0

    def is_empty(self) -> bool:
        return one_sign(self.matrix)

    def rising(self) -> bool:
        return (self.matrix[1][0] if self.over else self.matrix[0][1]) > self.matrix[0][0]

    def best_axis(self) -> int:
        return longer_axis([self.matrix], self.streak)


class PolynomialLevel:
    """The function F = P - hQ. `darboux.level` has the same methods for its own."""

    cell_limit, extra_bits = 150_000, Cell.extra_bits
    pole = "a pole of H, or a zero or pole of the integrating factor,"

    def __init__(self, system: System, level: Fraction) -> None:
        self._p, self._q = system.P, system.Q
        self._polynomial = system.P - system.Q * exact(level)
        self.dense = Dense(self._polynomial)
        self.degree = self.dense.degree

    def cell(self, box: Box) -> Cell:
        return _PolynomialCell(self.dense, box)

    def sign(self, point: Point) -> int:
        value = self._polynomial(*map(exact, point))
        return int(value > 0) - int(value < 0)

    def factor(self, point: Point) -> int:
        """The sign of F/(H - h)."""
        return 1 if self._q(*map(exact, point)) > 0 else -1

    def height(self, point: Point) -> str:
        """H, for a message."""
        p, q = (part(*map(exact, point)) for part in (self._p, self._q))
        return f"{float(p / q):.6g}" if q else "infinite"

    def roots(self, point: Point, axis: int) -> list[int]:
        """Approximate nonzero offsets of the zeros on the line through a point along an axis."""
        return [on_fine(root) for root in real_roots(self._polynomial, point, axis) if root]

    @cached_property
    def _reach(self) -> list[int]:
        """Bounds of every oval's sides."""
        return [on_fine(bound) for bound in extent(self._polynomial)]

    def escape(self, root: Box, exit_: int, attempt: int) -> str | None:
        """Why to give up a curve that has left the root yet again, by this side; or None."""
        beyond = attempt > 1 and (root[exit_] - self._reach[exit_]) * (1 if exit_ % 2 else -1) > 0
        return "the curve at this level is not closed" if beyond else None
