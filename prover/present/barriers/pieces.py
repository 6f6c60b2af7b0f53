"""A barrier's boxes: in the plane's own coordinates, as text and as JSON."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from checker.concrete.report import rectangle_text
from checker.topology.tiling import tiling

from ...concrete.text import segment_text
from ...exact.plane import Point
from ..boxes import Tile, numbered, strings
from .checked import CheckedBarriers


@dataclass(frozen=True)
class Graph:
    """From the first of `ends` to the second. `series` holds x and y in Chebyshev form."""

    over: str
    sides: tuple[str, ...]
    ends: tuple[Point, ...]
    series: tuple[list[Fraction], ...]

    @property
    def order(self) -> int:
        return max(map(len, self.series)) - 1


@dataclass(frozen=True)
class Piece(Tile):
    graph: Graph | None

    def lines(self, names: tuple[str, str]) -> Iterator[str]:
        yield f"  box {self.number}: {self.label}, within {rectangle_text([*self.x, *self.y])}"
        if graph := self.graph:
            first, last = segment_text(*graph.ends)
            yield (
                f"      graph over {names[graph.over == 'y']} of order {graph.order}, from about "
                f"{first} ({graph.sides[0]}) to {last} ({graph.sides[1]})"
            )

    def as_json(self) -> dict[str, Any]:
        if not (graph := self.graph):
            return super().as_json()
        (x, y), ends = map(strings, graph.series), list(map(strings, graph.ends))
        stated = {"over": graph.over, "sides": graph.sides, "ends": ends, "x": x, "y": y}
        return super().as_json() | {"graph": stated}


def pieces(proof: CheckedBarriers, number: int) -> list[Piece]:
    barrier = numbered(proof.certificate.barriers, number, "barrier")
    unit, graphs, result = Fraction(1, 1 << barrier.cover.bits), iter(barrier.graphs), []
    for k, ((x0, x1, y0, y1), leaf) in enumerate(tiling(barrier.cover)):
        graph = None
        if leaf.arc:
            xs, ys = ([unit * c for c in z] for z in next(graphs)[:2])
            ends = tuple((_end(xs, tau), _end(ys, tau)) for tau in (-1, 1))
            graph = Graph(leaf.arc.over, tuple(c.side for c in leaf.arc.crossings), ends, (xs, ys))
        result.append(Piece(k, leaf.label, (unit * x0, unit * x1), (unit * y0, unit * y1), graph))
    return result


def _end(series: list[Fraction], tau: int) -> Fraction:
    return sum(series[2::2], series[0]) + tau * sum(series[1::2])
