"""The checker's bounds of the period and the exponent: Lemmas P1 to P3 of soundness-periods.md.

They take half the speed on a graph as the speed near it, which the checker's own bound exceeds in
a ring that is thin enough. So they also say how much thinner a wide ring must be.
"""

from fractions import Fraction
from math import ceil, isqrt
from typing import NamedTuple

from flint import fmpq_mpoly

from ...exact.bernstein import FINE, Dense
from ...exact.chebyshev import Series, combination, derivative
from ...exact.field import Field
from ...exact.plane import Point, exact
from ..barriers.decide.barrier import Barrier
from ..barriers.lay.ring import Ring
from ..flux import OnGraphs

ZERO = Fraction(0)
NO_GAUGE = ZERO, ZERO


class Estimate(NamedTuple):
    value: Fraction
    error: Fraction


class Circulations(NamedTuple):
    """They hold if the `crowding` is at most 1. It goes as the ring's width, as the errors do."""

    reach: Point
    tick: Fraction
    paces: list[int]
    crowding: Fraction
    period: Estimate
    exponent: Estimate


class _Piece(NamedTuple):
    """Of one graph. The lists are for the period and for the exponent."""

    pace: int
    crowding: Fraction
    curls: list[Fraction]
    integrals: list[Fraction]
    errors: list[Fraction]


def forward(time: Estimate, growth: Estimate) -> list[Estimate]:
    """From counterclockwise integrals to those in the direction of time."""
    return [Estimate(value if time.value > 0 else -value, error) for value, error in (time, growth)]


def power_above(value: Fraction) -> Fraction:
    return Fraction(2) ** (value.numerator.bit_length() - value.denominator.bit_length() + 1)


def reach_of(ring: Ring, thinning: Fraction = Fraction(1)) -> Point:
    """In the ring's own proportions, and just enough for its area times the `thinning`."""
    x0, x1, y0, y1 = ring.outer.bounds
    width, height = power_above(x1 - x0), power_above(y1 - y0)
    area = thinning * (ring.outer.area - ring.inner.area)
    share = Fraction(1, isqrt(int(2 * width * height / area)))
    return width * power_above(share), height * power_above(share)


def _least(z: Series) -> Fraction:
    return Fraction(2 * abs(int(z.half[0])) - z.size(), z.denominator)


def _mean(z: Series) -> Fraction:
    return Fraction(int(z.half[0]), z.denominator)


class _Surveyor:
    """Of one barrier, with the reach as units of length."""

    def __init__(self, polynomials: list[fmpq_mpoly], reach: Point, barrier: Barrier, wide: bool):
        self._bits, self._values = barrier.bits, OnGraphs(polynomials, barrier.bits)
        self._units = [length * 2**barrier.bits for length in reach]
        self._margins = [0 if wide else ceil(unit) for unit in self._units]
        self._sizes = list(map(Dense, polynomials[2:]))
        self._slopes = [
            [Dense(p.derivative(axis) * exact(length)) for axis, length in enumerate(reach)]
            for p in polynomials
        ]

    def piece(self, xs: list[int], ys: list[int], tick: Fraction) -> _Piece | None:
        """None if no bound keeps the field from 0 on the graph."""
        p, q, *integrands = self._values.values(xs, ys)
        axis = int(_least(q) > _least(p))
        if (speed := _least((p, q)[axis]) / 2) <= 0:
            return None
        dx, dy = (sum(map(abs, c[1:])) + margin for c, margin in zip((xs, ys), self._margins))
        x0, x1, y0, y1 = (
            z << FINE - self._bits for z in (xs[0] - dx, xs[0] + dx, ys[0] - dy, ys[0] + dy)
        )
        box = x0, x1, y0, y1
        a, b, *slopes = (u.bounds(box)[1] + v.bounds(box)[1] for u, v in self._slopes)
        shear, sizes = a + b, [g.bounds(box)[1] for g in self._sizes]
        rates = derivative(xs), derivative(ys)
        pace = round(_mean(rates[axis]) / self._units[axis] / _mean((p, q)[axis]) / tick)
        defect = ZERO
        for rate, velocity, unit in zip(rates, (p, q), self._units):
            top, bottom = (pace * tick * unit).as_integer_ratio()
            defect += combination([(bottom, rate), (-top, velocity)], bottom).norm() / unit
        return _Piece(
            pace,
            (shear / speed) ** 2,
            [(slope + size * shear / speed) / speed for slope, size in zip(slopes, sizes)],
            [pace * tick * Fraction(*g.integral()) for g in integrands],
            [2 * size * defect / speed for size in sizes],
        )


def divergence(field: Field, gauge: Point) -> fmpq_mpoly:
    """Of (X, Y), plus the rate of change of a linear function, which a closed orbit cancels."""
    return field.divergence() + field.X * exact(gauge[0]) + field.Y * exact(gauge[1])


def _tick(field: Field, barrier: Barrier) -> Fraction:
    """Less than the time in which the field, at its fastest, crosses one unit of the grid."""
    x0, x1, y0, y1 = (z << FINE - barrier.bits for z in barrier.hull)
    fastest = max(Dense(p).bounds((x0, x1, y0, y1))[1] for p in (field.X, field.Y))
    return 1 / power_above(fastest * 2**barrier.bits)


def circulations(field: Field, ring: Ring, gauge: Point, wide: bool = False) -> Circulations:
    """Those of a `wide` ring never hold: its reach would hide what a thin one can do."""
    reach, tick = reach_of(ring), _tick(field, ring.inner)
    scaled = [p / exact(length) for p, length in zip((field.X, field.Y), reach)]
    polynomials = [*scaled, field.D, divergence(field, gauge)]
    sides = []
    for barrier in ring:
        surveyor = _Surveyor(polynomials, reach, barrier, wide)
        sides.append([surveyor.piece(xs, ys, tick) for xs, ys in barrier.graphs()])
    inner, outer = ([piece for piece in side if piece] for side in sides)
    area = (ring.outer.area - ring.inner.area) / (reach[0] * reach[1])
    time, growth = (
        Estimate(
            sum((piece.integrals[k] for piece in inner), ZERO),
            len(inner) * max((piece.errors[k] for piece in inner), default=ZERO)
            + area * max((piece.curls[k] for piece in inner + outer), default=ZERO),
        )
        for k in (0, 1)
    )
    crowding = max(piece.crowding if piece else Fraction(2) for side in sides for piece in side)
    paces = [piece.pace for piece in inner]
    return Circulations(reach, tick, paces, crowding, *forward(time, growth))
