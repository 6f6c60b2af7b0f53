"""The cover of one oval, and a zoom on one of its boxes."""

from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from ...small_eps.explore.landmarks import height
from ..canvas import (
    BLUE,
    FILLS,
    GREY,
    INK,
    RED,
    few_ticks,
    fit,
    legend,
    level_label,
    name_label,
    plane,
)
from ..numbering import numbered
from ..view import View
from .checked import CheckedOvals
from .curves import arc, height_field
from .pieces import Piece, Tube, pieces


def _boxes(axes: Axes, cover: list[Piece], edge: str = GREY, width: float = 0.5) -> None:
    corners = [[(p.x[i], p.y[j]) for i, j in ((0, 0), (1, 0), (1, 1), (0, 1))] for p in cover]
    fills = [FILLS[piece.label] for piece in cover]
    boxes = list(np.array(corners, float))
    axes.add_collection(PolyCollection(boxes, facecolors=fills, edgecolors=edge, linewidths=width))


def _whole(axes: Axes, proof: CheckedOvals, oval: int, cover: list[Piece], view: View) -> float:
    _boxes(axes, cover)
    for label, count in proof.theorem.ovals[oval].boxes.items():
        if count:
            axes.fill([], [], fc=FILLS[label], ec=GREY, label=f"{count} {label}")
    arcs = [arc(piece) for piece in cover if piece.crossings]
    axes.add_collection(LineCollection(arcs, colors=INK, linewidths=1.2, zorder=2))
    return plane(axes, *map(float, view.window or proof.theorem.ovals[oval].bounds))


def _title(proof: CheckedOvals, oval: int) -> str:
    result = proof.theorem.ovals[oval]
    return f"oval {oval} ({name_label(result.family)}, h = {level_label(result.level)})"


def _draw_whole(proof: CheckedOvals, oval: int, view: View, figure: Figure) -> None:
    cover, axes = pieces(proof, oval), figure.add_subplot()
    result = proof.theorem.ovals[oval]
    fit(figure, _whole(axes, proof, oval, cover, view))
    x0, x1, y0, y1 = view.window or result.bounds
    for piece in cover:
        (left, right), (bottom, top) = piece.x, piece.y
        if right - left > (x1 - x0) / 30 and top - bottom > (y1 - y0) / 30:
            corner = float(left), float(top)
            axes.annotate(
                str(piece.number), corner, (2, -2), textcoords="offset points", va="top", size=6
            )
    points = np.array([c.middle for piece in cover for c in piece.crossings], float)
    axes.plot(*points.T, "o", ms=3 if len(points) < 300 else 1, c=RED, label="crossing")
    axes.set_title(f"The cover of {_title(proof, oval)}")
    legend(figure, 5)


def _offset(proof: CheckedOvals, level: Fraction, tube: Tube, tau: Fraction) -> float:
    """Where the curve is between the walls. Floats cannot resolve a tube."""

    def positive(offset: Fraction) -> bool:
        return (height(proof.system, tube.point(tau, offset)) or 0) > level

    below, offset = positive(Fraction(-1)), Fraction(0)
    for k in range(1, 10):
        offset += Fraction(1 if positive(offset) == below else -1, 2**k)
    return float(offset)


def _straightened(axes: Axes, proof: CheckedOvals, level: Fraction, tube: Tube) -> None:
    taus = [Fraction(tau) for tau in np.cos(np.linspace(np.pi, 0, 201)).round(6)]
    s, t = map(float, tube.span)
    along = s + (np.array(taus, float) + 1) * (t - s) / 2
    offsets = [_offset(proof, level, tube, tau) for tau in taus]
    axes.fill_between([s, t], -1, 1, color=BLUE, alpha=0.15, lw=0)
    axes.hlines([-1, 0, 1], s, t, colors=BLUE, linewidths=[1, 0.4, 1])
    axes.plot(along, offsets, c=INK, lw=1.2)
    axes.plot([s, s, t, t], [-1, 1, -1, 1], "s", c=BLUE, ms=4, label="corner point")
    axes.plot([s, t], [offsets[0], offsets[-1]], "o", c=RED, ms=5)
    axes.set_yticks([-1, 0, 1], ["p − δ", "p", "p + δ"])
    title = f"Its tube, straightened: order {len(tube.centre) - 1}"
    axes.set(xlabel=tube.over, ylim=(-1.3, 1.3), title=f"{title}, δ = {float(tube.half_width):.2g}")


def _arc_in_box(zoom: Axes, proof: CheckedOvals, level: Fraction, piece: Piece) -> None:
    x0, x1, y0, y1 = map(float, (*piece.x, *piece.y))
    if piece.tube:
        walls = np.concatenate([arc(piece, -1), arc(piece, 1)[::-1]])
        zoom.fill(*walls.T, fc=(BLUE, 0.15), ec=(BLUE, 0.5), lw=3, label="tube")
    x, y = np.meshgrid(np.linspace(x0, x1, 150), np.linspace(y0, y1, 150))
    zoom.contour(x, y, height_field(proof.system, x, y), [float(level)], colors=INK, linewidths=1.2)
    zoom.plot([], [], c=INK, lw=1.2, label="H = h")
    points = np.array([crossing.middle for crossing in piece.crossings], float)
    zoom.plot(*points.T, "o", c=RED, ms=5, label="crossing")


def _draw_box(proof: CheckedOvals, oval: int, box: int, view: View, figure: Figure) -> None:
    cover = pieces(proof, oval)
    piece, level = numbered(cover, box, "box"), proof.theorem.ovals[oval].level
    figure.set_size_inches(8, 5.6 if piece.tube else 4.4)
    heights = [2, 1] if piece.tube else [1]
    grid = figure.add_gridspec(len(heights), 2, height_ratios=heights, width_ratios=[3, 2])
    whole, zoom = figure.add_subplot(grid[0, 0]), figure.add_subplot(grid[0, 1])
    _whole(whole, proof, oval, cover, view)
    _boxes(whole, [piece], RED, 1.8)
    whole.set_title(f"The cover of {_title(proof, oval)}")

    x0, x1, y0, y1 = map(float, (*piece.x, *piece.y))
    dx, dy = (x1 - x0) / 12, (y1 - y0) / 12
    _boxes(zoom, [piece], INK, 0.8)
    shape = plane(zoom, x0 - dx, x1 + dx, y0 - dy, y1 + dy)
    few_ticks(zoom, shape)
    zoom.set_title(f"Box {box}: {piece.label}")
    if piece.crossings:
        _arc_in_box(zoom, proof, level, piece)
    if piece.tube:
        _straightened(figure.add_subplot(grid[1, :]), proof, level, piece.tube)
    legend(figure, 8)


def draw_cover(proof: CheckedOvals, view: View, figure: Figure) -> None:
    if view.box is None:
        _draw_whole(proof, view.oval or 0, view, figure)
    else:
        _draw_box(proof, view.oval or 0, view.box, view, figure)
