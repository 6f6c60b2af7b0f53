"""Propose graphs for a leg of a loop, until one passes the exact tests."""

from collections.abc import Iterator
from math import log2
from typing import NamedTuple

from ....exact.bernstein import Box
from ....exact.chebyshev import nodes
from ....exact.field import Field
from ...flux import Flux
from ...referee import precision_for
from ..decide.graph import Fitted, Vertex, in_box
from .loop import Loop


class Leg(NamedTuple):
    """Of a loop, between two times. Its vertices have even coordinates."""

    start: int
    end: int
    first: Vertex
    last: Vertex


def terms(fine: int) -> int:
    """The most coefficients of a graph that the flow crosses at an angle of 2**-fine.

    A leg about one step long gains some 6 bits a term. Few distinct counts let nodes be shared.
    """
    return 20 + fine // 24 * 4


def _pinned(c: list[int], first: int, last: int) -> list[int]:
    """With the first two coefficients set so that it has these ends."""
    return [(last + first) // 2 - sum(c[2::2]), (last - first) // 2 - sum(c[3::2]), *c[2:]]


def _cut(c: list[int], tolerance: int) -> list[int]:
    """Without the last terms, as far as they change the slope by less than this."""
    n, dropped = len(c), 0
    while n > 2 and (dropped := dropped + (n - 1) ** 2 * abs(c[n - 1])) < tolerance:
        n -= 1
    return c[:n]


class Fitter:
    """Graphs run counterclockwise, and the flux through them must have the sign `outward`."""

    def __init__(self, field: Field, loop: Loop) -> None:
        self._loop, self._reversed = loop, loop.lap.area() < 0
        zoom = loop.lap.zoom
        self.precision = precision_for(zoom.flow, loop.lap, loop.finest, zoom.unit)
        self._flux = Flux(field, loop.bits, self.precision)
        # A rotation to the left leaves the true flow pointing to the right of the rotated one.
        self.outward = loop.lap.time * (-1 if self._reversed else 1) * (1 if loop.left else -1)
        self._fine = max(round(-log2(loop.angle)), 0)
        self._nodes = nodes(terms(self._fine), loop.lap.bits + 32)

    def _candidates(self, leg: Leg) -> Iterator[list[list[int]]]:
        """The coefficients of x and y, at a low order and then at higher ones."""
        start, end, first, last = leg
        if self._reversed:
            start, end, first, last = end, start, last, first
        shift = self._nodes.precision
        points = [
            self._loop.at(start + ((end - start) * (int(node) + (1 << shift)) >> shift + 1))
            for node in self._nodes.points
        ]
        fits = [self._nodes.interpolate([p[k] - first[k] for p in points]) for k in (0, 1)]
        sizes = [min(self._loop.size_at(k, z[k]) for z in (first, last)) for k in (0, 1)]
        tried = None
        length = max(abs(c[1]) * sizes[1 - k] for k, c in enumerate(fits))
        for spare in (1, 6, 12, 24):
            cut = [
                _cut(c, length // sizes[1 - k] >> self._fine + spare) for k, c in enumerate(fits)
            ]
            if cut != tried:
                yield [_pinned(c, first[k], last[k]) for k, c in enumerate(cut)]
            tried = cut

    def leaf(self, box: Box, leg: Leg) -> Fitted | None:
        """None if the leg must be split."""
        for xs, ys in self._candidates(leg):
            if not (graph := in_box(box, xs, ys)) or self._flux.sign(xs, ys) == self.outward:
                return graph
        return None
