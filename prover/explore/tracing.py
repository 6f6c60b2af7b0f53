"""The ovals of one level: by the orbit follower, or by exact boxes where floats leave a doubt."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import compress
from typing import NamedTuple

import numpy as np

from ..cover.outline import Outline, curves_on_ray, find_oval
from ..errors import CannotProve
from ..exact.algebraic import extent
from ..exact.plane import Point, exact
from ..numeric import taylor
from ..numeric.chart import Chart, Trace
from ..numeric.compiled import Floats
from ..numeric.flow import PLANE, Rectangle, offsets
from ..problem.system import System
from .landmarks import Landmarks, is_proper

SAFETY = 100  # by which rounding errors of H must stay below the distance to a critical level
FAR = 1000  # times the seeds' spread: where a curve counts as open, if no exact bound is known
BOX_LIMIT = 30_000


@dataclass(frozen=True)
class Oval:
    level: Fraction
    outward: int  # 1 if H grows from the inside out
    seeds: frozenset[Point]  # those inside
    encloses: Callable[[Point], bool]


class _Lookout(NamedTuple):
    chart: Chart
    seeds: Floats  # their offsets from its origin
    blurs: list[tuple[Fraction, float]]  # for each seed on it, H and its rounding error


class Tracer:
    def __init__(self, system: System, marks: Landmarks, boxes: bool = True) -> None:
        """Without `boxes`, `all_ovals` leaves out what floats cannot tell."""
        self.system, self.marks, self._boxes = system, marks, boxes
        self._proper = is_proper(system)
        # The ray from the leftmost core of a row passes through the others. No oval meets a row
        # that is itself singular.
        rows = {y: (x, y) for x, y in reversed(marks.cores)}
        walls = [system.X.gcd(system.Y), *system.guards()]
        self._origins = [p for y, p in rows.items() if all(w.subs({"y": exact(y)}) for w in walls)]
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

    def _closed(self, level: Fraction, curve: Trace, ray: _Lookout) -> Oval:
        orbit, origin = curve.orbit, ray.chart.origin
        inside = taylor.enclosed(orbit.track.steps, ray.seeds)
        if (held := self._sets.get(inside.tobytes())) is None:
            held = self._sets[inside.tobytes()] = frozenset(compress(self.marks.seeds, inside))
        return Oval(level, curve.outward, held, lambda p: orbit.encloses(offsets([p], origin)[0]))

    def _followed(self, level: Fraction, room: Fraction, origin: Point) -> list[Oval] | None:
        """The ovals that the ray from a seed meets, if floats can tell them all."""
        ray, allowed = self._ray(origin), float(room) / SAFETY
        if any(SAFETY * error >= float(abs(h - level)) for h, error in ray.blurs):
            return None
        ovals = []
        for curve in ray.chart.curves(level, self._within(level, origin)):
            ending, steady = curve.orbit.ending, curve.drift < allowed
            if ending == taylor.RETURNED and steady:
                ovals.append(self._closed(level, curve, ray))
            elif ending == taylor.ESCAPED:
                if not steady and not self.system.darboux:
                    return None
            elif not (len(curve.orbit.track.steps) and self._ends_on_pole(curve, origin)):
                return None
        return ovals

    def _exact(self, outline: Outline) -> Oval:
        held = frozenset(filter(outline.encloses, self.marks.seeds))
        return Oval(outline.level, outline.outward, held, outline.encloses)

    def _attempt(self, level: Fraction, room: Fraction, origin: Point) -> list[Oval] | None:
        with suppress(OverflowError, ValueError, np.linalg.LinAlgError):  # past the range of floats
            return self._followed(level, room, origin)
        return None

    def all_ovals(self, level: Fraction, room: Fraction) -> tuple[list[Oval], list[CannotProve]]:
        """Those of a level that is `room` from the critical ones, and the limits that were met."""
        ovals, troubles = [], []
        for origin in self._origins:
            if (followed := self._attempt(level, room, origin)) is not None:
                ovals += followed
            elif self._boxes:
                for result in curves_on_ray(self.system, level, origin, BOX_LIMIT):
                    if isinstance(result, CannotProve):
                        troubles.append(result)
                    else:
                        ovals.append(self._exact(result))
        return list({oval.seeds: oval for oval in ovals if oval.seeds}.values()), troubles

    def oval(self, level: Fraction, room: Fraction, seeds: frozenset[Point]) -> Oval | None:
        """The one round just these seeds."""
        if (ovals := self._attempt(level, room, min(seeds))) is None:
            try:
                ovals = [self._exact(find_oval(self.system, level, sorted(seeds), BOX_LIMIT))]
            except CannotProve:
                return None
        return next((oval for oval in ovals if oval.seeds == seeds), None)
