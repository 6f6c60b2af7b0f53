"""The switching curves of a piecewise field, and where solutions slide along them."""

from collections.abc import Iterator

import numpy as np
from contourpy import contour_generator
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ..exact.field import Field
from ..flow.branches import Branches
from ..flow.compiled import Flags, Floats
from ..flow.orbit import Rectangle
from ..flow.program import Program
from .canvas import VIOLET

GRID = 400
MAGENTA, AMBER = "#b0308f", "#d98e04"
POLE = "poles of the field"
CROSSING = "switching curve"
ATTRACTING, REPELLING = "attracting sliding", "repelling sliding"
STYLES = {
    CROSSING: {"colors": MAGENTA, "linewidths": 0.8},
    ATTRACTING: {"colors": MAGENTA, "linewidths": 2.6},
    REPELLING: {"colors": AMBER, "linewidths": 2.6},
    POLE: {"colors": VIOLET, "linewidths": 1.2, "linestyles": ":"},
}


def _curves(program: Program, window: Rectangle) -> Iterator[Floats]:
    """Rows of x and y along each curve on which its one polynomial is 0."""
    x, y = np.meshgrid(np.linspace(*window[:2], GRID), np.linspace(*window[2:], GRID))
    values = np.ma.masked_invalid(program.values(x, y)[0])
    yield from (np.array(line, float).T for line in contour_generator(x, y, values).lines(0))


def _parts(points: Floats, kept: Flags) -> list[Floats]:
    runs = np.split(np.arange(len(kept)), np.flatnonzero(np.diff(kept)) + 1)
    return [points[:, run[0] : run[-1] + 2].T for run in runs if kept[run[0]]]


def switch_lines(field: Field, window: Rectangle) -> dict[str, list[Floats]]:
    """The points of each curve, by its label. A pole is drawn only where its branch is in force."""
    branches, lines = Branches(field), {label: list[Floats]() for label in STYLES}
    for above, below, switch in branches.neighbours():
        row = 2 + above.switches.index(switch)
        for points in _curves(Program([above.rows[row]], above.steps), window):
            there = above.holds(points, switch) & below.holds(points, switch)
            normal = above.at(points)[1:, row]
            up, down = ((normal * each.at(points, 1)[0, :2]).sum(0) for each in (above, below))
            sliding = there & (up * down < 0) & (not field.continuous)
            lines[CROSSING] += _parts(points, there)
            lines[ATTRACTING] += _parts(points, sliding & (up < 0))
            lines[REPELLING] += _parts(points, sliding & (up > 0))
    for branch in branches.all:
        divisors = (step.arguments[0] for step in branch.steps if step.function == "inverse")
        for factor in (factor for p in divisors for factor, _ in p.factor()[1]):
            for points in _curves(Program([factor], branch.steps), window):
                lines[POLE] += _parts(points, branch.holds(points))
    return lines


def draw_switches(axes: Axes, field: Field, window: Rectangle) -> None:
    for label, lines in switch_lines(field, window).items():
        if lines:
            axes.add_collection(LineCollection(lines, label=label, zorder=0.8, **STYLES[label]))
