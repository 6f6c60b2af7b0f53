"""A field about a point, in units of length and time that keep its numbers within doubles."""

from fractions import Fraction
from functools import cached_property
from math import log2

from flint import fmpq, fmpq_mpoly

from ..exact.algebraic import factors
from ..exact.field import Field
from ..exact.plane import Point
from .compiled import Floats
from .orbit import Flow
from .program import Program

# Units of length are powers of 2 to this power. Ordinary orbits then share the unit 1, and within
# one unit a monomial of degree 30 still fits in a double.
OCTAVES = 64


def log_size(c: fmpq) -> float:
    """log2 |c|, however large or small."""
    return log2(abs(int(c.p))) - log2(int(c.q))


def shift_for(distance: float) -> int:
    return OCTAVES * round(log2(distance) / OCTAVES)


def _normalised(*polynomials: fmpq_mpoly) -> tuple[list[fmpq_mpoly], int]:
    """With the largest coefficient about 1, and the power of 2 by which they were divided."""
    top = round(max(log_size(c) for p in polynomials for c in p.coeffs()))
    return [p / fmpq(2) ** top for p in polynomials], top


class Zoom:
    """Lengths count units of 2**shift from the origin."""

    def __init__(self, field: Field, origin: Point, shift: int) -> None:
        self.unit, local = 2.0**shift, field.about(origin, (Fraction(2) ** shift,) * 2)
        ((X, Y), above), ((D,), below) = _normalised(local.X, local.Y), _normalised(local.D)
        self.flow, self._time = Flow.of(Field(X, Y, D, local.steps)), Fraction(2) ** (below - above)

    def elapsed(self, x: Floats, y: Floats, durations: Floats) -> Fraction:
        """The time that the given field takes for so long at these points: dt = D dτ."""
        return Fraction(float(self.flow.denominator(x, y) @ durations)) * self._time

    @cached_property
    def _pole_curves(self) -> Program:
        """Each factor by itself, since a repeated one vanishes without a change of sign in D."""
        field = self.flow.field
        return Program((_normalised(curve)[0][0] for curve in factors(field.D)), field.steps)

    def meets_pole(self, x: Floats, y: Floats) -> bool:
        """Whether a path through these points crosses D = 0."""
        return any(v.min() <= 0 <= v.max() for v in self._pole_curves.values(x, y))
