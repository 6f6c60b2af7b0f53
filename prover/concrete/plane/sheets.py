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
from .places import at, between, heading
from .scene import Scene, cross, passed

PATCHES = 300  # of a sheet, at most
SWEEP_DEGREE = 5
WIDTHS = [0.04 / 4**k for k in range(10)]  # half a collar's, as shares of its distance on the ray
CURVED = 3  # the degree across a collar, where a straight one would have to be narrow
STRONG = 0.9  # a cycle that removes this share of a small distance in one turn needs no wide collar
SAMPLES = 6  # of a step, from which the nearest point of a loop is sought
BLEND = 0.2  # of a loop's size: the distance over which the curves across it turn off the ray

Matching = Callable[[float], list[float]]  # from a place of the first lap to one of each


class Loop(NamedTuple):
    """A closed lap of the field rotated by that angle."""

    lap: Lap
    angle: float


class Collar(NamedTuple):
    sheet: Chain
    origin: Point  # of the ray that it was laid from
    direction: Point
    distances: tuple[float, float]  # halfway from its cycle to each rim
    signature: frozenset[int]
    areas: tuple[float, float]  # within its rims


def loop_through(ray: ReturnRay, s: float, time: int) -> Loop | None:
    with suppress(Unfinished):
        lap = ray.lap(Fraction(s), time)
        if lap and lap.sign and (closed := closing_angle(ray, Fraction(s), lap)):
            return Loop(*closed)
    return None


def _in_step(laps: Sequence[Lap]) -> Matching:
    """Where each has taken the same share of its time."""
    shares = [lap.times / lap.times[-1] for lap in laps]

    def matched(place: float) -> list[float]:
        share = np.interp(place, np.arange(len(shares[0])), shares[0])
        return [float(np.interp(share, own, np.arange(len(own)))) for own in shares]

    return matched


def _abreast(laps: Sequence[Lap], unit: Sequence[float]) -> Matching:
    """Where each crosses the first one's normal. Stiff laps are far from keeping in step."""
    base, sizes = laps[0], laps[0].sizes()[:, None]
    places = [np.arange(SAMPLES * len(lap.steps) + 1) / SAMPLES for lap in laps]
    points = [at(lap, own) / sizes for lap, own in zip(laps, places)]
    lengths = [np.append(0, np.hypot(*np.diff(z)).cumsum()) for z in points]
    u, v = np.array(unit) / sizes[:, 0]
    start, normal = points[0][:, :1], np.array([-v, u]) / np.hypot(u, v)

    def matched(place: float) -> list[float]:
        z, tangent = (f(base, np.array([place])) / sizes for f in (at, heading))
        tangent = tangent[:, 0] / np.hypot(*tangent)
        near = np.exp(-((np.hypot(*(z - start))[0] / BLEND) ** 2))
        ahead = (1 - near) * tangent + near * normal * np.sign(normal @ tangent)
        share, found = np.interp(place, places[0], lengths[0]) / lengths[0][-1], [place]
        for lap, own, row, length in zip(laps[1:], places[1:], points[1:], lengths[1:]):
            lead = ahead @ (row - z)
            passes = np.flatnonzero((lead[:-1] < 0) & (lead[1:] >= 0))
            k = passes[np.argmin(abs(length[passes] / length[-1] - share))] if passes.size else 0
            fine = np.linspace(own[k], own[k + 1], 33)
            found.append(float(np.interp(0, ahead @ (at(lap, fine) / sizes - z), fine)))
        return found

    return matched


def trace(ray: ReturnRay, loops: Sequence[Loop], abreast: bool = False) -> Trace:
    """Of loops that start at `lobatto` shares of a stretch of the ray."""
    laps, angle = [loop.lap for loop in loops], min(abs(loop.angle) for loop in loops)
    matching = _abreast(laps, ray.unit) if abreast else _in_step(laps)
    shares, length = lobatto(arc_degree(angle)), len(laps[0].steps)

    @cache
    def matched(place: float) -> list[float]:
        ends = place in (0, length)
        return [len(lap.steps) * bool(place) for lap in laps] if ends else matching(place)

    def points(a: float, b: float) -> Floats:
        return np.stack([between(*span, shares) for span in zip(laps, matched(a), matched(b))], 2)

    detail = angle * min(
        abs(lap.steps[:-1, :, 1:]).sum(2).max(1).min(initial=np.inf) for lap in laps
    )
    return Trace(
        ray.origin, length, points, min(detail, angle * laps[0].sizes().min()), closed=True
    )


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
    beside = ray.lap(Fraction(s * (1 + WIDTHS[5])), time)
    strong = beside and abs(beside.displacement) > STRONG * WIDTHS[5]
    # The second is the size of a straight collar that would cost about as much.
    plans = [(share, share, 1) for share in WIDTHS]
    plans += [(share, share / 100, CURVED) for share in WIDTHS[:6] if not strong]
    for share, _, degree in sorted(plans, key=lambda plan: -plan[1]):
        scene.tick()
        loops = _loops(ray, s * (1 - share), s * (1 + share), degree, time)
        if not loops or loops[0].angle * loops[-1].angle > 0:
            continue
        if sheet := lay(trace(ray, loops, abreast=True), Contraction(scene), PATCHES):
            inner, outer = loops[0].lap, loops[-1].lap
            areas = abs(inner.area()), abs(outer.area())
            halfway = s * (1 - share / 2), s * (1 + share / 2)
            return Collar(sheet, ray.origin, ray.direction, halfway, inner.signature, areas)
    return None
