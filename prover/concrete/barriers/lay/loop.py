"""A closed orbit of the rotated field, which the true flow crosses everywhere one way."""

from bisect import bisect_right
from fractions import Fraction
from functools import cache
from itertools import accumulate
from math import ceil, log2

import numpy as np
from flint import arb, arb_poly

from ....exact.plane import Point
from ....exact.secant import Bracket, Reading
from ....flow import taylor
from ....flow.compiled import Floats
from ....flow.precise import integer
from ....flow.returns import Lap
from ..decide.graph import Vertex

GRID_MARGIN = (
    20  # bits by which the grid is finer than the rotation's effect over the shortest step
)
GRID_BITS = 2048  # the checker's limit


class Loop:
    """A closed lap on the grid of `bits`, at whole times from 0 to `period`.

    Use it within `precision(lap.bits + 32)`, or twice those bits if it has corners.
    """

    def __init__(self, origin: Point, lap: Lap, angle: float) -> None:
        self.lap, self.angle, self.left = lap, abs(angle), angle > 0
        self.finest = self.angle  # the least share of its size that the checker's models must tell
        self.digits = lap.bits  # that its points must have
        self.corners: dict[int, int] = {}  # times that must be vertices, with the axis of each cut
        fine = log2(self.angle) + log2(lap.stride()) + self._least()
        self.bits = min(max(ceil(GRID_MARGIN - fine), 0), GRID_BITS)
        self._scale = arb(2) ** self.bits
        self._origin = [round(z * 2**self.bits) for z in origin]
        self.sizes = [integer(arb(size) * self._scale) for size in lap.sizes()]
        tick = arb(2) ** (lap.bits + 8 - ceil(log2(lap.durations.max() * 2.0**-60)))
        durations = [step.duration for step in lap.precise] or map(arb, lap.durations.tolist())
        self._times = [0, *accumulate(max(integer(d * tick), 1) for d in durations)]
        self.period = self._times[-1]
        self._step = cache(self._polynomials)
        self.turns = [self._turns(axis) for axis in (0, 1)]

    def _least(self) -> float:
        """log2 of the least that `size_at` can be, in true lengths."""
        return log2(self.lap.sizes().min())

    def size_at(self, axis: int, level: int) -> int:
        """The length on the grid by which the angle is measured, at a level of a coordinate."""
        return self.sizes[axis]

    def _height(self, axis: int, level: int) -> float:
        """A level of the grid in the lap's coordinates."""
        return float((level - self._origin[axis]) / 2**self.bits)

    def _polynomials(self, k: int) -> list[arb_poly]:
        if self.lap.precise:
            return [z * self._scale for z in self.lap.precise[k][:2]]
        return [arb_poly(z) * self._scale for z in self.lap.steps[k].tolist()]

    def _locate(self, t: int) -> tuple[int, arb]:
        k = min(bisect_right(self._times, t), len(self._times) - 1) - 1
        return k, arb(t - self._times[k]) / (self._times[k + 1] - self._times[k])

    def at(self, t: int) -> Vertex:
        k, share = self._locate(t)
        x, y = self._step(k)
        return self._origin[0] + integer(x(share)), self._origin[1] + integer(y(share))

    def progress(self, t: int) -> float:
        """The steps taken by this time, which measure how much the orbit has done."""
        k, share = self._locate(t)
        return k + float(share)

    def time(self, progress: float) -> int:
        k = min(int(progress), len(self._times) - 2)
        return self._times[k] + int(Fraction(progress - k) * (self._times[k + 1] - self._times[k]))

    def _turns(self, axis: int) -> list[tuple[int, int]]:
        """The times and values at which a coordinate turns back."""
        steps = self.lap.steps[:, axis]
        slopes = steps[:, 1:] * np.arange(1, steps.shape[1])
        each = 16 if len(steps) < 5000 else 2

        def powers(shares: Floats) -> Floats:
            return np.vander(shares, slopes.shape[1], increasing=True)

        rising = (slopes @ powers(np.arange(each) / each).T).ravel() > 0
        rising = np.append(rising, slopes[-1].sum() > 0)
        places = np.flatnonzero(rising[:-1] != rising[1:])
        k, shares, width = places // each, places % each / each, 1 / each
        for _ in range(24):
            width /= 2
            shares += width * (((slopes[k] * powers(shares + width)).sum(1) > 0) == rising[places])
        return [(t, self.at(t)[axis]) for t in map(self.time, (k + shares).tolist())]

    def _guess(self, axis: int, level: int, lo: int, hi: int) -> int:
        """The `crossing` in doubles, which is all that a lap in doubles needs."""
        height, found = self._height(axis, level), np.empty(2 * taylor.SLICES)
        first, last = self._locate(lo)[0], self._locate(hi)[0]
        steps = self.lap.steps[first : last + 1, axis]
        for k in np.flatnonzero(abs(steps[:, 0] - height) <= abs(steps[:, 1:]).sum(1)).tolist():
            for share in found[: taylor.passages(steps[k], steps[k].sum(), height, found)]:
                if lo < (t := self.time(first + k + abs(float(share)))) < hi:
                    return t
        return (lo + hi) // 2

    def crossing(self, axis: int, level: int, lo: int, hi: int) -> tuple[int, Vertex]:
        """Where a coordinate that is monotone between two times passes a level."""

        def reading(t: int) -> Reading:
            return Reading(Fraction(t), Fraction(self.at(t)[axis] - level))

        t = self._guess(axis, level, lo, hi)
        near = 1 + (self.size_at(axis, level) >> self.digits + 8)
        last, bracket = reading(t), None
        while abs(last.value) > near and not (bracket and bracket.width <= 2):
            bracket = bracket or Bracket(reading(lo), Fraction(hi))
            bracket.record(*last)
            last = reading(t := round(bracket.propose(Fraction(1))))
        x, y = self.at(t)
        return t, (x, level) if axis else (level, y)
