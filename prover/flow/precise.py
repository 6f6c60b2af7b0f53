"""Taylor steps in multiple precision, for laps that gain less than doubles can tell."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache, partial
from itertools import chain
from operator import mul, truediv
from typing import Any, NamedTuple

import numpy as np
from flint import arb, arb_poly, fmpz

from ..exact.field import Field
from . import taylor
from .balls import ZERO, Balls
from .branches import Smooth
from .compiled import EPS, Floats
from .program import Program
from .switching import Guard, Stint
from .tables import EXPREL, PRODUCT, SUM

GUARD = 24  # bits, for rounding and for a coordinate much smaller than the other
SHORTENINGS = 8  # of one step; the first nearly always does
LONG = 400  # bits, from which FLINT's integers multiply faster than Python's
NEAR_ZERO = 1 / 16  # nearer to a pole that cancels, rounding errors would shorten the steps
NUDGE = 1e-7  # of a step: more than doubles err by in the time of a switch
Vector = tuple[arb, arb]
Gap = Callable[[arb, arb], arb]


def integer(value: arb) -> int:
    """The midpoint, rounded down."""
    mantissa, exponent = map(int, value.mid().man_exp())
    return mantissa << exponent if exponent >= 0 else mantissa >> -exponent


class Step(NamedTuple):
    """x(τ) and y(τ), for τ from 0 to 1."""

    x: arb_poly
    y: arb_poly
    duration: arb

    def end(self) -> Vector:
        return self.x(1).mid(), self.y(1).mid()

    def backward(self) -> "Step":
        argument = arb_poly([1, -1])
        return Step(self.x(argument), self.y(argument), self.duration)


def _bits(values: Iterable[arb]) -> int:
    """Of the largest, before the point."""
    return max((integer(abs(value)) for value in values), default=0).bit_length()


class _Stepper:
    """For a program whose first rows are X and Y, multiplied by a matrix."""

    def __init__(self, program: Program, matrix: Floats, bits: int) -> None:
        self._program, self._balls, self._bits = program, Balls(program), bits
        self.order = program.order
        X, Y = map(dict, self._balls.rows[:2])
        self._rows = [
            [a * X.get(m, ZERO) + b * Y.get(m, ZERO) for m in range(len(program.nodes))]
            for a, b in matrix.tolist()
        ]
        self._degrees = [0, 1, 1]  # a node is held in units of the point's size to this power
        for kind, a, b, _ in program.nodes[3:]:
            self._degrees.append(self._degrees[a] + self._degrees[b] if kind == PRODUCT else 0)
        self._sums = {m: n[3] for m, n in enumerate(self._balls.nodes, 3) if n[0] == SUM}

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

    def step(self, start: Vector, longest: arb) -> Step | None:
        """None too near a zero of a divisor."""
        values = self._balls.values(*start) if self._sums else [arb(1), *start]
        if not all(abs(values[m]) > NEAR_ZERO for m in self._program.divisors):
            return None
        size = (abs(start[0]) + abs(start[1])).mid()
        units, pace = [size**degree for degree in self._degrees], longest / size
        weighted = [[c * unit * pace for c, unit in zip(row, units)] for row in self._rows]
        sums = {m: [units[n] * c for n, c in terms] for m, terms in self._sums.items()}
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
            if not (excess := (self._defect(step) / allowed).mid()) > 1:
                break
            step = _scaled(step, ((2 * excess) ** (arb(-1) / self.order)).mid())
        return step

    def margin(self, guard: Guard, x: arb, y: arb) -> arb:
        results = self._balls.results(x, y)
        return sum(map(mul, results, guard.weights.tolist()), -arb(guard.level))

    def _defect(self, step: Step) -> arb:
        """How far the step's slope at its end is from the field there."""
        values = self._balls.values(step.x(1), step.y(1))
        x, y = (
            z.derivative()(1) - step.duration * sum(map(mul, row, values))
            for z, row in zip(step[:2], self._rows)
        )
        return abs(x) + abs(y)


