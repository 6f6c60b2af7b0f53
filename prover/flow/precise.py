"""Taylor steps in multiple precision, for laps that gain less than doubles can tell."""

from collections.abc import Iterable, Sequence
from itertools import chain
from operator import mul, truediv
from typing import Any, NamedTuple

import numpy as np
from flint import arb, arb_poly, fmpz

from ..exact.field import Field
from . import taylor
from .balls import Balls
from .compiled import Floats
from .program import Program
from .tables import EXPREL, PRODUCT, SUM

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


def _bits(values: Iterable[arb]) -> int:
    """Of the largest, before the point."""
    return max((integer(abs(value)) for value in values), default=0).bit_length()


class Follower:
    """Use it within `precision(bits)`."""

    def __init__(self, field: Field, bits: int) -> None:
        self._bits, self.order = bits, 12 + bits // 4
        self._program = program = Program((field.X, field.Y), field.steps, self.order)
        self._balls = Balls(program)
        self._coefficients = [
            [arb(row.get(m, 0)) for m in range(len(program.nodes))]
            for row in map(dict, program.rows)
        ]
        self._degrees = [0, 1, 1]  # a node is held in units of the point's size to this power
        for kind, a, b, _ in program.nodes[3:]:
            self._degrees.append(self._degrees[a] + self._degrees[b] if kind == PRODUCT else 0)

    def _jet(
        self, rows: list[list[arb]], sums: dict[int, list[arb]], first: list[arb], point: int
    ) -> list[list[Any]]:
        """In fixed point, where integers are several times faster than balls.

        It takes the weights of x', y' and each sum, and the first terms of all but the products.
        """
        one, whole = arb(2) ** point, fmpz if self._bits > LONG else int

        def fixed(values: list[arb]) -> list[Any]:
            return [whole(integer(value * one)) for value in values]

        listed, slopes, starts = self._program.nodes, list(map(fixed, rows)), fixed(first)
        series = [
            [1 << point] + [0] * self.order,
            starts[1:2],
            starts[2:3],
            *([] for _ in listed[3:]),
        ]
        work: list[tuple[int, list[Any], Any, Any, Any]] = []
        for m, (kind, a, b, terms) in enumerate(listed[3:], 3):
            if kind == SUM:
                work.append((kind, series[m], fixed(sums[m]), [series[n] for n, _ in terms], None))
            else:  # a function also keeps its first term, and then the terms of a'
                work.append((kind, series[m], series[a], series[b], starts[m : m + 1]))
        for k in range(self.order):
            for kind, own, p, q, rates in work:
                if kind == PRODUCT:
                    own.append(sum(map(mul, p, reversed(q))) >> point)
                elif kind == SUM:
                    own.append(sum([weight * z[k] for weight, z in zip(p, q)]) >> point)
                elif not k:
                    own.append(rates.pop())
                elif kind + k < EXPREL + self.order:  # exprel's nth derivative needs n terms fewer
                    rates.append(k * p[k])
                    own.append((sum(map(mul, reversed(rates), q)) >> point) // k)
            column = [z[-1] for z in series]
            column[0] = series[0][k]
            for coordinate, row in zip(series[1:3], slopes):
                coordinate.append((sum(map(mul, row, column)) >> point) // (k + 1))
        return series[1:3]

    def _step(self, rows: list[list[arb]], start: Vector, longest: arb) -> Step:
        size = (abs(start[0]) + abs(start[1])).mid()
        units, pace = [size**degree for degree in self._degrees], longest / size
        weighted = [[c * unit * pace for c, unit in zip(row, units)] for row in rows]
        sums = {
            m: [units[n] * c for n, c in node.terms]
            for m, node in enumerate(self._program.nodes)
            if node.kind == SUM
        }
        values = self._balls.values(*start) if sums else [arb(1), *start]
        first = list(map(truediv, values, units))
        # A node's rounding is multiplied by its weight, which a high degree makes huge.
        guard = GUARD + _bits(chain(*weighted)) + 2 * _bits(chain(first[3:], *sums.values()))
        one = arb(2) ** (point := self._bits + guard)
        x, y = self._jet(weighted, sums, first, point)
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
        values = self._balls.values(step.x(1), step.y(1))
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
        self, start: Vector, matrix: Sequence[Sequence[arb]], pace: float, limit: int
    ) -> tuple[list[Step], arb] | None:
        """Follow matrix · field back to the ray from 0 through `start`, in at most `limit` steps.

        The first step lasts at most `pace`. Also return the gain, as a share of the start.
        """
        rows = [[a * u + b * v for u, v in zip(*self._coefficients)] for a, b in matrix]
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
