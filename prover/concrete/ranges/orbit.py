"""Closed orbits in floats, of the field at one value of the parameter or of that field turned."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from ...exact.plane import Point
from ...flow import taylor
from ...flow.compiled import Floats
from ...flow.orbit import Flow
from ...problem.ranged import RangedField

LAPS = 14  # of the secant method, which needs about 5 from a fair guess
CLOSED = 2e-14  # a gap that is all rounding, as a share of the orbit's size
WINDOW = 0.7  # how far along its section a lap may end, in the same unit
ESCAPE = 30  # an orbit this many sizes away is not the one that is sought
_NODES, _WEIGHTS = leggauss(10)
_LEFT = np.array([[0.0, -1.0], [1.0, 0.0]])


@dataclass(frozen=True)
class ClosedOrbit:
    """Its `steps` are as in `taylor.Track`, about some origin."""

    steps: Floats
    durations: Floats

    @cached_property
    def times(self) -> Floats:
        return np.concatenate([[0], np.cumsum(self.durations)])

    def sampled(self, shares: Floats, order: int = 0) -> Floats:
        """Rows of x and y, or of their derivatives in time, at these shares of each step."""
        steps = self.steps
        for _ in range(order):
            steps = steps[:, :, 1:] * np.arange(1, steps.shape[2]) / self.durations[:, None, None]
        powers = np.vander(shares, steps.shape[2], increasing=True)
        return np.asarray((steps @ powers.T).transpose(1, 0, 2).reshape(2, -1))

    def at(self, times: Floats) -> Floats:
        """Rows of x and y."""
        k = np.clip(np.searchsorted(self.times, times) - 1, 0, len(self.steps) - 1)
        shares = (times - self.times[k]) / self.durations[k]
        powers = np.vander(shares, taylor.ORDER + 1, increasing=True)
        return np.asarray(np.einsum("kzn,kn->zk", self.steps[k], powers))

    def quadrature(self) -> tuple[Floats, Floats, Floats]:
        """Points, velocities and weights, for integrals over time."""
        shares, weights = (_NODES + 1) / 2, np.outer(self.durations, _WEIGHTS / 2).ravel()
        return self.sampled(shares), self.sampled(shares, 1), weights


class Section(NamedTuple):
    """The line of the points `point` + s·`across`, where `across` is about the orbit's size."""

    point: Floats
    across: Floats


def turn(frame: Floats, angle: float) -> Floats:
    """The matrix that turns a field to the left, in the plane where `frame` is the unit matrix."""
    return np.asarray(np.eye(2) + angle * frame @ _LEFT @ np.linalg.inv(frame))


class LocalFlow:
    """(X, Y) at one value, about an origin near the orbit, with `time` 1 or -1."""

    def __init__(self, field: RangedField, value: Fraction, origin: Point, time: int) -> None:
        self.X, self.Y, self.D = field.at(value)
        self._flow, self._time = Flow.of(self.X, self.Y, origin), time

    def closed_orbit(
        self, section: Section, s: float, slope: float, limit: int, matrix: Floats | None = None
    ) -> tuple[float, ClosedOrbit] | None:
        """The one that crosses the section near `s`, and where, with at most `limit` steps.

        `slope` is about that of a lap's gap against s. The field is first multiplied by `matrix`.
        """
        program, size = self._flow.program, float(np.hypot(*section.across))
        turned = program.coefficients if matrix is None else matrix @ program.coefficients
        flow = Flow(program._replace(coefficients=self._time * turned), self._flow.origin)
        (ux, uy), reach = section.across / size, WINDOW * size
        far = ESCAPE * (size + float(np.hypot(*section.point))) * ESCAPE
        # Near a fold, an orbit that does not close misses by as little as the slope's square.
        tolerance, best, before = 1e-7 * min(slope**2, 1), None, None
        for _ in range(LAPS):
            start = section.point + s * section.across
            lap = flow.orbit(start, (ux, uy), (-reach, reach), 0, (-far, far, -far, far), limit)
            if not lap.returned:
                break
            gap = lap.offset / size
            if abs(gap) < tolerance or abs(gap) < CLOSED:
                best = s, ClosedOrbit(lap.track.steps, lap.track.durations)
                if abs(gap) < CLOSED or (before and abs(gap) > abs(before[1]) / 2):
                    break
            if before and s != before[0]:
                slope = (gap - before[1]) / (s - before[0])
            if not slope < 0 or abs(gap / slope) > WINDOW:
                break
            before, s = (s, gap), s - gap / slope
        return best
