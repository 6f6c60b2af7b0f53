"""Loops and sheets, from closed orbits of rotated fields."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache
from typing import NamedTuple

import numpy as np

from checker.concrete.plane.certificate import Chain

from ...exact.plane import Point
from ...flow.compiled import Floats
from ...flow.returns import Lap, ReturnRay, Unfinished
from ...flow.rotated import closing_angle
from .nets import Crossing, Trace, arc_degree, lay, lobatto
from .places import at, between, heading
from .scene import Scene

PATCHES = 300  # of a sheet, at most
SWEEP_DEGREE = 5
SAMPLES = 6  # of a step, from which the nearest point of a loop is sought
BLEND = 0.2  # of a loop's size: the distance over which the curves across it turn off the ray

Matching = Callable[[float], list[float]]  # from a place of the first lap to one of each


class Loop(NamedTuple):
    """A closed lap of the field rotated by that angle."""

    lap: Lap
    angle: float


def loop_through(ray: ReturnRay, s: float, time: int) -> Loop | None:
    with suppress(Unfinished):
        lap = ray.lap(Fraction(s), time)
        if lap and lap.sign and (closed := closing_angle(ray, Fraction(s), lap)):
            return Loop(*closed)
    return None


def _corners(lap: Lap) -> list[int]:
    return [stint.end for stint in lap.stints[:-1]]


def _in_step(laps: Sequence[Lap]) -> Matching:
    """Where each has taken the same share of its time, from one corner to the next."""
    shares = [
        np.interp(lap.times, lap.times[[0, *_corners(lap), -1]], np.arange(lap.switches + 2))
        for lap in laps
    ]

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
    matching = _abreast(laps, ray.unit) if abreast and not laps[0].switches else _in_step(laps)
    shares, length = lobatto(arc_degree(angle)), len(laps[0].steps)

    @cache
    def matched(place: float) -> list[float]:
        ends = place in (0, length)
        return [len(lap.steps) * bool(place) for lap in laps] if ends else matching(place)

    def points(a: float, b: float) -> Floats:
        spans = zip(laps, matched(a), matched(b))
        return np.stack([at(lap, between(lap, p, q, shares)) for lap, p, q in spans], 2)

    detail = angle * min(
        abs(lap.steps[:-1, :, 1:]).sum(2).max(1).min(initial=np.inf) for lap in laps
    )
    return Trace(
        ray.origin,
        length,
        points,
        min(detail, angle * laps[0].sizes().min()),
        closed=True,
        corners=_corners(laps[0]),
    )


def _kind(lap: Lap) -> tuple[frozenset[int], int]:
    return lap.signature, lap.switches


def loops_across(ray: ReturnRay, lo: float, hi: float, degree: int, time: int) -> list[Loop]:
    """Empty unless all are found, go round the same points, and pass as many switches."""
    loops: list[Loop] = []
    for s in (lo + (hi - lo) * lobatto(degree)).tolist():
        loop = loop_through(ray, s, time)
        if not loop or (loops and _kind(loop.lap) != _kind(loops[0].lap)):
            return []
        loops.append(loop)
    return loops


def sweep(
    scene: Scene, ray: ReturnRay, lo: float, hi: float, time: int, first: Point | None
) -> Chain | None:
    """From one distance to another. Its `first` corner may be given."""
    loops = loops_across(ray, lo, hi, SWEEP_DEGREE, time)
    if len({loop.angle > 0 for loop in loops}) != 1:
        return None
    return lay(replace(trace(ray, loops), first=first), Crossing(scene), PATCHES)
