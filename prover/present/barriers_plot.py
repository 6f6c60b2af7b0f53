"""The rings between barriers, the cover of one barrier, and a zoom on one of its boxes."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil

import numpy as np
from flint import fmpq, fmpq_poly, fmpz_poly
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from numpy.polynomial.chebyshev import chebval
from numpy.polynomial.polynomial import polyval2d

from checker.display import counted

from ..barrier.field import number_text
from ..exact.decimals import shortest
from ..exact.plane import Point, exact, rational
from ..numeric.compiled import Floats
from ..numeric.flow import moved
from ..numeric.function import dense
from .barriers import CheckedBarriers, Graph, Tile, tiles
from .canvas import BLUE, GREY, INK, RED, fit, plane
from .numbering import numbered
from .plot_cover import FILLS

Bounds = Sequence[Fraction]
TAUS = np.linspace(-1, 1, 33)
COLOURS = {"attracting": BLUE, "repelling": RED}
DASHES = {"out": "-", "in": "--"}
SHRUNK = 12  # a barrier this much smaller than a panel gets one of its own
GRID = 200


class _View:
    """Axes on a rectangle, measured from a point near it where floats could not resolve it."""

    def __init__(self, axes: Axes, bounds: Bounds, margin: Fraction = Fraction(1, 16)) -> None:
        sides = [(lo - (hi - lo) * margin, hi + (hi - lo) * margin) for lo, hi in _sides(bounds)]
        x, y = (
            shortest(lo, hi) if abs(lo) > 10**5 * (hi - lo) else Fraction(0) for lo, hi in sides
        )
        self.axes, self.origin = axes, (x, y)
        self.limits = [float(z - shift) for side, shift in zip(sides, (x, y)) for z in side]
        self.shape = plane(axes, *self.limits)
        for name, shift in zip("xy", self.origin):
            if shift:
                text = number_text(abs(shift), 20)
                equal = "" if Fraction(text) == abs(shift) else "…"
                axes.set(**{f"{name}label": f"{name} {'−' if shift > 0 else '+'} {text}{equal}"})
        axes.locator_params(nbins=5)

    def points(self, points: Sequence[Point]) -> Floats:
        return np.array([(x - self.origin[0], y - self.origin[1]) for x, y in points], float)

    def arc(self, graph: Graph) -> Floats:
        local = ([c[0] - shift, *c[1:]] for c, shift in zip(graph.series, self.origin))
        return np.stack([chebval(TAUS, np.array(c, float)) for c in local], -1)

    def curve(self, cover: list[Tile]) -> Floats:
        """The whole barrier, counterclockwise."""
        following = {tile.graph.ends[0]: tile.graph for tile in cover if tile.graph}
        point, arcs = next(iter(following)), []
        for _ in following:
            arcs.append(self.arc(following[point]))
            point = following[point].ends[1]
        return np.concatenate(arcs)

    def boxes(self, cover: list[Tile], edge: str = GREY, width: float = 0.5) -> None:
        corners = (0, 0), (1, 0), (1, 1), (0, 1)
        boxes = [self.points([(tile.x[i], tile.y[j]) for i, j in corners]) for tile in cover]
        fills = [FILLS[tile.label] for tile in cover]
        self.axes.add_collection(PolyCollection(boxes, facecolors=fills, ec=edge, lw=width))

    def flow(self, proof: CheckedBarriers) -> None:
        x0, x1, y0, y1 = self.limits
        x, y = np.meshgrid(np.linspace(x0, x1, GRID), np.linspace(y0, y1, GRID))
        u, v = (polyval2d(x, y, c) for c in dense([moved(p, self.origin) for p in proof.field]))
        self.axes.streamplot(x, y, u, v, color=GREY, linewidth=0.4, arrowsize=0.6, zorder=0)


def _sides(bounds: Bounds) -> list[tuple[Fraction, Fraction]]:
    return [(bounds[0], bounds[1]), (bounds[2], bounds[3])]


def _union(rectangles: Sequence[Bounds]) -> Bounds:
    return [(max if k % 2 else min)(bounds[k] for bounds in rectangles) for k in range(4)]


def _visible(part: Bounds, whole: Bounds) -> bool:
    return any(SHRUNK * (b - a) > d - c for (a, b), (c, d) in zip(_sides(part), _sides(whole)))


def _panels(proof: CheckedBarriers) -> list[Bounds]:
    """Views in one of which each barrier can be seen."""
    groups: list[list[Bounds]] = []
    for barrier in sorted(proof.theorem.barriers, key=lambda barrier: -barrier.area):
        for group in groups:
            larger = [*group, barrier.bounds]
            whole = _union(larger)
            if all(_visible(bounds, whole) for bounds in larger):
                group.append(barrier.bounds)
                break
        else:
            groups.append([barrier.bounds])
    return list(map(_union, groups))


def _rings(view: _View, proof: CheckedBarriers, covers: list[list[Tile]]) -> None:
    curves = list(map(view.curve, covers))
    for cycle in proof.theorem.cycles:
        inner, outer = (_held(view, curves[k]) for k in (cycle.inner, cycle.outer))
        ring = np.concatenate([outer, inner[::-1]])
        view.axes.fill(*ring.T, fc=COLOURS[cycle.stability], alpha=0.45, lw=0)
    for barrier, curve in zip(proof.theorem.barriers, curves):
        if np.array_equal(held := _held(view, curve), curve):
            view.axes.plot(*held.T, c=INK, ls=DASHES[barrier.way], lw=0.6)


def _held(view: _View, curve: Floats) -> Floats:
    """Within a thousand views of this one: a renderer cannot go much further."""
    lo, hi = np.array(view.limits).reshape(2, 2).T
    return np.clip(curve, lo - 1000 * (hi - lo), hi + 1000 * (hi - lo))


def draw_rings(proof: CheckedBarriers, flow: bool, window: Bounds | None, figure: Figure) -> None:
    """Each barrier, and each ring that holds a cycle; with `flow`, on numerical streamlines."""
    theorem, panels = proof.theorem, [window] if window else _panels(proof)
    covers = [tiles(proof, k) for k in range(len(theorem.barriers))]
    columns = min(len(panels), 2 if len(panels) == 4 else 3)
    rows = ceil(len(panels) / columns)
    for k, bounds in enumerate(panels):
        view = _View(figure.add_subplot(rows, columns, k + 1), bounds, Fraction(not window, 16))
        _rings(view, proof, covers)
        if flow:
            view.flow(proof)
    if len(panels) == 1:
        fit(figure, view.shape)
    else:
        figure.set_size_inches(3.6 * columns + 0.4, 3.4 * rows + 0.9)
    for stability, colour in COLOURS.items():
        if count := sum(cycle.stability == stability for cycle in theorem.cycles):
            view.axes.fill([], [], fc=colour, alpha=0.45, label=f"{count} {stability}")
    for way, dashes in DASHES.items():
        view.axes.plot([], [], c=INK, ls=dashes, lw=0.6, label=f"barrier crossed {way}ward")
    if flow:
        view.axes.plot([], [], c=GREY, lw=0.6, label="the flow (numerical)")
    proved = f"{counted(theorem.limit_cycles, 'limit cycle')} proved: at least one in each ring"
    entitle = figure.suptitle if len(panels) > 1 else view.axes.set_title
    entitle(proved if theorem.cycles else "No limit cycle is proved", size=10)
    figure.legend(loc="outside lower center", ncols=3 if flow else 4)


def _whole(
    axes: Axes, proof: CheckedBarriers, number: int, cover: list[Tile], window: Bounds | None
) -> _View:
    view = _View(axes, window or _union([(*tile.x, *tile.y) for tile in cover]), Fraction(0))
    barrier = proof.theorem.barriers[number]
    view.boxes(cover)
    for label, count in barrier.boxes.items():
        if count:
            axes.fill([], [], fc=FILLS[label], ec=GREY, label=f"{count} {label}")
    axes.plot(*view.curve(cover).T, c=INK, lw=1.2)
    axes.set_title(f"The cover of barrier {number}, crossed {barrier.way}ward")
    return view


def draw_barrier(
    proof: CheckedBarriers, number: int, window: Bounds | None, figure: Figure
) -> None:
    cover = tiles(proof, number)
    view = _whole(figure.add_subplot(), proof, number, cover, window)
    fit(figure, view.shape)
    x0, x1, y0, y1 = view.limits
    for tile in cover:
        (left, bottom), (right, top) = view.points([*zip(tile.x, tile.y)])
        if right - left > (x1 - x0) / 30 and top - bottom > (y1 - y0) / 30:
            view.axes.annotate(
                str(tile.number), (left, top), (2, -2), textcoords="offset points", va="top", size=6
            )
    ends = view.points([tile.graph.ends[0] for tile in cover if tile.graph])
    view.axes.plot(*ends.T, "o", ms=3 if len(ends) < 300 else 1, c=RED, label="crossing")
    figure.legend(loc="outside lower center", ncols=4)


def _angles(proof: CheckedBarriers, graph: Graph) -> list[float]:
    """The tangent of the angle from the graph to the flow, outward. Floats would give 0."""
    x, y = (
        sum((fmpq_poly(fmpz_poly.chebyshev_t(k)) * exact(c) for k, c in enumerate(z)), fmpq_poly())
        for z in graph.series
    )
    angles = []
    for tau in (fmpq(*t.as_integer_ratio()) for t in TAUS.tolist()):
        u, v = (component(x(tau), y(tau)) for component in proof.field)
        dx, dy = x.derivative()(tau), y.derivative()(tau)
        angles.append(
            float(
                rational((u * dy - v * dx) / (abs(u * dx + v * dy) + abs(u * dy - v * dx) / 2**40))
            )
        )
    return angles


def draw_barrier_box(
    proof: CheckedBarriers, number: int, box: int, window: Bounds | None, figure: Figure
) -> None:
    cover = tiles(proof, number)
    tile = numbered(cover, box, "box")
    figure.set_size_inches(8, 5.6 if tile.graph else 4.4)
    heights = [2, 1] if tile.graph else [1]
    grid = figure.add_gridspec(len(heights), 2, height_ratios=heights, width_ratios=[3, 2])
    _whole(figure.add_subplot(grid[0, 0]), proof, number, cover, window).boxes([tile], RED, 1.8)
    zoom = _View(figure.add_subplot(grid[0, 1]), (*tile.x, *tile.y))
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
    figure.legend(loc="outside lower center", ncols=5)
