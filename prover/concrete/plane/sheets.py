"""Loops, sweeps and collars, from closed orbits of rotated fields."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from checker.concrete.net import Net
from checker.concrete.plane import links
from checker.concrete.plane.certificate import Chain

from ...exact.plane import Point
from ...flow.compiled import Floats
from ...flow.returns import Lap, ReturnRay, Unfinished
from ...flow.rotated import closing_angle
from .nets import Crossing, Trace, arc_degree, lay, lobatto, probed, steady
from .scene import Scene, cross, passed

PATCHES = 120  # of a sheet, at most
SWEEP_DEGREE = 5
# A collar's half-width, as a share of its cycle's distance along the ray, and its degree across.
COLLARS = [pair for k in range(9) for pair in [(0.04 / 4**k, 1), (2.56 / 4**k, 3)][: 1 + (k > 2)]]
SAMPLES = 6  # of a step, from which the nearest point of a loop is sought
BLEND = 0.2  # of a loop's size: the distance over which the curves across it turn off the ray


class Loop(NamedTuple):
    """A closed lap of the field rotated by that angle."""

    lap: Lap
    angle: float


class Collar(NamedTuple):
    sheet: Chain
    origin: Point  # of the ray that it was laid from
    direction: Point
    distances: tuple[float, float]  # of its rims
    signature: frozenset[int]
    areas: tuple[float, float]  # within its rims


def loop_through(ray: ReturnRay, s: float, time: int) -> Loop | None:
    with suppress(Unfinished):
        lap = ray.lap(Fraction(s), time)
        if lap and lap.sign and (closed := closing_angle(ray, Fraction(s), lap)):
            return Loop(*closed)
    return None


def _times(lap: Lap, places: Floats | float) -> Floats:
    return np.asarray(np.interp(places, np.arange(len(lap.times)), lap.times))


def _in_step(laps: Sequence[Lap]) -> Callable[[float], list[float]]:
    """For a place on the first lap, the time on each at which it has done that share of its own."""
    return lambda place: [
        float(_times(laps[0], place) / laps[0].times[-1] * lap.times[-1]) for lap in laps
    ]


def _abreast(laps: Sequence[Lap], unit: Sequence[float]) -> Callable[[float], list[float]]:
    """The same, at which it is abreast of that place. Stiff laps are far from keeping in step."""
    base, sizes = laps[0], laps[0].sizes()[:, None]
    times = [_times(lap, np.arange(SAMPLES * len(lap.steps) + 1) / SAMPLES) for lap in laps]
    points = [lap.at(t) / sizes for lap, t in zip(laps, times)]
    lengths = [np.append(0, np.hypot(*np.diff(z)).cumsum()) for z in points]
    start, (u, v) = points[0][:, :1], np.array(unit) / sizes[:, 0]

    def matched(place: float) -> list[float]:
        if place in (0, len(base.steps)):
            return [lap.times[-1] * bool(place) for lap in laps]
        t = _times(base, place + np.array([0, 1e-4 if place < 1 else -1e-4]))
        z = base.at(t) / sizes
        tangent, z = (z[:, 1] - z[:, 0]) * (t[1] - t[0]), z[:, :1]
        tangent /= np.hypot(*tangent)
        normal = np.array([-v, u]) / np.hypot(u, v)
        near = np.exp(-((np.hypot(*(z - start))[0] / BLEND) ** 2))
        ahead = (1 - near) * tangent + near * normal * np.sign(normal @ tangent)
        share, found = np.interp(t[0], times[0], lengths[0]) / lengths[0][-1], [float(t[0])]
        for lap, own, row, length in zip(laps[1:], times[1:], points[1:], lengths[1:]):
            lead = ahead @ (row - z)
            passes = np.flatnonzero((lead[:-1] < 0) & (lead[1:] >= 0))
            if not passes.size:
                return [np.nan] * len(laps)
            k = passes[np.argmin(abs(length[passes] / length[-1] - share))]
            fine = np.linspace(own[k], own[k + 1], 33)
            found.append(float(np.interp(0, ahead @ (lap.at(fine) / sizes - z), fine)))
        return found

    return matched


def trace(ray: ReturnRay, loops: Sequence[Loop], abreast: bool = False) -> Trace:
    """Of loops that start at `lobatto` shares of a stretch of the ray."""
    laps, angle = [loop.lap for loop in loops], min(abs(loop.angle) for loop in loops)
    matched = cache(_abreast(laps, ray.unit) if abreast else _in_step(laps))
    shares = lobatto(arc_degree(angle))

    def points(a: float, b: float) -> Floats:
        spans = zip(laps, matched(a), matched(b))
        return np.stack([lap.at(s + (t - s) * shares) for lap, s, t in spans], 2)

    detail = angle * min(lap.stride() * lap.sizes().min() for lap in laps)
    return Trace(ray.origin, len(laps[0].steps), points, detail, closed=True)


def _loops(ray: ReturnRay, lo: float, hi: float, degree: int, time: int) -> list[Loop]:
    """Empty unless all are found, and go round the same points."""
    loops: list[Loop] = []
    for s in (lo + (hi - lo) * lobatto(degree)).tolist():
        loop = loop_through(ray, s, time)
        if not loop or (loops and loop.lap.signature != loops[0].lap.signature):
            return []
        loops.append(loop)
    return loops


def sweep(
    scene: Scene, ray: ReturnRay, lo: float, hi: float, time: int, first: Point | None
) -> Chain | None:
    """From one distance to another. Its `first` corner may be given."""
    loops = _loops(ray, lo, hi, SWEEP_DEGREE, time)
    if len({loop.angle > 0 for loop in loops}) != 1:
        return None
    return lay(replace(trace(ray, loops), first=first), Crossing(scene), PATCHES)


class Contraction(Crossing):
    """The tests of Lemma N3 on one patch. Its sign is that of the flux along the first rim."""

    def rough(self, origin: Point, net: Floats) -> int:
        points, tangent, across = probed(net), probed(net, 1), probed(net, 0, 1)
        V = self.scene.velocity(origin, points)
        Vs = (self.scene.jacobian(origin, points) * across).sum(1)
        f, fs = cross(V, tangent), cross(Vs, tangent) + cross(V, probed(net, 1, 1))
        g, gs = cross(V, across), cross(Vs, across) + cross(V, probed(net, 0, 2))
        sign = steady(np.hstack([f[:, :1], -f[:, -1:], f - fs, -f - fs]))
        return sign * abs(steady(np.hstack([g + gs, g - gs])))

    def exact(self, net: Net) -> int:
        first, last = (Crossing.exact(self, links.rim(net, across)) for across in (0, -1))
        signs = passed(links.contraction, self.checked, net) if first == -last != 0 else None
        return first if isinstance(signs, tuple) and signs[0] and signs[1] == last else 0


def collar(scene: Scene, ray: ReturnRay, s: float, time: int) -> Collar | None:
    """Round the cycle at `s`, which attracts in that direction of time."""
    for share, degree in COLLARS:
        scene.tick()
        rims = s * (1 - share), s * (1 + share)
        loops = _loops(ray, *rims, degree, time)
        if not loops or loops[0].angle * loops[-1].angle > 0:
            continue
        if sheet := lay(trace(ray, loops, abreast=True), Contraction(scene), PATCHES):
            inner, outer = loops[0].lap, loops[-1].lap
            areas = abs(inner.area()), abs(outer.area())
            return Collar(sheet, ray.origin, ray.direction, rims, inner.signature, areas)
    return None
