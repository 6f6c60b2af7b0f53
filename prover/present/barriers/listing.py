"""A barrier's boxes as text and as JSON."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from checker.concrete.report import rectangle_text

from ...concrete.text import segment_text
from .checked import Tile


def box_lines(tile: Tile) -> Iterator[str]:
    yield f"  box {tile.number}: {tile.label}, within {rectangle_text([*tile.x, *tile.y])}"
    if graph := tile.graph:
        first, last = segment_text(*graph.ends)
        yield (
            f"      graph over {graph.over} of order {graph.order}, from about {first} "
            f"({graph.sides[0]}) to {last} ({graph.sides[1]})"
        )


def _exact(numbers: Sequence[Fraction]) -> list[str]:
    return list(map(str, numbers))


def box_json(tile: Tile) -> dict[str, Any]:
    result = {"box": tile.number, "label": tile.label, "x": _exact(tile.x), "y": _exact(tile.y)}
    if graph := tile.graph:
        x, y = map(_exact, graph.series)
        ends = list(map(_exact, graph.ends))
        result["graph"] = {"over": graph.over, "sides": graph.sides, "ends": ends, "x": x, "y": y}
    return result
