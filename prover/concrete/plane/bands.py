"""A straight collar whose width follows the flow, for a cycle that attracts strongly.

The closed orbits of a rotated field will not do for a stiff cycle: at its corners they must be
so near it that the angle is lost in rounding.
"""

from typing import NamedTuple

import numpy as np

from ...exact.plane import Point
from ...flow.compiled import Floats
from ...flow.returns import Lap
from .nets import Trace, arc_degree, lobatto
from .places import at, between
from .scene import Scene

STRONG = -2.0  # an exponent below which a narrow collar costs the paths few turns
EACH = 16  # points of a step, at which the width is known
MARGIN = 0.2  # of the flow's local rate, at most: by how much orbits gain on the rims
LEAST_MARGIN = 0.005  # below which the width would have to be known better than it is


class Band(NamedTuple):
    """Along a lap, in the plane where its `sizes` are 1.

    `flows` has log |V × n|, where n reaches from the lap to a rim of the widest band. `angles` has
    about the angles at which orbits cross that rim, and `area` is what lies between the two.
    """

    lap: Lap
    sizes: Floats
    flows: Floats
    angles: Floats
    area: float


def band(scene: Scene, origin: Point, lap: Lap) -> Band | None:
    """Orbits near the lap change V × n at the rate div V, so the rims must change it faster.

    The band must also be narrower than |V|/|J|, over which the field is about linear. Its inverse
    v = 1/|V × n| does both if v' = -(div V + margin · |J|) v - |J|/(the greatest |V × n|).
    """
    places, sizes = np.arange(EACH * len(lap.steps) + 1) / EACH, lap.sizes()[:, None]
    points = at(lap, places[:-1] + 0.5 / EACH)
    speed = np.hypot(*scene.velocity(origin, points) / sizes)
    J = lap.time * scene.jacobian(origin, points) * (sizes.T / sizes)[:, :, None]
    rate, divergence = np.sqrt((J * J).sum((0, 1))), J[0, 0] + J[1, 1]
    unit = np.hypot(*lap.steps[0, :, 1]) / np.hypot(*scene.velocity(origin, lap.steps[0, :, 0]))
    dt = np.repeat(lap.durations * unit / lap.durations[0], EACH) / EACH
    margin = min(MARGIN, -(divergence @ dt) / (rate @ dt) / 2)
    if not (margin > LEAST_MARGIN and divergence @ dt < STRONG):
        return None
    steps = (divergence + margin * rate) * dt
    growth = np.append(0, steps.cumsum())
    gained = np.log(rate * (rate / speed + 1) / speed * dt * np.expm1(steps) / steps) + growth[:-1]
    again = np.logaddexp.reduce(gained) + growth[-1] - np.log(-np.expm1(growth[-1]))  # later laps
    flows = growth - np.logaddexp.accumulate(np.append(gained, again)[::-1])[::-1]
    angles = margin * rate * np.exp(flows[:-1]) / speed**2
    return Band(lap, sizes, flows, angles, float(np.exp(flows[:-1]) @ dt * sizes.prod()))


def band_trace(scene: Scene, origin: Point, found: Band, share: float) -> Trace:
    """Its two rims, at that share of the greatest width."""
    lap, sizes, flows, angles, _ = found

    def points(a: float, b: float) -> Floats:
        least = share * angles[int(EACH * a) : int(EACH * b) + 1].min()
        middle = at(lap, places := between(lap, a, b, lobatto(arc_degree(least))))
        u, v = scene.velocity(origin, middle) / sizes
        flow = share * np.exp(np.interp(EACH * places, np.arange(len(flows)), flows))
        across = np.array([-v, u]) * flow / (u * u + v * v) * sizes
        return np.stack([middle - across, middle + across], 2)

    shortest = abs(lap.steps[:-1, :, 1:]).sum(2).max(1).min(initial=sizes.min())
    return Trace(origin, len(lap.steps), points, share * angles.min() * shortest, closed=True)
