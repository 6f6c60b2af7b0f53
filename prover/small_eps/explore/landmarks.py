"""Where families of ovals can begin and end: the singular points, and the levels of H there.

The *seeds* are points on every component of the critical set and of the zeros and poles of H's
and mu's factors. No oval meets those sets, so the seeds that an oval encloses identify its family.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from flint import arb, fmpq_mpoly

from ...exact.algebraic import (
    PRECISION,
    Zero,
    common_zeros,
    complex_zeros,
    evaluate,
    factors,
    jacobian,
    levels_at_infinity,
    midpoint,
    real_roots,
)
from ...exact.decimals import shortest
from ...exact.plane import CTX, Form, Point, exact, rational
from ...exact.precision import precision
from ...problem.system import System

RESOLUTION = Fraction(1, 10**60)  # relative; numbers closer than this count as equal
END_ERROR = Fraction(1, 10**20)  # of an irrational end, relative to the gaps beside it
POINT_ERROR = Fraction(1, 10**10)


class Mark(NamedTuple):
    kind: int  # which pair of `equations` it solves
    point: Point
    level: Fraction | None  # H there, if it is finite
    saddle: bool

    @property
    def is_seed(self) -> bool:
        return self.kind == 0 or self.kind % 2 == 1

    @property
    def is_end(self) -> bool:
        return self.kind % 2 == 0 and self.level is not None


@dataclass(frozen=True)
class Landmarks:
    marks: list[Mark]
    seeds: dict[Point, Fraction | None]  # rounded, with their levels
    cores: list[Point]  # the seeds that are not saddles; every oval encloses one
    ends: list[Fraction]  # every level at which a family may end, in order


def _ball(system: System, x: arb, y: arb) -> arb:
    """H, which is not finite on a pole or on a zero of a factor under a power or logarithm."""
    value = evaluate(system.P, x, y) / evaluate(system.Q, x, y)
    if darboux := system.darboux:
        exponent = evaluate(darboux.S, x, y) / evaluate(darboux.T, x, y)
        powers, logs = (
            sum((abs(evaluate(f, x, y)).log() * a for a, f in terms), arb(0))
            for terms in (darboux.powers, darboux.logs)
        )
        value = value * (exponent + powers).exp() + logs + darboux.offset
    return value


def _level(system: System, zero: Zero) -> Fraction | None:
    point, balls = zero
    ball = _ball(system, *balls)
    if not ball.is_finite() or abs(ball) > arb(10) ** 3000:
        return None
    if all(map(_is_short, point)) and not system.darboux:
        x, y = map(exact, point)
        return rational(system.P(x, y) / system.Q(x, y))
    if ball.contains(0) or abs(ball) < arb(10) ** -3000:
        return Fraction(0)
    value = midpoint(ball)
    simple = value.limit_denominator(10**20)
    return simple if abs(simple - value) <= RESOLUTION * abs(value) else value


def height(system: System, point: Point) -> Fraction | None:
    """H at a point, exactly if it is rational; None where it is not finite."""
    with precision(PRECISION):
        return _level(system, (point, (arb(exact(point[0])), arb(exact(point[1])))))


def _is_short(value: Fraction) -> bool:
    """Tells exact values from the midpoints of balls."""
    return value.denominator.bit_length() < PRECISION // 2


def _distinct(values: set[Fraction]) -> list[Fraction]:
    kept: list[Fraction] = []
    for value in sorted(values):
        if not kept or value - kept[-1] > RESOLUTION * abs(value):
            kept.append(value)
        elif _is_short(value):
            kept[-1] = value
    return kept


def _rounded(values: list[Fraction], error: Fraction) -> dict[Fraction, Fraction]:
    """Short stand-ins for sorted values, within `error` of the distance to their neighbours."""
    short = {}
    for k, value in enumerate(values):
        gaps = [b - a for a, b in pairwise(values[max(k - 1, 0) : k + 2])]
        slack = 0 if _is_short(value) else error * min([abs(value), *gaps])
        short[value] = shortest(value - slack, value + slack)
    return short


def equations(system: System) -> list[Form]:
    """Pairs whose common zeros are the landmarks.

    First the field, less its curves of equilibria. Then two for each singular curve: the curve
    alone, and the points at which a level curve touches it.
    """
    common = system.X.gcd(system.Y)
    X, Y = system.X / common, system.Y / common
    curves = {str(c): c for guard in (common, *system.guards()) for c in factors(guard)}
    pairs = [(X, Y)]
    for c in curves.values():
        pairs += [(c, c * 0), (c, X * c.derivative(0) + Y * c.derivative(1))]
    return pairs


def _leading(polynomial: fmpq_mpoly, degree: int) -> fmpq_mpoly:
    return CTX.from_dict({m: c for m, c in polynomial.terms() if sum(m) == degree})


def _directions(form: fmpq_mpoly) -> list[tuple[arb, arb]]:
    """The real zeros of a homogeneous polynomial."""
    slopes = [(arb(1), slope) for _, slope in real_roots(form.subs({"x": 1}), 1)]
    return slopes if form(0, 1) else [*slopes, (arb(0), arb(1))]


def is_proper(system: System) -> bool:
    """Whether H is a polynomial that grows in every direction, so that no level curve escapes."""
    if system.darboux or not system.Q.is_constant():
        return False
    with precision(53):
        return not _directions(_leading(system.P, int(system.P.total_degree())))


def _far_levels(system: System) -> Iterator[Fraction]:
    """Levels at which an oval may reach infinity, or for a Darboux integral a factor's zeros."""
    if not system.darboux:
        yield from () if is_proper(system) else levels_at_infinity(system.P, system.Q)
        return
    yield rational(system.darboux.offset)
    # No resultant serves here. Take H's limits toward the equilibria at infinity.
    x, y = CTX.gens()
    turning = x * system.Y - y * system.X
    for u, v in _directions(_leading(turning, int(turning.total_degree()))):
        for far in (arb(2) ** 100, -(arb(2) ** 100)):
            a, b = (_ball(system, u * r, v * r) for r in (far, far * 2**30))
            if abs(a - b) < abs(b) / 2**80:
                yield midpoint(b).limit_denominator(10**11)


