"""Coordinates that are logarithms of the distances from invariant lines.

A population that falls to 1e-20 is lost in the rounding of an offset from an equilibrium. Its
logarithm keeps all its digits, and a rotation of the field in such a chart leaves the line intact.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb, fmpq_mpoly

from ..exact.algebraic import factors
from ..exact.field import Field, Step, ring
from ..exact.plane import Point, exact, rational
from .compiled import Floats

ZERO = Fraction(0)


def _exp(series: Floats) -> Floats:
    result, rates = np.exp(series[:, :1]) + 0 * series, series * np.arange(series.shape[1])
    for k in range(1, series.shape[1]):
        result[:, k] = (rates[:, k:0:-1] * result[:, :k]).sum(1) / k
    return np.asarray(result)


def _quotient(top: Floats, bottom: Floats) -> Floats:
    result = np.empty_like(top)
    for k in range(top.shape[1]):
        result[:, k] = (top[:, k] - (bottom[:, k:0:-1] * result[:, :k]).sum(1)) / bottom[:, 0]
    return result


class Axis(NamedTuple):
    """For offsets z between lines at -1/p and 1/q, the coordinate log((1 + pz)/(1 - qz)).

    Where a side has no line, p or q is 0. If neither has, the coordinate is z itself.
    """

    p: Fraction
    q: Fraction

    def room(self, z: Fraction) -> Fraction:
        """The distance from the nearer line, as a share of the origin's; negative beyond it."""
        return min(1 + self.p * z, 1 - self.q * z)

    def coordinate(self, z: Fraction) -> arb:
        return arb(exact((1 + self.p * z) / (1 - self.q * z))).log() if any(self) else arb(exact(z))

    def slope(self, z: Fraction) -> Fraction:
        """Of the offset against the coordinate."""
        return (1 + self.p * z) * (1 - self.q * z) / (self.p + self.q or 1)

    def offset(self, u: arb) -> tuple[Fraction, arb]:
        """As that of the nearer line and the rest, which so keeps its digits."""
        if not any(self):
            return ZERO, u
        p, q, power = exact(self.p), exact(self.q), u.exp()
        if p and (u < 0 or not q):
            return -1 / self.p, power * ((p + q) / p) / (power * q + p)
        return 1 / self.q, -((p + q) / q) / (power * q + p)

    def offsets(self, series: Floats) -> Floats:
        """For rows of Taylor coefficients of the coordinate."""
        if not any(self):
            return series
        upper = (series[:, :1] > 0) & bool(self.q)  # there exp(-u) is the one that cannot overflow
        power, one = _exp(np.where(upper, -series, series)), np.eye(1, series.shape[1])
        a, b = np.where(upper, one, power), np.where(upper, power, one)
        return _quotient(a - b, float(self.p) * b + float(self.q) * a)


def _axis(rate: fmpq_mpoly, k: int, origin: Fraction) -> Axis:
    lines = (f for f in factors(rate) if sum(f.degrees()) == f.degrees()[k] == 1)
    at = [exact(origin) * (n == k) for n in range(rate.context().nvars())]
    values = ((f.leading_coefficient(), f(*at)) for f in lines)
    inverses = [rational(slope / value) for slope, value in values if value]
    return Axis(max([ZERO, *inverses]), -min([ZERO, *inverses]))


class Chart(NamedTuple):
    """About an origin, for the nearest invariant lines x = a and y = b on each side of it."""

    origin: Point
    axes: tuple[Axis, Axis]

    @staticmethod
    def of(field: Field, origin: Point) -> "Chart | None":
        if field.piecewise:
            return None
        x, y = (_axis(rate, k, origin[k]) for k, rate in enumerate((field.X, field.Y)))
        return Chart(origin, (x, y)) if any(x + y) else None

    def room(self, offset: Point) -> Fraction:
        return min(axis.room(z) for axis, z in zip(self.axes, offset))

    def offsets(self, steps: Floats) -> Floats:
        """Of steps in the chart."""
        return np.stack([axis.offsets(steps[:, k]) for k, axis in enumerate(self.axes)], 1)

    def field(self, given: Field) -> Field:
        """In the chart, with the same time."""
        own = sum(bool(side) for axis in self.axes for side in axis)
        context = ring(own + len(given.steps))
        variables, steps, places, rates = context.gens(), list[Step](), [], []
        for k, (axis, rate) in enumerate(zip(self.axes, given)):
            (p, q), u, values = map(exact, axis), variables[k], variables[2 + len(steps) :]
            if p and q:
                steps += [Step("exp", (-u,)), Step("inverse", (1 + values[0] * p / q,))]
                z = values[1] * (1 / p + 1 / q) - 1 / p
            elif p or q:
                steps.append(Step("exp", (u if p else -u,)))
                z = (values[0] - 1) / (p - q)
            else:
                z = u
            places.append(z + exact(self.origin[k]))
            z = given.ring.gens()[k] - exact(self.origin[k])
            rates.append(rate * (p + q or 1) / ((1 + p * z) * (1 - q * z)))

        def moved(polynomial: fmpq_mpoly) -> fmpq_mpoly:
            return polynomial.compose(*places, *variables[2 + own :], ctx=context)

        steps += [step._replace(arguments=(*map(moved, step.arguments),)) for step in given.steps]
        return Field(moved(rates[0]), moved(rates[1]), moved(given.D), tuple(steps))
