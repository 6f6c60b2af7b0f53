"""The cover of one barrier, and a zoom on one of its boxes."""

from fractions import Fraction

import numpy as np
from flint import fmpq, fmpq_poly, fmpz_poly
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...exact.plane import exact, rational
from ..canvas import BLUE, FILLS, GREY, INK, RED, few_ticks, fit, legend
from ..numbering import numbered
from ..view import View
from .checked import CheckedBarriers, Graph, Tile, tiles
from .panel import TAUS, Bounds, Panel, union


def _whole(
    axes: Axes, proof: CheckedBarriers, number: int, cover: list[Tile], window: Bounds | None
) -> Panel:
    panel = Panel(axes, window or union([(*tile.x, *tile.y) for tile in cover]), Fraction(0))
    barrier = proof.theorem.barriers[number]
    panel.boxes(cover)
    for label, count in barrier.boxes.items():
        if count:
            axes.fill([], [], fc=FILLS[label], ec=GREY, label=f"{count} {label}")
    axes.plot(*panel.curve(cover).T, c=INK, lw=1.2)
    axes.set_title(f"The cover of barrier {number}, crossed {barrier.way}ward")
    return panel


def _draw_whole(proof: CheckedBarriers, number: int, window: Bounds | None, figure: Figure) -> None:
    cover = tiles(proof, number)
    panel = _whole(figure.add_subplot(), proof, number, cover, window)
    fit(figure, panel.shape)
    x0, x1, y0, y1 = panel.limits
    for tile in cover:
        (left, bottom), (right, top) = panel.points([*zip(tile.x, tile.y)])
        if right - left > (x1 - x0) / 30 and top - bottom > (y1 - y0) / 30:
            panel.axes.annotate(
                str(tile.number), (left, top), (2, -2), textcoords="offset points", va="top", size=6
            )
    ends = panel.points([tile.graph.ends[0] for tile in cover if tile.graph])
    panel.axes.plot(*ends.T, "o", ms=3 if len(ends) < 300 else 1, c=RED, label="crossing")
    legend(figure, 4)


def _angles(proof: CheckedBarriers, graph: Graph) -> list[float]:
    """The tangent of the angle from the graph to the flow, outward. Floats would give 0."""
    x, y = (
        sum((fmpq_poly(fmpz_poly.chebyshev_t(k)) * exact(c) for k, c in enumerate(z)), fmpq_poly())
        for z in graph.series
    )
    angles = []
    for tau in (fmpq(*t.as_integer_ratio()) for t in TAUS.tolist()):
        point = x(tau), y(tau)
        u, v = (top(*point) / proof.denominator(*point) for top in proof.field)
        dx, dy = x.derivative()(tau), y.derivative()(tau)
        angles.append(
            float(
                rational((u * dy - v * dx) / (abs(u * dx + v * dy) + abs(u * dy - v * dx) / 2**40))
            )
        )
    return angles


def _draw_box(
    proof: CheckedBarriers, number: int, box: int, window: Bounds | None, figure: Figure
) -> None:
    cover = tiles(proof, number)
    tile = numbered(cover, box, "box")
    figure.set_size_inches(8, 5.6 if tile.graph else 4.4)
    heights = [2, 1] if tile.graph else [1]
    grid = figure.add_gridspec(len(heights), 2, height_ratios=heights, width_ratios=[3, 2])
    _whole(figure.add_subplot(grid[0, 0]), proof, number, cover, window).boxes([tile], RED, 1.8)
    zoom = Panel(figure.add_subplot(grid[0, 1]), (*tile.x, *tile.y))
    few_ticks(zoom.axes, zoom.shape)
    zoom.boxes([tile], INK, 0.8)
    zoom.axes.set_title(f"Box {box}: {tile.label}")
    if graph := tile.graph:
        zoom.axes.plot(*zoom.arc(graph).T, c=INK, lw=1.2, label="graph")
        zoom.axes.plot(*zoom.points(graph.ends).T, "o", c=RED, ms=5, label="crossing")
        flux = figure.add_subplot(grid[1, :])
        flux.axhline(0, c=GREY, lw=0.8)
        flux.plot(TAUS, np.arctan(_angles(proof, graph)), c=BLUE)
        title = f"The angle at which the flow crosses this graph, of order {graph.order}"
        flux.set(xlabel="τ", ylabel="radians, outward", title=title)
    legend(figure, 5)


def draw_cover(proof: CheckedBarriers, view: View, figure: Figure) -> None:
    if view.box is None:
        _draw_whole(proof, view.oval or 0, view.window, figure)
    else:
        _draw_box(proof, view.oval or 0, view.box, view.window, figure)
