"""The cover of one oval or barrier, and a zoom on one of its boxes."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import Generic, TypeVar

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from ..exact.plane import Point
from ..flow.compiled import Floats
from .boxes import Tile, numbered
from .canvas import FILLS, GREY, INK, RED, few_ticks, fit, legend
from .panel import Bounds, Panel, union
from .view import View

T = TypeVar("T", bound=Tile)


class CoverPlot(ABC, Generic[T]):
    def __init__(self, tiles: Sequence[T], title: str) -> None:
        self._tiles, self._title = tiles, f"The cover of {title}"

    @abstractmethod
    def crossings(self, tile: T) -> Sequence[Point]:
        """None, if the curve misses the box."""

    @abstractmethod
    def arc(self, panel: Panel, tile: T) -> Floats:
        """The curve, in a box that has crossings."""

    @abstractmethod
    def close_up(self, panel: Panel, tile: T) -> None:
        """Draw the same in the zoom."""

    @abstractmethod
    def evidence(self, axes: Axes, tile: T) -> None:
        """Draw what the checker tests in an `on` box."""

    def _whole(self, axes: Axes, window: Bounds | None) -> Panel:
        tiles = self._tiles
        panel = Panel(axes, window or union([(*tile.x, *tile.y) for tile in tiles]), Fraction(0))
        panel.boxes(tiles)
        for label, fill in FILLS.items():
            if count := sum(tile.label == label for tile in tiles):
                axes.fill([], [], fc=fill, ec=GREY, label=f"{count} {label}")
        arcs = [self.arc(panel, tile) for tile in tiles if self.crossings(tile)]
        axes.add_collection(LineCollection(arcs, colors=INK, linewidths=1.2, zorder=2))
        axes.set_title(self._title)
        return panel

    def _draw_whole(self, window: Bounds | None, figure: Figure) -> None:
        panel = self._whole(axes := figure.add_subplot(), window)
        fit(figure, panel.shape)
        x0, x1, y0, y1 = panel.limits
        for tile in self._tiles:
            (left, bottom), (right, top) = panel.points([*zip(tile.x, tile.y)])
            if right - left > (x1 - x0) / 30 and top - bottom > (y1 - y0) / 30:
                text, corner = str(tile.number), (left, top)
                axes.annotate(text, corner, (2, -2), textcoords="offset points", va="top", size=6)
        points = panel.points([point for tile in self._tiles for point in self.crossings(tile)])
        axes.plot(*points.T, "o", ms=3 if len(points) < 300 else 1, c=RED, label="crossing")
        legend(figure, 5)

    def _draw_box(self, tile: T, window: Bounds | None, figure: Figure) -> None:
        heights = [2, 1] if tile.label == "on" else [1]
        figure.set_size_inches(8, 3.2 + 1.2 * len(heights))
        cells = figure.add_gridspec(len(heights), 2, height_ratios=heights, width_ratios=[3, 2])
        self._whole(figure.add_subplot(cells[0, 0]), window).boxes([tile], RED, 1.8)
        zoom = Panel(figure.add_subplot(cells[0, 1]), (*tile.x, *tile.y))
        few_ticks(zoom.axes, zoom.shape)
        zoom.boxes([tile], INK, 0.8)
        zoom.axes.set_title(f"Box {tile.number}: {tile.label}")
        if crossings := self.crossings(tile):
            self.close_up(zoom, tile)
            zoom.axes.plot(*zoom.points(crossings).T, "o", c=RED, ms=5, label="crossing")
        if tile.label == "on":
            self.evidence(figure.add_subplot(cells[1, :]), tile)
        legend(figure, 8)

    def draw(self, view: View, figure: Figure) -> None:
        if view.box is None:
            self._draw_whole(view.window, figure)
        else:
            self._draw_box(numbered(self._tiles, view.box, "box"), view.window, figure)
