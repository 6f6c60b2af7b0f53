"""Points of an orbit by their places, which count its steps.

Its time would not do: where an orbit goes far out, a step may be lost in the rounding of that.
"""

from math import ceil

import numpy as np

from ...flow.compiled import Floats
from ...flow.path import Path

NUDGE = 1e-6  # of a step


def at(orbit: Path, places: Floats) -> Floats:
    k = np.clip(places.astype(int), 0, len(orbit.steps) - 1)
    powers = np.vander(places - k, orbit.steps.shape[2], increasing=True)
    return np.asarray(np.einsum("kzn,kn->zk", orbit.steps[k], powers))


def heading(orbit: Path, places: Floats) -> Floats:
    """Tangents, of any length."""
    return at(orbit, places + NUDGE) - at(orbit, places)


def between(orbit: Path, a: float, b: float, shares: Floats) -> Floats:
    """The places at these shares of the time from one place to another."""
    first = min(int(min(a, b)), len(orbit.steps) - 1)
    last = max(ceil(max(a, b)), first + 1)
    places, times = np.arange(first, last + 1), np.append(0, orbit.durations[first:last].cumsum())
    start, end = np.interp([a, b], places, times)
    return np.asarray(np.interp(start + (end - start) * shares, times, places))
