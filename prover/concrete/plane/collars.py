"""Collars, each of which holds one cycle."""

from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np

from checker.concrete.net import Net
from checker.concrete.plane import links
from checker.concrete.plane.certificate import Chain

from ...exact.plane import Point
from ...flow.compiled import Floats
from ...flow.returns import Lap, ReturnRay
from .bands import band, band_trace
from .nets import Crossing, Trace, lay, probed, steady
from .scene import Scene, cross, passed
from .sheets import PATCHES, loops_across, trace

WIDTHS = [0.04 / 4**k for k in range(10)]  # half a collar's, as shares of its distance on the ray
CURVED = 3  # the degree across a collar, where a straight one would have to be narrow
STRAIGHT = 100  # a straight collar is preferred to a curved one that is up to so much wider
BANDS = [0.25 / 4**k for k in range(5)]  # shares of a band's greatest width


class Collar(NamedTuple):
    sheet: Chain
    origin: Point  # of the ray that it was laid from
    direction: Point
    distances: tuple[float, float]  # halfway from its cycle to each rim
    signature: frozenset[int]
    areas: tuple[float, float]  # within its rims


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


Plan = tuple[Trace, float, tuple[float, float]]  # with its half-width on the ray, and its areas


def _bands(scene: Scene, ray: ReturnRay, lap: Lap) -> Iterator[Plan]:
    if not lap.switches and (found := band(scene, ray.origin, lap)):
        area, u, v = abs(lap.area()), *scene.velocity(ray.origin, lap.steps[0, :, 0])
        across = abs(u * float(ray.direction[1]) - v * float(ray.direction[0]))
        width = float(np.exp(found.flows[0]) * found.sizes.prod() / across)
        for share in BANDS:
            areas = area - share * found.area, area + share * found.area
            yield band_trace(scene, ray.origin, found, share), share * width, areas


def _rotated(ray: ReturnRay, s: float, time: int) -> Iterator[Plan]:
    plans = [(share, share, 1) for share in WIDTHS]
    plans += [(share / STRAIGHT, share, CURVED) for share in WIDTHS[:-4]]
    for _, share, degree in sorted(plans, reverse=True):
        loops = loops_across(ray, s * (1 - share), s * (1 + share), degree, time)
        if loops and loops[0].angle * loops[-1].angle < 0:
            areas = abs(loops[0].lap.area()), abs(loops[-1].lap.area())
            yield trace(ray, loops, abreast=True), s * share, areas


def collar(scene: Scene, ray: ReturnRay, s: float, lap: Lap) -> Collar | None:
    """Round the cycle at `s`, whose lap is given."""
    for found, width, areas in chain(_bands(scene, ray, lap), _rotated(ray, s, lap.time)):
        if sheet := lay(found, Contraction(scene), PATCHES):
            halfway = s - width / 2, s + width / 2
            return Collar(sheet, ray.origin, ray.direction, halfway, lap.signature, areas)
    return None
