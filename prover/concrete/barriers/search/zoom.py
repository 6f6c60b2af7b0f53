"""A field about a point, in units of length and time that keep its numbers within doubles."""

from fractions import Fraction
from functools import cached_property
from math import log2

import numpy as np
from flint import fmpq, fmpq_mpoly

from ....exact.algebraic import factors
from ....exact.plane import CTX, Point
from ....flow.compiled import Floats
from ....flow.orbit import Flow, floats, moved
from ..field import Field

# Units of length are powers of 2 to this power. Ordinary orbits then share the unit 1, and within
# one unit a monomial of degree 30 still fits in a double.
OCTAVES = 64
ORIGIN = Fraction(0), Fraction(0)


def log_size(c: fmpq) -> float:
    """log2 |c|, however large or small."""
    return log2(abs(int(c.p))) - log2(int(c.q))


def shift_for(distance: float) -> int:
    return OCTAVES * round(log2(distance) / OCTAVES)


def _table(polynomial: fmpq_mpoly) -> Floats:
    table = np.zeros([1 + max(int(d), 0) for d in polynomial.degrees()])
    for monomial, c in floats(polynomial).items():
        table[monomial] = c
    return table


def _values(table: Floats, x: Floats, y: Floats) -> Floats:
    xs, ys = (np.vander(z, n, increasing=True) for z, n in zip((x, y), table.shape))
    values: Floats = (xs @ table * ys).sum(1)
    return values


class Zoom:
    """Lengths count units of 2**shift from the origin. The largest coefficient is about 1."""

    def __init__(self, field: Field, origin: Point, shift: int) -> None:
        self._D, self._origin, self._shift, self.unit = field.D, origin, shift, 2.0**shift
        self.field, self._top = self._zoomed(field.X, field.Y)
        X, Y = self.field
        self.flow = Flow.of(X, Y, ORIGIN)
        self._divergence = _table(X.derivative(0) + Y.derivative(1))

    def _zoomed(self, *polynomials: fmpq_mpoly) -> tuple[list[fmpq_mpoly], int]:
        """And the power of 2 by which they were divided."""
        stretched = [z * fmpq(2) ** self._shift for z in CTX.gens()]
        local = [moved(p, self._origin).compose(*stretched) for p in polynomials]
        top = round(max(log_size(c) for p in local for c in p.coeffs()))
        return [p / fmpq(2) ** top for p in local], top

    def divergence(self, x: Floats, y: Floats) -> Floats:
        return _values(self._divergence, x, y)

    def elapsed(self, x: Floats, y: Floats, durations: Floats) -> Fraction:
        """The time that the given field takes for so long at these points: dt = D dτ."""
        (D,), top = self._zoomed(self._D)
        total = float(_values(_table(D), x, y) @ durations)
        return Fraction(total) * Fraction(2) ** (top + self._shift - self._top)

    @cached_property
    def _pole_curves(self) -> list[Floats]:
        """Each factor by itself, since a repeated one vanishes without a change of sign in D."""
        return [_table(self._zoomed(curve)[0][0]) for curve in factors(self._D)]

    def meets_pole(self, x: Floats, y: Floats) -> bool:
        """Whether a path through these points crosses D = 0."""
        return any(v.min() <= 0 <= v.max() for v in (_values(c, x, y) for c in self._pole_curves))
