"""First returns that are followed in a `Chart` wherever they come near an invariant line."""

from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property

import numpy as np
from flint import arb

from ..exact.algebraic import midpoint
from ..exact.mirror import ORIGIN
from ..exact.plane import Point, exact
from ..exact.precision import precision
from . import taylor
from .chart import Axis, Chart
from .compiled import Floats
from .equilibria import PhasePlane
from .orbit import IDENTITY, Flow, Orbit, offsets
from .returns import DOUBLE, ESCAPE, UNSURE_BITS, Lap, ReturnRay
from .switching import Bands
from .zoom import Zoom

NEAR = 2.0**-16  # to a line, as a share of the origin's distance from it
DEPTH = 600  # the logarithm of that share at which an orbit is given up: doubles end at 708
SUNK = 1e-3  # from a node, by its distance from the origin, where an unfinished orbit is given up
NUDGE = Fraction(1, 2**20)  # a displacement on which the chart's effect is linear


@dataclass(frozen=True)
class ChartedLap(Lap):
    """In the plane, from one that was followed `within` the chart."""

    within: Lap = field(kw_only=True)

    def elapsed(self) -> Fraction:
        return self.within.elapsed()

    def meets_pole(self) -> bool:
        return self.within.meets_pole()


class _Near(Exception):
    """An orbit has come near a line."""


def _place(axis: Axis, z: Fraction, least: Fraction, beyond: int) -> Fraction:
    """The coordinate, or else a number `beyond` all on that side if z has too little room."""
    if axis.room(z) > least:
        return midpoint(axis.coordinate(z))
    return Fraction(beyond if z > 0 else -beyond)


class RayInChart(ReturnRay):
    """From the chart's origin. Its signatures are those of the plane."""

    def __init__(self, chart: Chart, outer: ReturnRay, walls: list[float]) -> None:
        plane, least = outer.plane, Fraction(2) ** (UNSURE_BITS - outer.plane.bits)

        def placed(point: Point) -> Point:
            parts = zip(chart.axes, point, chart.origin)
            u, v = (_place(axis, z - at, least, 2 * DEPTH) for axis, z, at in parts)
            return u, v

        with precision(2 * DOUBLE):
            singular = tuple(map(placed, plane.singular))
            sides = (
                _place(chart.axes[k // 2], Fraction(z), least, DEPTH) for k, z in enumerate(walls)
            )
            x0, x1, y0, y1 = map(float, sides)
        seen = PhasePlane(chart.field(plane.field), singular, (), (), plane.bits, (x0, x1, y0, y1))
        super().__init__(seen, ORIGIN, outer.direction, outer.steps)
        self.chart, self._outer, self.astray = chart, outer, outer.astray
        self._nodes = offsets(plane.cores, chart.origin)

    def _is_leaving(self, steps: Floats, r: float) -> bool:
        """Or sinks into a node on a line, which the chart puts at infinity."""
        points = self.chart.offsets(steps[:, :, :1])
        sunk = np.hypot(*(self._nodes - points[-1, :, 0]).T) < SUNK * np.hypot(*self._nodes.T)
        return bool(sunk.any()) or self._outer._is_leaving(points, np.hypot(*points[0, :, 0]))


class ChartedRay(ReturnRay):
    def __init__(self, plane: PhasePlane, origin: Point, direction: Point, steps: int) -> None:
        super().__init__(plane, origin, direction, steps)
        self._chart, self._walls = Chart.of(plane.field, origin), self._within
        if self._chart:
            inverses = [float(z) for axis in self._chart.axes for z in (-axis.p, axis.q)]
            self._within = [
                min(wall, (1 - NEAR) / inverse, key=abs) if inverse else wall
                for wall, inverse in zip(self._walls, inverses)
            ]

    @cached_property
    def _inner(self) -> RayInChart:
        assert self._chart
        widths = (1 / float(z) for axis in self._chart.axes for z in axis if z)
        far = ESCAPE * max(self._spread, *widths, 1)
        return RayInChart(self._chart, self, [min(max(z, -far), far) for z in self._walls])

    def _orbit(self, r: float, time: int, flow: Flow, zoom: Zoom) -> Orbit:
        orbit = super()._orbit(r, time, flow, zoom)
        if self._chart and orbit.ending == taylor.ESCAPED:
            x, y = orbit.track.steps[-1].sum(1) * zoom.unit
            if np.isfinite(x + y) and self._chart.room((Fraction(x), Fraction(y))) < 2 * NEAR:
                raise _Near
        return orbit

    def _aimed(self, s: Fraction, bits: int) -> tuple[RayInChart, Fraction]:
        """The ray of the chart through the point s, and that point on it."""
        with precision(bits + 32):
            parts = zip(self._inner.chart.axes, self.direction)
            u, v = (midpoint(axis.coordinate(s * z)) for axis, z in parts)
        size, ray = max(abs(u), abs(v)), copy(self._inner)
        ray.aim((u / size, v / size))
        ray._limits, ray.precise_steps = self._limits, self.precise_steps
        return ray, size

    def as_followed(self, s: Fraction, lap: Lap) -> tuple[ReturnRay, Fraction, Lap | None]:
        """A ray that keeps to the lap's own coordinates, with the start and the lap in those."""
        if isinstance(lap, ChartedLap):
            ray, s = self._aimed(s, lap.bits + 2 * DOUBLE)
            return ray, s, ray.lap(s, lap.time, lap.bits)
        plain = copy(self)
        plain._chart, plain._within = None, self._walls
        return plain, s, lap

    def _in_plane(self, lap: Lap, ray: RayInChart, size: Fraction, s: Fraction) -> ChartedLap:
        def along(gain: Fraction) -> Fraction:
            """How far along this ray the point is that has gained so much in the chart."""
            total = Fraction(0)
            for axis, u, z in zip(ray.chart.axes, ray.direction, self.direction):
                line, rest = axis.offset(arb(exact(u * size * (1 + gain))))
                total += (line + midpoint(rest)) * z
            return total / sum(z * z for z in self.direction)

        with precision(lap.bits + 64):
            start = along(Fraction(0))
            gain, nudged = (
                (along(g) - start) / s for g in (lap.time * lap.fine_displacement, NUDGE)
            )
        noise = lap.noise * float(nudged / NUDGE) if not lap.blurred else lap.noise
        measured = lap.time * gain, noise, lap.pushes, lap.signature, lap.zoom
        steps = ray.chart.offsets(lap.steps)
        return ChartedLap(
            steps, lap.durations, lap.time, lap.bits, *measured, [], None, lap.leverage, within=lap
        )

    def lap(
        self,
        s: Fraction,
        time: int,
        bits: int = DOUBLE,
        rotation: Floats = IDENTITY,
        bands: Bands | None = None,
        both: bool = False,
    ) -> Lap | None:
        room = (
            self._chart.room((s * self.direction[0], s * self.direction[1])) if self._chart else 1
        )
        if room <= 0:
            return None
        if room > NEAR:
            with suppress(_Near):
                return super().lap(s, time, bits, rotation, bands, both)
        ray, size = self._aimed(s, bits)
        lap = ray.lap(size, time, bits, rotation, bands, both)
        return lap and self._in_plane(lap, ray, size, s)
