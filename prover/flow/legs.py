"""Shooting from both sides, for a lap that first contracts and then expands, as a canard does.

Followed one way, it would magnify its errors from its *waist* on. So it is followed forward as far
as the waist, and backward from its start to the same place. It is closed if these *legs* meet.
"""

from collections.abc import Callable
from functools import cache
from math import comb, exp, hypot
from operator import mul, sub
from typing import NamedTuple

import numpy as np
from flint import arb

from . import taylor
from .compiled import Floats
from .orbit import Flow
from .path import Path
from .precise import Follower, Step, Vector
from .taylor import Track

WAIST = 12  # the least logarithm of the contraction before a waist, and of the expansion after it
DEEPEST = 700  # such a logarithm that a double can still undo
MEETING = 1e-2  # the widest gap between two legs, as a share of their distance from the origin


class Legs(NamedTuple):
    """Both start at one point, and end on the line through the `waist` across the `velocity`."""

    onward: Track
    back: Track
    waist: Floats
    velocity: Floats
    growth: float  # of areas, from the waist back along the leg that contracts less

    @property
    def _weights(self) -> Floats:
        """What each coordinate of a gap between the ends adds to the gain of the lap."""
        (x, dx), (y, dy) = self.onward.steps[0, :, :2]
        u, v = self.velocity * self.growth * self.onward.durations[0] / (x * dy - y * dx)
        return np.array([v, -u])

    @property
    def leverage(self) -> float:
        """The gain over the gap, where that too is a share of the start's distance."""
        return hypot(*self._weights) * hypot(*self.onward.steps[0, :, 0])

    def gain(self) -> float:
        return float((self.waist - self.back.steps[-1].sum(1)) @ self._weights)

    def track(self) -> Track:
        """Of the whole lap."""
        turned = self.back._replace(steps=self.back.steps @ _reversal())
        return Track(*(np.concatenate([a, b[::-1]]) for a, b in zip(self.onward, turned)))

    def precisely(
        self, forward: Follower, backward: Follower, start: Vector, limit: int
    ) -> tuple[list[Step], arb] | None:
        """As `Follower.lap`."""
        (a, b), (u, v) = self.waist.tolist(), self.velocity.tolist()

        def ahead(x: arb, y: arb) -> arb:
            return arb((x - a) * u + (y - b) * v)

        onward, back = (
            follower.leg(start, float(times.sum()), 2 * float(times[0]), limit, ahead)
            for follower, (_, times, _) in ((forward, self.onward), (backward, self.back))
        )
        if not onward or not back:
            return None
        gap = map(sub, onward[-1].end(), back[-1].end())
        gain = sum(map(mul, gap, self._weights.tolist()), arb(0))
        return [*onward, *(step.backward() for step in reversed(back))], gain


@cache
def _reversal() -> Floats:
    """From the coefficients of p(τ) to those of p(1 - τ)."""
    orders = range(taylor.ORDER + 1)
    return np.array([[(-1.0) ** k * comb(n, k) for k in orders] for n in orders])


def _exponents(flow: Flow, track: Track) -> Floats:
    """The integral of the divergence, up to the start of each step and to the end."""
    path = Path(track.steps, track.durations)
    rates = (flow.divergence(*path.nodes()) * path.weights()).reshape(len(track.steps), -1)
    return np.append(0, np.cumsum(rates.sum(1)))


def _until(track: Track, point: Floats, heading: Floats) -> Track | None:
    """As far as it first passes close by a point, with about that heading."""
    ahead, found = np.einsum("kzn,z->kn", track.steps, heading), np.empty(2 * taylor.SLICES)
    level = float(point @ heading)
    ends = np.append(ahead[1:, 0], ahead[-1].sum())
    for k in np.flatnonzero((ahead[:, 0] < level) & (ends >= level)).tolist():
        share = found[: taylor.passages(ahead[k], ends[k], level, found)].max()
        cut = Track(*(part[: k + 1].copy() for part in track))
        taylor.shorten(cut.steps[k], share)
        cut.durations[k] *= share
        if hypot(*cut.steps[k].sum(1) - point) < MEETING * hypot(*point):
            return cut
    return None


def legs_of(flow: Flow, track: Track, backward: Callable[[], Track]) -> Legs | None:
    """For an orbit of the flow, if it has a waist which the one `backward` from its start meets."""
    if not len(track.steps):
        return None
    exponents = _exponents(flow, track)
    risen = np.flatnonzero(exponents - np.minimum.accumulate(exponents) > WAIST)
    if not len(risen) or exponents[k := int(exponents[: risen[0]].argmin())] > -WAIST:
        return None
    waist, velocity = track.steps[k, :, 0], track.steps[k, :, 1] / track.durations[k]
    if not len((whole := backward()).steps) or not (back := _until(whole, waist, -velocity)):
        return None
    depth = min(-exponents[k], _exponents(flow, back)[-1])
    onward = Track(*(part[:k] for part in track))
    return Legs(onward, back, waist, velocity, exp(depth)) if WAIST < depth < DEEPEST else None
