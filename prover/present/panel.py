"""Axes for curves, which may be far smaller than their distance from the origin."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection

from ..exact.decimals import rough, shortest
from ..exact.plane import Point
from ..flow.compiled import Floats
from .boxes import Tile
from .canvas import FILLS, GREY, plane

Bounds = Sequence[Fraction]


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
        for axis, shift in zip((axes.xaxis, axes.yaxis), self.origin):
            if shift:
                text = rough(abs(shift), 20)
                equal = "" if Fraction(text) == abs(shift) else "…"
                sign = "−" if shift > 0 else "+"
                axis.set_label_text(f"{axis.get_label_text()} {sign} {text}{equal}")
        axes.locator_params(nbins=5)

    def points(self, points: Sequence[Point]) -> Floats:
        return np.array([(x - self.origin[0], y - self.origin[1]) for x, y in points], float)

    def boxes(self, cover: Sequence[Tile], edge: str = GREY, width: float = 0.5) -> None:
        corners = (0, 0), (1, 0), (1, 1), (0, 1)
        boxes = [self.points([(tile.x[i], tile.y[j]) for i, j in corners]) for tile in cover]
        fills = [FILLS[tile.label] for tile in cover]
        self.axes.add_collection(PolyCollection(boxes, facecolors=fills, ec=edge, lw=width))


def sides_of(bounds: Bounds) -> list[tuple[Fraction, Fraction]]:
    return [(bounds[0], bounds[1]), (bounds[2], bounds[3])]


def union(rectangles: Sequence[Bounds]) -> Bounds:
    return [(max if k % 2 else min)(bounds[k] for bounds in rectangles) for k in range(4)]
