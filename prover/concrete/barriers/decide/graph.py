"""The checker's exact tests of one graph: Lemma B1 of docs/soundness-barriers.md."""

from fractions import Fraction
from typing import Any, NamedTuple

from ....exact.bernstein import Box
from ....exact.chebyshev import derivative, series
from ...flux import strict_sign

SIDES = ("left", "right", "bottom", "top")
Vertex = tuple[int, int]


class Fitted(NamedTuple):
    """An `on` leaf, and the bounds of its graph."""

    leaf: dict[str, Any]
    bounds: Box

    def swept(self) -> Fraction:
        """The integral of x dy."""
        return Fraction(*series(self.leaf["x"]).times(derivative(self.leaf["y"])).integral())


def _crossing(box: Box, vertex: Vertex) -> tuple[str, int]:
    k = next(k for k in range(4) if box[k] == vertex[k // 2])
    return SIDES[k], vertex[1 - k // 2]


def in_box(box: Box, xs: list[int], ys: list[int]) -> Fitted | None:
    """For Chebyshev series that end on the box's sides. None unless they are a graph within it."""
    first, last = (
        (sum(xs[::2]) + t * sum(xs[1::2]), sum(ys[::2]) + t * sum(ys[1::2])) for t in (-1, 1)
    )
    monotone = [strict_sign(derivative(c)) != 0 for c in (xs, ys)]
    bounds: list[int] = []
    for k, c in enumerate((xs, ys)):
        swing = sum(map(abs, c[1:]))
        if monotone[k]:
            bounds += sorted((first[k], last[k]))
        elif box[2 * k] < c[0] - swing and c[0] + swing < box[2 * k + 1]:
            bounds += c[0] - swing, c[0] + swing
    if len(bounds) < 4 or not any(monotone):
        return None
    crossings = [_crossing(box, end) for end in (first, last)]
    leaf = {"label": "on", "over": "xy"[monotone.index(True)], "crossings": crossings}
    x0, x1, y0, y1 = bounds
    return Fitted({**leaf, "x": xs, "y": ys}, (x0, x1, y0, y1))
