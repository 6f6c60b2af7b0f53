"""The steps of an orbit that has come back, and what is measured along them."""

from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np
from numpy.polynomial.legendre import leggauss

from .compiled import Floats
from .orbit import sampled
from .switching import Stint

GAUSS = 12  # points a step, for integrals over time: enough for the degree of a step


@cache
def _weights(length: int) -> tuple[Floats, Floats]:
    """For a step's middle and its slope there, and for the integral of x dy along it."""
    k = np.arange(length)
    return np.array([0.5**k, 2 * k * 0.5**k]), k / np.maximum(np.add.outer(k, k), 1)


@cache
def _gauss() -> tuple[Floats, Floats]:
    nodes, weights = leggauss(GAUSS)
    return (nodes + 1) / 2, weights / 2


def middles(steps: Floats) -> Floats:
    """For x and then y, a row of its values in the middle of each step, and one of its slopes."""
    return np.asarray((steps @ _weights(steps.shape[2])[0].T).transpose(1, 2, 0))


@dataclass(frozen=True)
class Path:
    """Its `steps` are as in `taylor.Track`, about some origin."""

    steps: Floats
    durations: Floats
    stints: tuple[Stint, ...] = field(default=(), kw_only=True)  # of a piecewise field

    @property
    def switches(self) -> int:
        """How often it passes from one stint to the next."""
        return len(self.stints[1:])

    @property
    def slides(self) -> bool:
        return any(stint.slides for stint in self.stints)

    def jumps(self) -> Floats:
        """What the switch at the end of each step adds to the exponent."""
        jumps = np.zeros(len(self.steps))
        for stint in self.stints:
            jumps[stint.end - 1] = stint.jump
        return jumps

    @cached_property
    def times(self) -> Floats:
        return np.concatenate([[0], np.cumsum(self.durations)])

    def points(self, shares: Floats, order: int = 0) -> Floats:
        """Rows of x and y, or of their derivatives in time, at these shares of each step."""
        steps = self.steps
        for _ in range(order):
            steps = steps[:, :, 1:] * np.arange(1, steps.shape[2]) / self.durations[:, None, None]
        return sampled(steps, shares)

    def at(self, times: Floats) -> Floats:
        """Rows of x and y."""
        k = np.clip(np.searchsorted(self.times, times) - 1, 0, len(self.steps) - 1)
        shares = (times - self.times[k]) / self.durations[k]
        powers = np.vander(shares, self.steps.shape[2], increasing=True)
        return np.asarray(np.einsum("kzn,kn->zk", self.steps[k], powers))

    def nodes(self, order: int = 0) -> Floats:
        """The `points` that have the `weights` in an integral over time."""
        return self.points(_gauss()[0], order)

    def weights(self) -> Floats:
        return np.outer(self.durations, _gauss()[1]).ravel()

    def area(self) -> float:
        """Negative if it was followed clockwise."""
        weights = _weights(self.steps.shape[2])[1]
        return float(((self.steps[:, 0] @ weights) * self.steps[:, 1]).sum())

    def sizes(self) -> Floats:
        """Roughly its width and its height."""
        return np.asarray(np.ptp(np.hstack([self.steps[:, :, 0].T, middles(self.steps)[:, 0]]), 1))

    def stride(self) -> float:
        """Its shortest whole step, as a share of its sizes."""
        chords = abs(self.steps[:-1, :, 1:]).sum(2) / self.sizes()
        return float(chords.max(1).min(initial=1))
