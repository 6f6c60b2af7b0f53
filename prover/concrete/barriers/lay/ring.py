"""Lay a barrier through a point, or one on each side of a cycle."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import ceil, log2
from typing import NamedTuple

import numpy as np

from ....exact.plane import Point
from ....exact.precision import precision
from ....exact.secant import Reading
from ....flow.charted import ChartedRay, RayInChart
from ....flow.equilibria import PhasePlane
from ....flow.returns import DOUBLE, LEAST_BITS, MOST_BITS, Lap, ReturnRay, Unfinished
from ....flow.rotated import closing_angle
from ...referee import Referee
from ..decide.barrier import Barrier
from ..decide.crossing import crossing_cover
from ..search.cycle import Root, Sighting, root
from .boxes import Stuck, barrier
from .charted import ChartedLoop
from .corners import CorneredLoop
from .loop import Loop

APART = Fraction(1, 25)  # a barrier from its cycle, as a share of the distance from the core
NEARER = 0, 2, 5, 9, 14, 20, 28, 40, 56, 80  # halvings of that, in the order tried
STEP_TRIES = 3  # of them at which a barrier is tried, where the checker must test each graph
THINNINGS, THINNER = 5, 32  # of a ring that is not crossed: how often, and by what factor
SWELL = 0.25  # the most by which a barrier's area should differ from its cycle's, as a share
THIN_STEPS = 30_000  # of a lap in multiple precision, for a ring of a width that was asked for
PROBES = 12  # points of a cycle at which the limits on steps are tried, beside its extremes
CLEAR = 100  # times its noise, a displacement that is worth a secant
SPARE = 16  # bits by which a displacement must exceed its noise, for graphs to be fitted


class Ring(NamedTuple):
    inner: Barrier
    outer: Barrier


def _along(
    plane: PhasePlane, ray: ReturnRay, lap: Lap, angle: float, clearance: Point | None
) -> Barrier:
    if not lap.stints:
        with precision(lap.bits + 32):
            if isinstance(ray, RayInChart):
                return barrier(plane, ChartedLoop(ray.chart, lap, angle))
            return barrier(plane, Loop(ray.origin, lap, angle))
    with precision(2 * lap.bits + 32):
        return barrier(plane, CorneredLoop(ray.origin, lap, angle, clearance))


def _through(
    given: ChartedRay, s: Fraction, open_lap: Lap, clearance: Point | None = None
) -> Barrier | None:
    """The lap starts at `s`, and has a sign."""
    ray, s, lap = given.as_followed(s, open_lap)
    if not lap or not lap.sign:
        return None
    needed = lap.bits + SPARE + ceil(log2(lap.noise) - log2(abs(lap.displacement)))
    # Doubles are so much cheaper that they are worth a try with little to spare.
    enough = needed <= lap.bits + 4 * (lap.bits == DOUBLE)
    first = lap.bits if enough else max(needed + 8, LEAST_BITS)
    for bits in sorted({first, max(first, needed + 40, LEAST_BITS)}):
        with suppress(Stuck, Unfinished):
            again = lap if bits == lap.bits else ray.lap(s, lap.time, min(bits, MOST_BITS))
            if not again or not (closed := closing_angle(ray, s, again)) or closed[0].meets_pole():
                return None
            return _along(given.plane, ray, *closed, clearance)
    return None


class _Cycle:
    """A sighting, located more finely as barriers come nearer to it."""

    def __init__(self, ray: ChartedRay, sighting: Sighting) -> None:
        self.ray, self.sighting = ray, sighting
        self.s, self.bits, self.error = sighting.s, sighting.bits, sighting.error
        self._root: Root | None = None

    def _sharpen(self, distance: Fraction) -> bool:
        """Until its error is small beside this distance."""
        seen = self.sighting
        if distance > 4 * self.error:
            return True
        lost = ceil(seen.error / distance).bit_length()
        # A lap costs far more than its share of bits, so the first half of them is found first.
        rough = self.error > distance * 2 ** max(LEAST_BITS, lost // 2 + 2 * SPARE)
        if rough and not self._sharpen(distance * 2 ** (lost // 2)):
            return False
        self.bits = min(max(seen.bits + lost + SPARE + 8, LEAST_BITS), MOST_BITS)
        lo, hi = max(self.s - 16 * self.error, seen.lo), min(self.s + 16 * self.error, seen.hi)
        with suppress(Unfinished):
            # Doubles give the slope, if this is their own sighting.
            lap = self.ray.either_lap(lo, seen.time) if self.error == seen.error else None
            if not lap or abs(lap.displacement) < CLEAR * lap.noise:
                lap = self.ray.either_lap(lo, seen.time, self.bits)
            if lap and lap.sign == seen.time:
                below = Reading(lo, lap.fine_displacement)
                found = root(self.ray, below, self.s, hi, self.bits, distance / 64)
                # At a multiple cycle the error was too small a guess, and this never falls.
                if found and abs(found.lap.displacement) < abs(lap.displacement) / 2:
                    self.s, self.error, self._root = found.s, found.error, found
                    return True
        return False

    def _lap(self, s: Fraction) -> Lap | None:
        """Very near the cycle its own lap will do, and a secant foretells the displacement."""
        if self._root and abs(s - self.s) < 16 * self.sighting.error:
            lap = replace(self._root.lap, fine_displacement=self._root.slope * (s - self.s))
            if lap.sign:
                return lap
        time = self.sighting.time
        return self.ray.clear_lap(s, time, self.bits, min(self.bits + 200, MOST_BITS))

    def beside(self, farthest: Fraction, clearance: Point | None) -> Barrier | None:
        """At most this signed distance along the ray from the cycle."""
        seen, towards = self.sighting, self.sighting.time * (-1 if farthest > 0 else 1)
        tries = STEP_TRIES if self.ray.plane.field.steps else len(NEARER)
        for distance in (farthest / 2**k for k in NEARER):
            if not tries or not self._sharpen(abs(distance)):
                break
            s = self.s + distance
            with suppress(Unfinished):
                lap = self._lap(s)
                if not lap or (lap.signature, lap.sign) != (seen.signature, towards):
                    continue
                snug = abs(abs(lap.area()) / seen.area - 1) < SWELL
                if snug and (found := _through(self.ray, s, lap, clearance)):
                    return found
                tries -= snug
        return None


def past_limit(plane: PhasePlane, seen: Sighting, steps: int) -> str | None:
    """The checker's words for a limit that the field's steps pass on a cycle, if they do."""
    with suppress(Unfinished):
        ray = ReturnRay(plane, seen.origin, seen.direction, steps)
        if plane.field.steps and (lap := ray.either_lap(seen.s, seen.time)):
            points = lap.nodes().T + np.array(seen.origin, float)
            extremes = points[[*points.argmin(0), *points.argmax(0)]]
            return Referee(plane.field).limit_at([*extremes, *points[:: len(points) // PROBES]])
    return None


def _ring(cycle: _Cycle, most: Fraction, clearance: Point | None) -> Ring | None:
    seen = cycle.sighting
    inner = cycle.beside(-min(most, (seen.s - seen.lo) / 3), clearance)
    outer = inner and cycle.beside(min(most, (seen.hi - seen.s) / 3), clearance)
    return Ring(inner, outer) if inner and outer and inner.way != outer.way else None


def _crossed(cycle: _Cycle, wide: Ring) -> Ring:
    """A ring in which no orbit touches a switch without crossing it, or else the wide one."""
    ring: Ring | None = wide
    for _ in range(THINNINGS):
        if not ring:
            break
        if crossing_cover(cycle.ray.plane.field, ring, max(side.precision for side in ring))[1]:
            return ring
        width = max(abs(a - b) for a, b in zip(ring.inner.point, ring.outer.point))
        ring = _ring(cycle, width / THINNER, None)
    return wide


def lay_ring(
    task: tuple[PhasePlane, Sequence[Sighting], Fraction | None, int],
    clearance: Point | None = None,
) -> Ring | None:
    """Round a cycle, by the first of its sightings that serves, and about as narrow as asked.

    Its barriers have vertices at the `clearance` from each switch.
    """
    plane, sightings, width, steps = task
    if past_limit(plane, sightings[0], steps):
        return None
    for seen in sightings:
        ray = ChartedRay(plane, seen.origin, seen.direction, steps)
        if width:
            ray.precise_steps = THIN_STEPS
        cycle = _Cycle(ray, seen)
        most = min(APART * seen.s, width * Fraction(9, 20) if width else seen.s)
        if ring := _ring(cycle, most, clearance):
            doubtful = plane.field.piecewise and not (seen.slides or clearance)
            return _crossed(cycle, ring) if doubtful else ring
    return None


def lay_through(task: tuple[PhasePlane, Point, int]) -> Barrier | None:
    """Through a point, round the nearest core that serves."""
    plane, (x, y), steps = task
    for core in sorted(plane.cores, key=lambda p: (p[0] - x) ** 2 + (p[1] - y) ** 2):
        s = max(abs(x - core[0]), abs(y - core[1]))
        if not s:
            break
        ray = ChartedRay(plane, core, ((x - core[0]) / s, (y - core[1]) / s), steps)
        with suppress(Unfinished):
            lap = ray.sharp_lap(s)
            if lap and lap.sign and (found := _through(ray, s, lap)):
                return found
    return None
