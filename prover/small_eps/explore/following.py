"""The ovals of one level that the orbit follower can tell."""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from itertools import compress
from typing import NamedTuple

import numpy as np

from ...exact.algebraic import extent
from ...exact.plane import Point, exact
from ...flow import taylor
from ...flow.compiled import Floats
from ...flow.orbit import PLANE, Rectangle, offsets
from ...problem.system import System
from ..numeric.chart import Chart, Trace
from .landmarks import Landmarks, is_proper

SAFETY = 100  # by which rounding errors of H must stay below the distance to a critical level
FAR = 1000  # times the seeds' spread: where a curve counts as open, if no exact bound is known

Followed = tuple[int, frozenset[Point], Callable[[Point], bool]]  # an `Oval` but for its level


class _Lookout(NamedTuple):
    chart: Chart
    seeds: Floats  # their offsets from its origin
    blurs: list[tuple[Fraction, float]]  # for each seed on it, H and its rounding error


class FloatTracer:
    def __init__(self, system: System, marks: Landmarks) -> None:
        self.system, self.marks, self._proper = system, marks, is_proper(system)
        self._rays: dict[Point, _Lookout] = {}
        self._extents: dict[Fraction, list[Fraction]] = {}
        self._sets: dict[bytes, frozenset[Point]] = {}  # hashing fractions is slow

    def _ray(self, origin: Point) -> _Lookout:
        if origin not in self._rays:
            chart, seeds = Chart(self.system, origin), self.marks.seeds
            met = [(x, h) for (x, y), h in seeds.items() if y == origin[1] and x >= origin[0]]
            blurs = [(h, chart.resolution(x)) for x, h in met if h is not None]
            self._rays[origin] = _Lookout(chart, offsets(seeds, origin), blurs)
        return self._rays[origin]

    def _within(self, level: Fraction, origin: Point) -> Rectangle:
        """A rectangle about the origin that no oval leaves."""
        if self._proper:
            return PLANE
        if self.system.darboux:
            far = FAR * (1 + abs(self._ray(origin).seeds).max())
            return -far, far, -far, far
        if level not in self._extents:
            self._extents[level] = extent(self.system.P - self.system.Q * exact(level))
        x0, x1, y0, y1 = (float(b - origin[k // 2]) for k, b in enumerate(self._extents[level]))
        return x0, x1, y0, y1

    def _ends_on_pole(self, curve: Trace, origin: Point) -> bool:
        first, *_, last = (
            [exact(o + Fraction(c)) for o, c in zip(origin, point)]
            for point in curve.orbit.points(1)[[0, -1]]
        )
        return any(10**6 * abs(g(*last)) < abs(g(*first)) for g in self.system.guards())

    def _closed(self, curve: Trace, ray: _Lookout) -> Followed:
        orbit, origin = curve.orbit, ray.chart.origin
        inside = taylor.enclosed(orbit.track.steps, ray.seeds)
        if (held := self._sets.get(inside.tobytes())) is None:
            held = self._sets[inside.tobytes()] = frozenset(compress(self.marks.seeds, inside))
        return curve.outward, held, lambda p: orbit.encloses(offsets([p], origin)[0])

    def _followed(self, level: Fraction, room: Fraction, origin: Point) -> list[Followed] | None:
        """The ovals that the ray from a seed meets, if floats can tell them all."""
        ray, allowed = self._ray(origin), float(room) / SAFETY
        if any(SAFETY * error >= float(abs(h - level)) for h, error in ray.blurs):
            return None
        ovals = []
        for curve in ray.chart.curves(level, self._within(level, origin)):
            ending, steady = curve.orbit.ending, curve.drift < allowed
            if ending == taylor.RETURNED and steady:
                ovals.append(self._closed(curve, ray))
            elif ending == taylor.ESCAPED:
                if not steady and not self.system.darboux:
                    return None
            elif not (len(curve.orbit.track.steps) and self._ends_on_pole(curve, origin)):
                return None
        return ovals

    def ovals(self, level: Fraction, room: Fraction, origin: Point) -> list[Followed] | None:
        with suppress(OverflowError, ValueError, np.linalg.LinAlgError):  # past the range of floats
            return self._followed(level, room, origin)
        return None
