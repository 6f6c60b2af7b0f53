"""The counted families in the plane, for a proof that has no cycle to show."""

from collections.abc import Iterator
from fractions import Fraction

from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ...flow.compiled import Floats
from ..canvas import legend, name_label
from ..ovals.nests import Nest, followed_oval, nests, proved_oval
from ..ovals.plot_plane import frame, level_curves
from ..view import View
from .checked import CheckedCounts, CountedFamily
from .levels import LevelAxis
from .panels import zeros_text

SHARES = [Fraction(k, 1000) for k in (20, 150, 300, 450, 600, 750, 880, 990)]


def _ovals(family: CountedFamily, nest: Nest) -> Iterator[Floats]:
    lo, hi = LevelAxis(family.count, (), None, deep=False).knots
    for share in SHARES:
        if (points := followed_oval(nest, lo + share * (hi - lo))) is not None:
            yield points


def draw_families(proof: CheckedCounts, view: View, figure: Figure) -> None:
    axes, curves = figure.add_subplot(), []
    nest_of = {k: nest for nest in nests(proof.marked, view.family) for k in nest.ovals}
    for k, family in enumerate(proof.named(view.family)):
        number, count = len(proof.theorem.ovals) + family.number, family.count
        checked, others = proved_oval(proof.marked, number), list(_ovals(family, nest_of[number]))
        label = f"{name_label(count.family)}: {zeros_text(count, bool(proof.unknowns))}"
        axes.plot(*checked.T, c=f"C{k}", lw=1.8, label=label)
        axes.add_collection(LineCollection(others, colors=f"C{k}", linewidths=0.6))
        curves += [checked, *others]
    level_curves(axes, proof.marked, frame(axes, figure, curves, view))
    axes.set_title("The counted families, with the zeros of I in their ranges")
    legend(figure, 2)
