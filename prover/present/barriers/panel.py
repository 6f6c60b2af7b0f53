"""Axes for barriers, which may be far smaller than their distance from the origin."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from numpy.polynomial.chebyshev import chebval

from ...concrete.text import number_text
from ...exact.decimals import shortest
from ...exact.plane import Point
from ...flow.compiled import Floats
from ..canvas import FILLS, GREY, plane
from .checked import Graph, Tile

Bounds = Sequence[Fraction]
TAUS = np.linspace(-1, 1, 33)


class Panel:
    """Axes on a rectangle, measured from a point near it where floats could not resolve it."""

    def __init__(self, axes: Axes, bounds: Bounds, margin: Fraction = Fraction(1, 16)) -> None:
        sides = [(lo - (hi - lo) * margin, hi + (hi - lo) * margin) for lo, hi in sides_of(bounds)]
        x, y = (
            shortest(lo, hi) if abs(lo) > 10**5 * (hi - lo) else Fraction(0) for lo, hi in sides
        )
        self.axes, self.origin = axes, (x, y)
        x0, x1, y0, y1 = (float(z - shift) for side, shift in zip(sides, (x, y)) for z in side)
        self.limits = x0, x1, y0, y1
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


def sides_of(bounds: Bounds) -> list[tuple[Fraction, Fraction]]:
    return [(bounds[0], bounds[1]), (bounds[2], bounds[3])]


def union(rectangles: Sequence[Bounds]) -> Bounds:
    return [(max if k % 2 else min)(bounds[k] for bounds in rectangles) for k in range(4)]
