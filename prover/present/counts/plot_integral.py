"""I(h) on the proved range of each family; for a bound, the integrals that span it."""

from fractions import Fraction

import numpy as np
from flint import arb
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from checker import OvalResult
from checker.printing import formula

from ...exact.plane import exact
from ..canvas import GREY, SIGN_MARKS, grid, legend, name_label, shade_cycle
from ..view import View
from .checked import CheckedCounts, CountedFamily, function_text
from .levels import LevelAxis
from .panels import SAMPLES, draw_curve, indexed, integral_factor, shown_sets, title, wronskians_of
from .wronskians import Stations

DASHES = "-", "--", "-.", ":"


def _middle(oval: OvalResult) -> arb:
    return arb(exact(sum(oval.integral, Fraction(0)) / 2))


def _integral(axes: Axes, proof: CheckedCounts, family: CountedFamily, view: View) -> None:
    curves, factor = wronskians_of(proof, family), integral_factor(proof, family)
    landmarks = curves.landmarks(0)
    # Only for the ovals of its cycles has the checker shown that they are the family's.
    cycles = [[proof.theorem.ovals[k] for k in (c.inner, c.outer)] for c in family.count.cycles]
    ovals = {oval.level: oval for pair in cycles for oval in pair}
    if family.count.reached:  # the ovals may place a zero more closely than the discs do
        spans = [sorted(oval.level for oval in pair) for pair in cycles]
        zeros = [h for h in landmarks.zeros if any(lo < h < hi for lo, hi in spans)]
        landmarks = Stations(zeros, [])
    marks = [*landmarks.zeros, *landmarks.doubts, *ovals]
    axis = LevelAxis(family.count, marks, view.window, deep=False)
    for inner, outer in cycles:
        shade_cycle(axes, axis.place(inner.level), axis.place(outer.level))
    proved = {h: _middle(oval) for h, oval in ovals.items() if h in axis.marks}
    ordinate = draw_curve(axes, axis, lambda h: factor * curves.wronskian(0, h), landmarks, proved)
    for level, height in zip(proved, ordinate.heights(list(proved.values()))):
        marker, colour, label = SIGN_MARKS[ovals[level].sign]
        axes.plot(axis.place(level), height, marker, c=colour, ms=7, label=label, clip_on=False)
    axis.label(axes)
    ordinate.label(axes, "I(h)")


def _spanning(axes: Axes, proof: CheckedCounts, family: CountedFamily, view: View) -> None:
    curves, axis = wronskians_of(proof, family), LevelAxis(family.count, (), view.window, False)
    levels = axis.samples(SAMPLES)
    axes.axhline(0, c=GREY, lw=0.6)
    for j, p in enumerate(family.integrands):
        values = [curves.integral(j, h).mid() for h in levels]
        largest = max(map(abs, values))
        text = formula(function_text(p), proof.theorem.variables)
        label = f"{indexed('J', j)}, of {name_label(text)}"
        heights = np.array([float(value / largest) for value in values])
        axes.plot(list(map(axis.place, levels)), heights, ls=DASHES[j % 4], lw=1.2, label=label)
    axis.label(axes)
    axes.set_ylabel("moments that span I,\neach over its largest size")


def draw_integral(proof: CheckedCounts, view: View, figure: Figure) -> None:
    sets = shown_sets(proof, view)
    rows, columns = grid(len(sets))
    figure.set_size_inches(max(6.5, 4.4 * columns), 3.4 * rows + 0.5)
    for k, members in enumerate(sets, 1):
        axes = figure.add_subplot(rows, columns, k)
        (_spanning if proof.unknowns else _integral)(axes, proof, members[0], view)
        axes.set_title(title(proof, members))
    legend(figure, 4 if columns == 1 else 5)
