"""Fit a graph to a piece of a loop, and test it exactly as the checker will."""

from collections.abc import Iterator
from fractions import Fraction
from math import log2
from typing import Any, NamedTuple

from flint import fmpz

from ..exact.bernstein import Box, Dense
from ..exact.chebyshev import Series, combination, derivative, nodes, series, sign_of
from .field import Field
from .loop import Loop, Vertex

SIDES = ("left", "right", "bottom", "top")


class Piece(NamedTuple):
    """Of a loop, between two times. Its vertices have even coordinates."""

    start: int
    end: int
    first: Vertex
    last: Vertex


class Fitted(NamedTuple):
    """An `on` leaf, and the bounds of its graph."""

    leaf: dict[str, Any]
    bounds: Box

    def swept(self) -> Fraction:
        """The integral of x dy."""
        return Fraction(*series(self.leaf["x"]).times(derivative(self.leaf["y"])).integral())


def _sign(s: Series) -> int:
    return sign_of([(fmpz(1), s)])


def _pinned(c: list[int], first: int, last: int) -> list[int]:
    """With the first two coefficients set so that it has these ends."""
    return [(last + first) // 2 - sum(c[2::2]), (last - first) // 2 - sum(c[3::2]), *c[2:]]


def _cut(c: list[int], tolerance: int) -> list[int]:
    """Without the last terms, as far as they change the slope by less than this."""
    n, dropped = len(c), 0
    while n > 2 and (dropped := dropped + (n - 1) ** 2 * abs(c[n - 1])) < tolerance:
        n -= 1
    return c[:n]


def _crossing(box: Box, vertex: Vertex) -> tuple[str, int]:
    k = next(k for k in range(4) if box[k] == vertex[k // 2])
    return SIDES[k], vertex[1 - k // 2]


class Fitter:
    """Graphs run counterclockwise, and the flux through them must have the sign `outward`."""

    def __init__(self, field: Field, loop: Loop) -> None:
        self._loop, self._reversed = loop, loop.lap.area() < 0
        self._field = [Dense(p).on_grid(loop.bits, True) for p in (field.X, field.Y)]
        # A turn to the left leaves the true flow pointing to the right of the turned one.
        self.outward = loop.lap.time * (-1 if self._reversed else 1) * (1 if loop.left else -1)
        self._fine = max(round(-log2(loop.angle)), 0)
        self._nodes = nodes(20 + self._fine // 24 * 4, loop.lap.bits + 32)

    def _flux(self, xs: list[int], ys: list[int]) -> int:
        x, y, powers = series(xs), series(ys), [series([1])]
        while len(powers) < max(len(columns[0]) for columns, _ in self._field):
            powers.append(powers[-1].times(x))
        terms = []
        for (columns, denominator), slope in zip(self._field, (derivative(ys), derivative(xs))):
            total = series([0])
            for column in reversed(columns):
                total = combination([(1, total.times(y)), *zip(column, powers)])
            terms.append(combination([(1, total.times(slope))], denominator))
        return _sign(combination(zip((1, -1), terms)))

    def _candidates(self, piece: Piece) -> Iterator[list[list[int]]]:
        """The coefficients of x and y, at a low order and then at higher ones."""
        start, end, first, last = piece
        if self._reversed:
            start, end, first, last = end, start, last, first
        shift = self._nodes.precision
        points = [
            self._loop.at(start + ((end - start) * (int(node) + (1 << shift)) >> shift + 1))
            for node in self._nodes.points
        ]
        fits = [self._nodes.interpolate([p[k] - first[k] for p in points]) for k in (0, 1)]
        sizes, tried = self._loop.sizes, None
        length = max(abs(c[1]) * sizes[1 - k] for k, c in enumerate(fits))
        for spare in (1, 6, 12, 24):
            cut = [
                _cut(c, length // sizes[1 - k] >> self._fine + spare) for k, c in enumerate(fits)
            ]
            if cut != tried:
                yield [_pinned(c, first[k], last[k]) for k, c in enumerate(cut)]
            tried = cut

    def leaf(self, box: Box, piece: Piece) -> Fitted | None:
        """None if the piece must be split."""
        for fit in self._candidates(piece):
            monotone = [_sign(derivative(c)) != 0 for c in fit]
            bounds: list[int] = []
            for k, c in enumerate(fit):
                swing = sum(map(abs, c[1:]))
                if monotone[k]:
                    bounds += sorted((piece.first[k], piece.last[k]))
                elif box[2 * k] < c[0] - swing and c[0] + swing < box[2 * k + 1]:
                    bounds += c[0] - swing, c[0] + swing
            if len(bounds) < 4 or not any(monotone):
                return None
            if self._flux(*fit) == self.outward:
                ends = (piece.last, piece.first) if self._reversed else (piece.first, piece.last)
                crossings = [_crossing(box, end) for end in ends]
                over = "xy"[monotone.index(True)]
                leaf = {"label": "on", "over": over, "crossings": crossings}
                x0, x1, y0, y1 = bounds
                return Fitted({**leaf, "x": fit[0], "y": fit[1]}, (x0, x1, y0, y1))
        return None
