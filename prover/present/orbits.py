"""The orbits of a whole field, for a portrait: its closed ones, and evenly spaced others.

Each is found once and then mirrored, so the portrait of a symmetric field is symmetric.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise, product
from math import nan
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ..exact.mirror import ORIGIN, Mirror, mirrors
from ..exact.plane import Form, Point
from ..numeric.chart import Chart
from ..numeric.compiled import Floats
from ..numeric.flow import Flow, Orbit, Rectangle

STEPS = 1500  # of one turn
CLOSED = 1e-7  # the gap that a closed orbit may leave, as a share of its size
CELLS = 44  # across the window; a cell holds one flow line


class Closed(NamedTuple):
    points: Floats
    attracts: bool


class Symmetry(NamedTuple):
    mirror: Mirror
    time: int  # -1 if it reverses the flow

    def image(self, points: Floats) -> Floats:
        """Of a path, still in the direction of the flow."""
        centre, (sx, sy, swap, _) = np.array(self.mirror.centre, float), self.mirror
        moved: Floats = centre + (points - centre)[:, :: -1 if swap else 1] * (sx, sy)
        return moved[:: self.time]


def field_symmetries(field: Form, middle: Point) -> list[Symmetry]:
    """The identity, and the mirrors about the origin, or else about the middle of the picture."""
    for centre in (ORIGIN, middle):
        pairs = product(mirrors(centre), (1, -1))
        found = [Symmetry(m, t) for m, t in pairs if m.form(field) == (t * field[0], t * field[1])]
        if found:
            break
    return [Symmetry(Mirror(1, 1), 1), *found]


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


def _cells(points: Floats, window: Rectangle) -> Floats:
    x0, x1, y0, y1 = window
    return (points - (x0, y0)) / (x1 - x0, y1 - y0) * CELLS


def _free_part(path: Floats, window: Rectangle, taken: set[tuple[int, int]]) -> Floats:
    """The path until it leaves the window, or enters a cell that another line or itself has had."""
    lengths = np.concatenate([[0], np.hypot(*np.diff(_cells(path, window), axis=0).T).cumsum()])
    even = np.arange(0, min(lengths[-1], 5 * CELLS), 0.1)
    path = np.column_stack([np.interp(even, lengths, column) for column in path.T])
    last: dict[tuple[int, int], int] = {}
    for k, (i, j) in enumerate(np.floor(_cells(path, window)).astype(int).tolist()):
        if (
            not (0 <= i < CELLS and 0 <= j < CELLS)
            or (i, j) in taken
            or k > last.get((i, j), k) + 20
        ):
            return path[:k]
        last[i, j] = k
    return path


def flow_lines(field: Form, window: Rectangle, symmetries: Sequence[Symmetry]) -> list[Floats]:
    x0, x1, y0, y1 = window
    middle, half = np.array([x0 + x1, y0 + y1]) / 2, np.array([x1 - x0, y1 - y0]) / 2
    flow = Flow.of(*field, (Fraction(middle[0]), Fraction(middle[1])))
    within, lines = (-half[0], half[0], -half[1], half[1]), []
    taken: set[tuple[int, int]] = set()
    for cell in sorted(product(range(CELLS), repeat=2), key=lambda c: (c[0] % 4 + c[1] % 4, c)):
        if cell in taken:
            continue
        start, own = ((np.array(cell) + 0.5) / CELLS * 2 - 1) * half, set(taken)
        line = np.empty((0, 2))
        for time in (1, -1):
            orbit = flow.turned(direction=time).orbit(
                start, closeness=1e-3, within=within, steps=150
            )
            if len(orbit.track.steps) and np.isfinite(path := flow.path(orbit)).all():
                part = _free_part(path, window, own)
                line = np.concatenate([part[::-1], line] if time < 0 else [part])
                own.update(map(tuple, np.floor(_cells(part, window)).astype(int).tolist()))
                own.discard(cell)
        if len(line) > 50:
            for symmetry in symmetries:
                lines.append(symmetry.image(line))
                taken.update(map(tuple, np.floor(_cells(lines[-1], window)).astype(int).tolist()))
    return lines
