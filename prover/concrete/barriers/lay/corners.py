"""The loop of a piecewise field, which has corners."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb, arb_poly

from ....exact.plane import Point
from ....flow.compiled import Floats
from ....flow.returns import Lap
from ..decide.graph import Vertex
from .loop import Loop

# The least share of the speed, on both sides of a corner, across a line that cuts the loop there.
TRANSVERSE = 1 / 16


class Chamfer(NamedTuple):
    """A straight segment between two times, in the place of a corner that no line cuts well."""

    start: int
    end: int
    first: Vertex
    last: Vertex


def _merits(*headings: Floats) -> Floats:
    """For each axis, the least share of the speed along it; 0 if they differ in sign."""
    return np.asarray(np.maximum(np.min(headings, 0), -np.max(headings, 0)).clip(0))


class CorneredLoop(Loop):
    """It also has a corner at the `clearance`, in x and y, before and after each switch."""

    def __init__(self, origin: Point, lap: Lap, angle: float, clearance: Point | None) -> None:
        self._chamfers: list[Chamfer] = []
        self._joined: list[list[arb_poly]] = []
        super().__init__(origin, lap, angle)
        assert lap.bands
        self.finest = self.angle * lap.bands.narrowest
        self.digits, chamfers = 2 * lap.bits, []
        for stint in lap.stints[:-1]:
            k, t = stint.end, self._times[stint.end]
            velocities = self._velocity(k - 1, 1), self._velocity(k, 0)
            speeds = [np.hypot(*v) for v in velocities]
            a, b = (v / speed for v, speed in zip(velocities, speeds))
            middle = (a + b) / np.hypot(*a + b)
            if _merits(a, b).max() > min(TRANSVERSE, _merits(a, middle).max() / 2):
                self.corners[t] = int(_merits(a, b).argmax())
            else:  # it stays on its own side of the switch
                start = t - self._ticks(k - 1, self.finest / 2 / speeds[0], self._room(k, -1))
                end = t + self._ticks(k, self.finest / 2 / speeds[1], self._room(k, 1))
                chamfers.append(Chamfer(start, end, self.at(start), self.at(end)))
                self.corners[start] = int(_merits(a, middle).argmax())
                self.corners[end] = int(_merits(b, middle).argmax())
        if clearance:
            self._keep_clear(np.array(clearance, float))
        self._chamfers = chamfers
        self.turns = [
            [(t, z) for t, z in turns if not any(c.start <= t <= c.end for c in chamfers)]
            for turns in self.turns
        ]

    def _velocity(self, k: int, share: int) -> Floats:
        """At the start or the end of a step, where the loop's sizes are 1."""
        step = self.lap.steps[k]
        slope = step @ np.arange(step.shape[1]) if share else step[:, 1]
        return np.asarray(slope / self.lap.durations[k] / self.lap.sizes())

    def _ticks(self, k: int, duration: float, room: int) -> int:
        """At most half the `room`."""
        share = Fraction(duration / self.lap.durations[k])
        return min(int(share * (self._times[k + 1] - self._times[k])), room // 2)

    def _room(self, k: int, way: int) -> int:
        """The length of the stint that ends or starts with step k."""
        ends = [0, *(stint.end for stint in self.lap.stints)]
        return abs(self._times[ends[ends.index(k) + way]] - self._times[k])

    def _keep_clear(self, clearance: Floats) -> None:
        for stint in self.lap.stints[:-1]:
            assert stint.guard
            k, way = stint.end, 1 if stint.guard.zone else -1
            point, step = self.lap.steps[k, :, 0] / self.lap.zoom.unit, k - (way < 0)
            gradient = stint.mode.at(point)[1:, stint.guard.row]
            velocity = self._velocity(step, way < 0)
            duration = abs(gradient) @ clearance / abs(gradient @ (velocity * self.lap.sizes()))
            t = self._times[k] + way * self._ticks(step, float(duration), self._room(k, way))
            self.corners[t] = int(abs(velocity).argmax())

    def _polynomials(self, k: int) -> list[arb_poly]:
        """Each step starts just where the last ends: an arc in a band is too short for any gap."""
        while len(self._joined) <= k:
            step = super()._polynomials(len(self._joined))
            for z, before in zip(step, self._joined[-1] if self._joined else ()):
                z[0] = before(arb(1)).mid()
            self._joined.append(step)
        return self._joined[k]

    def at(self, t: int) -> Vertex:
        for start, end, first, last in self._chamfers:
            if start < t < end:
                x, y = (p + (q - p) * (t - start) // (end - start) for p, q in zip(first, last))
                return x, y
        return super().at(t)
