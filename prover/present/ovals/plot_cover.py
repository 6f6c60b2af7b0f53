"""The cover of one oval: its tubes, and where the oval runs within them."""

from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...exact.plane import Point
from ...flow.compiled import Floats
from ...small_eps.explore.landmarks import height
from ..canvas import BLUE, INK, RED, level_label, name_label, variables_of
from ..panel import Panel
from ..plot_cover import CoverPlot
from ..view import View
from .checked import CheckedOvals
from .heights import height_field
from .pieces import Piece, Tube, pieces


class OvalCover(CoverPlot[Piece]):
    def __init__(self, proof: CheckedOvals, number: int) -> None:
        cover, oval = pieces(proof, number), proof.theorem.ovals[number]
        title = f"oval {number} ({name_label(oval.family)}, h = {level_label(oval.level)})"
        super().__init__(cover, title)
        self._system, self._level = proof.system, oval.level

    def crossings(self, tile: Piece) -> list[Point]:
        return [crossing.middle for crossing in tile.crossings]

    def arc(self, panel: Panel, tile: Piece) -> Floats:
        return panel.points(tile.arc())

    def close_up(self, panel: Panel, tile: Piece) -> None:
        if tile.tube:
            walls = panel.points(tile.arc(-1) + tile.arc(1)[::-1])
            panel.axes.fill(*walls.T, fc=(BLUE, 0.15), ec=(BLUE, 0.5), lw=3, label="tube")
        low, high = panel.points([*zip(tile.x, tile.y)])
        x, y = np.meshgrid(*np.linspace(low, high, 150).T)
        heights = height_field(self._system, x, y, panel.origin)
        panel.axes.contour(x, y, heights, [float(self._level)], colors=INK, linewidths=1.2)
        panel.axes.plot([], [], c=INK, lw=1.2, label="H = h")

    def _offset(self, tube: Tube, tau: Fraction) -> float:
        """Where the curve is between the walls. Floats cannot resolve a tube."""

        def positive(offset: Fraction) -> bool:
            return (height(self._system, tube.point(tau, offset)) or 0) > self._level

        below, offset = positive(Fraction(-1)), Fraction(0)
        for k in range(1, 10):
            offset += Fraction(1 if positive(offset) == below else -1, 2**k)
        return float(offset)

    def evidence(self, axes: Axes, tile: Piece) -> None:
        tube = tile.tube
        assert tube
        taus = [Fraction(tau) for tau in np.cos(np.linspace(np.pi, 0, 201)).round(6)]
        s, t = map(float, tube.span)
        along = s + (np.array(taus, float) + 1) * (t - s) / 2
        offsets = [self._offset(tube, tau) for tau in taus]
        axes.fill_between([s, t], -1, 1, color=BLUE, alpha=0.15, lw=0)
        axes.hlines([-1, 0, 1], s, t, colors=BLUE, linewidths=[1, 0.4, 1])
        axes.plot(along, offsets, c=INK, lw=1.2)
        axes.plot([s, s, t, t], [-1, 1, -1, 1], "s", c=BLUE, ms=4, label="corner point")
        axes.plot([s, t], [offsets[0], offsets[-1]], "o", c=RED, ms=5)
        axes.set_yticks([-1, 0, 1], ["p − δ", "p", "p + δ"])
        sizes = f"order {len(tube.centre) - 1}, δ = {float(tube.half_width):.2g}"
        axes.set(xlabel=variables_of(axes)[tube.over == "y"], ylim=(-1.3, 1.3))
        axes.set_title(f"Its tube, straightened: {sizes}")


def draw_cover(proof: CheckedOvals, view: View, figure: Figure) -> None:
    OvalCover(proof, view.oval or 0).draw(view, figure)
