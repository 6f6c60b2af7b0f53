"""The Wronskians of each family, on axes that are logarithmic toward both of its ends."""

from collections.abc import Sequence
from fractions import Fraction

from flint import arb
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from checker.display import counted

from ..canvas import GREY, grid, legend
from ..view import View
from .checked import CheckedCounts, CountedFamily
from .levels import LevelAxis
from .panels import draw_curve, indexed, integral_factor, shown_sets, title, wronskians_of


def _column(
    panels: Sequence[Axes], proof: CheckedCounts, family: CountedFamily, view: View
) -> None:
    curves = wronskians_of(proof, family)
    factor = arb(1) if proof.unknowns else integral_factor(proof, family)
    landmarks = [curves.landmarks(j) for j in range(len(panels))]
    marks = [h for zeros, doubts in landmarks for h in (*zeros, *doubts)]
    axis = LevelAxis(family.count, marks, view.window, deep=True)
    for j, (axes, most) in enumerate(zip(panels, family.count.wronskians)):

        def function(level: Fraction, j: int = j) -> arb:
            return factor * curves.wronskian(j, level)

        ordinate = draw_curve(axes, axis, function, landmarks[j], {})
        for level in axis.marks:
            axes.axvline(axis.place(level), c=GREY, lw=0.5, ls=":")
        axis.label(axes)
        ordinate.label(axes, indexed("W", j) if proof.unknowns else "I(h)")
        if proof.unknowns:
            zeros = f"at most {counted(most, 'zero')}" if most else "no zero"
            side = axes.secondary_yaxis("right")
            side.set_yticks([])
            side.set_ylabel(zeros)
        if axes is not panels[-1]:
            axes.set_xlabel("")
            axes.tick_params(labelbottom=False)


def draw_wronskians(proof: CheckedCounts, view: View, figure: Figure) -> None:
    sets = shown_sets(proof, view)
    rows, columns = grid(len(sets))
    most = max(len(s[0].count.wronskians) for s in sets)
    figure.set_size_inches(max(6.5, 4.4 * columns), (1.3 * most + 2.1) * rows + 0.4)
    cells = figure.add_gridspec(rows * most, columns)
    for k, members in enumerate(sets):
        row, column = divmod(k, columns)
        count = len(members[0].count.wronskians)
        panels = [figure.add_subplot(cells[row * most + j, column]) for j in range(count)]
        _column(panels, proof, members[0], view)
        panels[0].set_title(title(proof, members))
    legend(figure, 4)