class Follower:
    """Of a field that is multiplied by a matrix. Use it within `precision(bits)`."""

    def __init__(self, field: Field, matrix: Floats, bits: int) -> None:
        self._bits, self.order = bits, 12 + bits // 4
        self._quick, self._sure = (
            cache(partial(self._stepper, field, matrix, quotients)) for quotients in (True, False)
        )

    def _stepper(
        self, field: Field, matrix: Floats, quotients: bool, mode: Smooth | None
    ) -> _Stepper:
        if mode:
            return _Stepper(mode.program(self.order, quotients), mode.turned(matrix), self._bits)
        program = Program((field.X, field.Y), field.steps, self.order, quotients)
        return _Stepper(program, matrix, self._bits)

    def _step(self, point: Vector, longest: arb, mode: Smooth | None = None) -> Step:
        step = self._quick(mode).step(point, longest) or self._sure(mode).step(point, longest)
        assert step
        return step

    def rounded(self, polynomial: arb_poly) -> Floats:
        result = np.zeros(self.order + 1)
        result[: len(polynomial)] = list(map(float, polynomial.coeffs()))
        return result

    def track(self, precise: Sequence[Step]) -> taylor.Track:
        """In doubles, with the slips that doubles would have made."""
        steps = np.array([[self.rounded(p.x), self.rounded(p.y)] for p in precise])
        durations = np.array([float(p.duration) for p in precise])
        swings = abs(steps[:, :, 1:]).sum(2).sum(1)
        slips = 16 * EPS * (abs(steps[:, :, 0]).sum(1) + swings) * swings / durations
        return taylor.Track(steps, durations, slips)

    def lap(self, start: Vector, pace: float, limit: int) -> tuple[list[Step], arb] | None:
        """Follow it back to the ray from 0 through `start`, in at most `limit` steps.

        The first step lasts at most `pace`. Also return the gain, as a share of the start.
        """
        (x0, y0), point, side = start, start, 0.0
        squared = x0 * x0 + y0 * y0
        found, longest = np.empty(2 * taylor.SLICES), arb(pace)
        steps: list[Step] = []
        while len(steps) < limit:
            step = self._step(point, longest)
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
            point = step.end()
        return None

    def _cut(self, step: Step, share: float, gap: Gap) -> Step:
        """Where a function of the point is 0, by the secant method from a close guess."""
        a, b = arb(share + NUDGE), arb(share)
        u = gap(step.x(a), step.y(a)).mid()
        for _ in range(2 * self._bits.bit_length()):
            v = gap(step.x(b), step.y(b)).mid()
            if u == v or abs(b - a) < arb(2) ** -self._bits:
                break
            a, b, u = b, (b - v * (b - a) / (v - u)).mid(), v
        return _scaled(step, b)

    def leg(
        self,
        start: Vector,
        time: float,
        pace: float,
        limit: int,
        gap: Gap,
        mode: Smooth | None = None,
    ) -> list[Step] | None:
        """For about this time, until the `gap` is 0, in at most `limit` steps.

        The first step lasts at most `pace`.
        """
        steps: list[Step] = []
        point, longest = start, arb(pace)
        while len(steps) <= limit:
            step = self._step(point, longest, mode)
            if not (share := time / float(step.duration)) > 1 + NUDGE:
                last = self._cut(step, share, gap)
                return [*steps, last] if last.duration > 0 else None
            steps.append(step)
            point, time, longest = step.end(), time - float(step.duration), 2 * step.duration.mid()
        return None

    def replay(
        self, start: Vector, stints: Sequence[Stint], durations: Floats, limit: int
    ) -> tuple[list[Step], arb, tuple[Stint, ...]] | None:
        """As `lap`, by the stints of that lap in doubles, whose steps had these durations."""
        (x0, y0), point, first = start, start, 0
        steps: list[Step] = []
        replayed = []
        for stint in stints:
            rough, first = durations[first : stint.end], stint.end
            # A stint may be too short for doubles to tell its length.
            pace = 2 * float(durations[max(first - len(rough) - 2, 0) : first + 1].max())
            margin = stint.guard and partial(self._sure(stint.mode).margin, stint.guard)
            gap = margin or (lambda x, y: y * x0 - x * y0)
            leg = self.leg(point, float(rough.sum()), pace, limit - len(steps), gap, stint.mode)
            if not leg:
                return None
            steps += leg
            point = leg[-1].end()
            replayed.append(stint._replace(end=len(steps)))
        gain = (point[0] * x0 + point[1] * y0) / (x0 * x0 + y0 * y0) - 1
        return steps, gain, tuple(replayed)


def _scaled(step: Step, share: arb) -> Step:
    argument = arb_poly([0, share])
    return Step(step.x(argument), step.y(argument), step.duration * share)