def landmarks(system: System) -> Landmarks:
    pairs = equations(system)
    turning = jacobian(*pairs[0])
    with precision(PRECISION):
        marks = [
            Mark(kind, zero[0], _level(system, zero), not kind and evaluate(turning, *zero[1]) < 0)
            for kind, pair in enumerate(pairs)
            for zero in common_zeros(*pair)
        ]
        ends = {m.level for m in marks if m.is_end and m.level is not None}
        ends.update(_far_levels(system))
    axes = []
    for axis in (0, 1):
        values = {mark.point[axis] for mark in marks if mark.is_seed}
        short = _rounded(_distinct(values), POINT_ERROR)
        axes.append({v: short[min(short, key=lambda w: abs(w - v))] for v in values})
    seeds = [((axes[0][m.point[0]], axes[1][m.point[1]]), m) for m in marks if m.is_seed]
    cores = sorted({point for point, mark in seeds if not mark.saddle})
    levels = {point: mark.level for point, mark in sorted(seeds, key=lambda seed: seed[0])}
    short = _rounded(_distinct(ends), END_ERROR)
    return Landmarks(marks, levels, cores, list(short.values()))


def narrows(system: System) -> list[tuple[Fraction, Fraction]]:
    """Each level of H below a complex critical point, and about how far it is from critical.

    Where that is close, I bends as sharply as it does near a separatrix.
    """
    found = {}
    with precision(PRECISION):
        for x, y in complex_zeros(system.X, system.Y):
            level, *beside = (
                _ball(system, x.real + k * x.imag, y.real + k * y.imag) for k in (0, 1, -1)
            )
            width = sum((abs(h - level) for h in beside), arb(0))
            if width > arb(10) ** -300 and width + abs(level) < arb(10) ** 300:
                h, slack = midpoint(level), midpoint(width)
                found[shortest(h - slack / 4, h + slack / 4)] = slack
    return sorted(found.items())
