"""The closed orbits of a perturbed field."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import nan
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ...exact.plane import Form
from ...numeric.chart import Chart
from ...numeric.compiled import Floats
from ...numeric.flow import Flow, Orbit

STEPS = 1500  # of one turn
CLOSED = 1e-7  # the gap that a closed orbit may leave, as a share of its size


class Closed(NamedTuple):
    points: Floats
    attracts: bool


class ReturnMap:
    """Of a field, on the ray of a chart of the unperturbed system."""

    def __init__(self, field: Form, chart: Chart) -> None:
        self.chart, flow = chart, Flow.of(*field, chart.origin)
        self.flows = flow, flow.turned(direction=-1)

    def _turn(self, x: float) -> tuple[Orbit, int] | None:
        """Forward in time, or else backward."""
        lo, hi = self.chart.stretch(x)
        for flow, time in zip(self.flows, (1, -1)):
            orbit = flow.orbit((x, 0), (1, 0), (lo - x, hi - x), 0, steps=STEPS)
            if orbit.returned:
                return orbit, time
        return None

    def displacement(self, x: float) -> float:
        """0 where rounding errors hide it, and nan where the orbit does not return."""
        if not (turn := self._turn(x)):
            return nan
        (steps, durations, slips), offset = turn[0].track, turn[0].offset
        noise = np.linalg.norm(slips) * durations[0] / abs(steps[0, 1, 1])
        return offset * turn[1] if abs(offset) > noise else 0.0

    def closed_orbits(self, starts: Sequence[float]) -> Iterator[Closed]:
        clear = [(x, d) for x in sorted(starts) if (d := self.displacement(x))]
        for (a, before), (b, after) in pairwise(clear):
            if before * after < 0 and self.chart.stretch(a) == self.chart.stretch(b):
                x = brentq(lambda x: np.nan_to_num(self.displacement(x)), a, b, xtol=(b - a) / 1e12)
                if turn := self._turn(x):
                    points = self.chart.flow.path(turn[0])
                    if abs(turn[0].offset) < CLOSED * np.ptp(points, axis=0).max():
                        yield Closed(points, before > 0)
