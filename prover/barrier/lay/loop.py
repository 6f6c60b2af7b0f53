"""A closed orbit of the turned field, which the true flow crosses everywhere one way."""

from bisect import bisect_right
from fractions import Fraction
from functools import cache
from itertools import accumulate
from math import ceil, log2

import numpy as np
from flint import arb, arb_poly

from ...exact.plane import Point
from ...numeric.compiled import Floats
from ..decide.graph import Vertex
from ..search.precise import integer
from ..search.ray import Lap, ReturnRay, Turn

LARGEST_ANGLE = 0.2
GRID_BITS = 2048  # the checker's limit


def closing(ray: ReturnRay, s: Fraction, open_lap: Lap) -> tuple[Lap, float] | None:
    """The lap from `s` under the turn that closes it, and its angle. Raises `Unfinished`."""
    width, height = open_lap.sizes()
    aspect, time, bits = float(width / height), open_lap.time, open_lap.bits
    small = 1e-3 * open_lap.stride() * min(width, height) / (float(s) * ray.length)
    estimate = open_lap.per_angle(aspect)
    old, old_gap, angle = 0.0, open_lap.gap, -open_lap.gap / estimate
    near, beyond = 0.0, None  # angles that leave the gap's sign, and that change it
    for _ in range(30):
        if not abs(angle) < LARGEST_ANGLE:
            if abs(old) > LARGEST_ANGLE / 2:
                return None
            angle = np.sign(angle) * LARGEST_ANGLE * 0.9
        lap = ray.lap(s, time, bits, Turn(angle, aspect))
        if not lap or lap.signature != open_lap.signature:
            beyond, angle = angle, (near + angle) / 2
            continue
        if abs(lap.gap) < max(small * abs(angle), lap.noise / 4):
            return lap, angle
        near, beyond = (angle, beyond) if lap.gap / open_lap.gap > 0 else (near, angle)
        secant = angle - (angle - old) * (lap.gap / ((lap.gap - old_gap) or np.inf))
        old, old_gap = angle, lap.gap
        if beyond is None:
            angle = secant if secant / angle > 1 else 2 * angle
        else:
            angle = (
                secant if min(near, beyond) < secant < max(near, beyond) else (near + beyond) / 2
            )
    return None


class Loop:
    """A closed lap on the grid of `bits`, at whole times from 0 to `period`.

    Use it within `precision(lap.bits + 32)`.
    """

    def __init__(self, origin: Point, lap: Lap, angle: float) -> None:
        self.lap, self.angle, self.left = lap, abs(angle), angle > 0
        fine = log2(self.angle) + log2(lap.stride() * lap.sizes().min())
        self.bits = min(max(ceil(20 - fine), 0), GRID_BITS)
        self._scale = arb(2) ** self.bits
        self._origin = [round(z * 2**self.bits) for z in origin]
        self.sizes = [integer(arb(size) * self._scale) for size in lap.sizes()]
        tick = arb(2) ** (lap.bits + 8 - ceil(log2(lap.durations.max() * 2.0**-60)))
        durations = [step.duration for step in lap.precise] or map(arb, lap.durations.tolist())
        self._times = [0, *accumulate(max(integer(d * tick), 1) for d in durations)]
        self.period = self._times[-1]
        self._step = cache(self._polynomials)
        self.turns = [self._turns(axis) for axis in (0, 1)]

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

    def crossing(self, axis: int, level: int, lo: int, hi: int) -> tuple[int, Vertex]:
        """Where a coordinate that is monotone between two times passes a level."""
        (a, u), (b, v) = ((t, self.at(t)[axis] - level) for t in (lo, hi))
        below, t = u < 0, lo
        for count in range(200):
            t = b - v * (b - a) // (v - u) if u != v else lo
            if not lo < t < hi or count > 12 and count % 2:
                t = (lo + hi) // 2
            a, u, b, v = b, v, t, self.at(t)[axis] - level
            lo, hi = (t, hi) if (v < 0) == below else (lo, t)
            if abs(v) <= 1 + (self.sizes[axis] >> self.lap.bits + 8) or hi - lo < 2:
                break
        x, y = self.at(t)
        return t, (x, level) if axis else (level, y)
