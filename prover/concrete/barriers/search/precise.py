"""Taylor steps in multiple precision, for laps that gain less than doubles can tell."""

from collections.abc import Sequence
from operator import mul
from typing import Any, NamedTuple

import numpy as np
from flint import arb, arb_poly, fmpq_mpoly, fmpz

from ....flow import taylor
from ....flow.compiled import Floats, Indices

GUARD = 24  # bits, for rounding and for a coordinate much smaller than the other
SHORTENINGS = 8  # of one step; the first nearly always does
LONG = 400  # bits, from which FLINT's integers multiply faster than Python's
Vector = tuple[arb, arb]


def integer(value: arb) -> int:
    """The midpoint, rounded down."""
    mantissa, exponent = map(int, value.mid().man_exp())
    return mantissa << exponent if exponent >= 0 else mantissa >> -exponent


class Step(NamedTuple):
    """x(τ) and y(τ), for τ from 0 to 1."""

    x: arb_poly
    y: arb_poly
    duration: arb


class Follower:
    """Use it within `precision(bits)`. `products` are those of the field's `taylor.Program`."""

    def __init__(self, field: Sequence[fmpq_mpoly], products: Indices, bits: int) -> None:
        self._bits, self.order = bits, 12 + bits // 4
        self._products: list[list[int]] = products[3:].tolist()
        monomials = [(0, 0), (1, 0), (0, 1)]
        for a, b in self._products:
            monomials.append((monomials[a][0] + monomials[b][0], monomials[a][1] + monomials[b][1]))
        self._coefficients = [[arb(p[m]) for m in monomials] for p in field]
        self._degrees = list(map(sum, monomials))

    def _jet(self, rows: list[list[Any]], start: list[Any], point: int) -> list[list[Any]]:
        """In fixed point, where integers are several times faster than balls."""
        if self._bits > LONG:
            rows, start = [list(map(fmpz, row)) for row in rows], list(map(fmpz, start))
        series = [[1 << point] + [0] * self.order, start[:1], start[1:]]
        series += [[] for _ in self._products]
        work = [(c.append, series[a], series[b]) for c, (a, b) in zip(series[3:], self._products)]
        for k in range(self.order):
            for append, a, b in work:
                append(sum(map(mul, a, reversed(b))) >> point)
            column = [monomial[k] for monomial in series]
            for coordinate, row in zip(series[1:3], rows):
                coordinate.append((sum(map(mul, row, column)) >> point) // (k + 1))
        return series[1:3]

    def _step(self, rows: list[list[arb]], start: Vector, longest: arb) -> Step:
        size = (abs(start[0]) + abs(start[1])).mid()
        weights = [longest * size ** (degree - 1) for degree in self._degrees]
        weighted = [list(map(mul, row, weights)) for row in rows]
        # A monomial's rounding is multiplied by its weight, which a high degree makes huge.
        guard = GUARD + max(integer(abs(c)) for row in weighted for c in row).bit_length()
        one = arb(2) ** (point := self._bits + guard)
        scaled = [[integer(c * one) for c in row] for row in weighted]
        x, y = self._jet(scaled, [integer(z / size * one) for z in start], point)
        # A step goes no further than a few times its distance from the origin.
        shares = [0.0, point + 1.0 - (abs(x[1]) + abs(y[1])).bit_length()]
        for k in (self.order - 1, self.order):
            shares.append((guard - (abs(x[k]) + abs(y[k])).bit_length()) / k)
        step = Step(arb_poly(x) * (size / one), arb_poly(y) * (size / one), longest)
        step = _scaled(step, arb(2 ** min(shares)))
        # The last terms of a sparse series may vanish, so the step must also solve the equation.
        allowed = size * self.order * arb(2) ** (2 - self._bits)
        for _ in range(SHORTENINGS):
            if not (excess := (self._defect(rows, step) / allowed).mid()) > 1:
                break
            step = _scaled(step, ((2 * excess) ** (arb(-1) / self.order)).mid())
        return step

    def _defect(self, rows: list[list[arb]], step: Step) -> arb:
        """How far the step's slope at its end is from the field there."""
        values = [arb(1), step.x(1), step.y(1)]
        for a, b in self._products:
            values.append(values[a] * values[b])
        x, y = (
            z.derivative()(1) - step.duration * sum(map(mul, row, values))
            for z, row in zip(step[:2], rows)
        )
        return abs(x) + abs(y)

    def rounded(self, polynomial: arb_poly) -> Floats:
        result = np.zeros(self.order + 1)
        result[: len(polynomial)] = list(map(float, polynomial.coeffs()))
        return result

    def lap(
        self, start: Vector, turn: Sequence[Sequence[arb]], pace: float, limit: int
    ) -> tuple[list[Step], arb] | None:
        """Follow turn · field back to the ray from 0 through `start`, in at most `limit` steps.

        The first step lasts at most `pace`. Also return the gain, as a share of the start.
        """
        rows = [[a * u + b * v for u, v in zip(*self._coefficients)] for a, b in turn]
        (x0, y0), point, side = start, start, 0.0
        squared = x0 * x0 + y0 * y0
        found, longest = np.empty(2 * taylor.SLICES), arb(pace)
        steps: list[Step] = []
        while len(steps) < limit:
            step = self._step(rows, point, longest)
            longest = 2 * step.duration.mid()
            if not steps:
                scale = (1 if x0 * step.y[1] > y0 * step.x[1] else -1) / squared
            across = step.y * (x0 * scale) - step.x * (y0 * scale)
            rough = self.rounded(across)
            rough[0], side = side, float(across(1))
            for t in found[: taylor.passages(rough, side, 0.0, found)]:
                if t > 0 and step.x(t) * x0 + step.y(t) * y0 > 0:
                    share, slope = arb(t), across.derivative()
                    for _ in range(self._bits.bit_length() - 3):
                        share = (share - across(share) / slope(share)).mid()
                    gain = (step.x(share) * x0 + step.y(share) * y0) / squared - 1
                    return [*steps, _scaled(step, share)], gain
            steps.append(step)
            point = step.x(1).mid(), step.y(1).mid()
        return None


def _scaled(step: Step, share: arb) -> Step:
    argument = arb_poly([0, share])
    return Step(step.x(argument), step.y(argument), step.duration * share)
