"""The cover of one barrier: its graphs, and the angle at which the flow crosses them."""

from collections.abc import Sequence

import numpy as np
from flint import arb, fmpq, fmpq_poly, fmpz_poly
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.polynomial.chebyshev import chebval

from ...exact.field import Field
from ...exact.plane import Point, exact
from ...exact.precision import precision
from ...flow.balls import Balls
from ...flow.compiled import Floats
from ...flow.program import Program
from ..canvas import BLUE, GREY, INK
from ..panel import Panel
from ..plot_cover import CoverPlot
from ..view import View
from .checked import CheckedBarriers
from .pieces import Graph, Piece, pieces

TAUS = np.linspace(-1, 1, 33)


def _arc(panel: Panel, graph: Graph) -> Floats:
    local = ([c[0] - shift, *c[1:]] for c, shift in zip(graph.series, panel.origin))
    return np.stack([chebval(TAUS, np.array(c, float)) for c in local], -1)


def curve_of(panel: Panel, cover: list[Piece]) -> Floats:
    """The whole barrier, counterclockwise."""
    following = {piece.graph.ends[0]: piece.graph for piece in cover if piece.graph}
    point, arcs = next(iter(following)), []
    for _ in following:
        arcs.append(_arc(panel, following[point]))
        point = following[point].ends[1]
    return np.concatenate(arcs)


def _angles(field: Field, graph: Graph) -> list[float]:
    """The angle from the graph to the flow, outward. Floats would give 0."""
    x, y = (
        sum((fmpq_poly(fmpz_poly.chebyshev_t(k)) * exact(c) for k, c in enumerate(z)), fmpq_poly())
        for z in graph.series
    )
    angles = []
    with precision(128 + 2 * max(c.denominator.bit_length() for z in graph.series for c in z)):
        balls = Balls(Program(field, field.steps))
        for tau in (fmpq(*t.as_integer_ratio()) for t in TAUS.tolist()):
            X, Y, D = balls.results(arb(x(tau)), arb(y(tau)))
            dx, dy = x.derivative()(tau), y.derivative()(tau)
            angles.append(float(arb.atan2((X * dy - Y * dx) / D, abs((X * dx + Y * dy) / D))))
    return angles


class BarrierCover(CoverPlot[Piece]):
    def __init__(self, proof: CheckedBarriers, number: int) -> None:
        cover, way = pieces(proof, number), proof.theorem.barriers[number].way
        super().__init__(cover, f"barrier {number}, crossed {way}ward")
        self._field = proof.field

    def crossings(self, tile: Piece) -> Sequence[Point]:
        return tile.graph.ends if tile.graph else ()

    def arc(self, panel: Panel, tile: Piece) -> Floats:
        assert tile.graph
        return _arc(panel, tile.graph)

    def close_up(self, panel: Panel, tile: Piece) -> None:
        panel.axes.plot(*self.arc(panel, tile).T, c=INK, lw=1.2, label="graph")

    def evidence(self, axes: Axes, tile: Piece) -> None:
        assert tile.graph
        axes.axhline(0, c=GREY, lw=0.8)
        axes.plot(TAUS, _angles(self._field, tile.graph), c=BLUE)
        title = f"The angle at which the flow crosses this graph, of order {tile.graph.order}"
        axes.set(xlabel="τ", ylabel="radians, outward", title=title)


def draw_cover(proof: CheckedBarriers, view: View, figure: Figure) -> None:
    BarrierCover(proof, view.oval or 0).draw(view, figure)
