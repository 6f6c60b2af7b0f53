"""Barriers, their boxes and the rings between them, as text, as JSON and as LaTeX."""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import Any

from checker.barriers.report import as_json, as_text, passage, rectangle, rectangle_text
from checker.display import counted, latex

from ..barrier.field import segment_text
from ..problem.latex import polynomial
from .barriers import CheckedBarriers, Tile, tiles
from .latex import table


def _box_lines(tile: Tile) -> Iterator[str]:
    yield f"  box {tile.number}: {tile.label}, within {rectangle_text([*tile.x, *tile.y])}"
    if graph := tile.graph:
        first, last = segment_text(*graph.ends)
        yield (
            f"      graph over {graph.over} of order {graph.order}, from about {first} "
            f"({graph.sides[0]}) to {last} ({graph.sides[1]})"
        )


def barrier_lines(proof: CheckedBarriers, numbers: Iterable[int]) -> list[str]:
    """The theorem, and the boxes of these barriers."""
    lines = [as_text(proof.theorem)]
    for number in numbers:
        lines.append(f"\nBoxes of barrier {number}")
        lines += [line for tile in tiles(proof, number) for line in _box_lines(tile)]
    return lines


def _exact(numbers: Sequence[Fraction]) -> list[str]:
    return list(map(str, numbers))


def _box_json(tile: Tile) -> dict[str, Any]:
    result = {"box": tile.number, "label": tile.label, "x": _exact(tile.x), "y": _exact(tile.y)}
    if graph := tile.graph:
        x, y = map(_exact, graph.series)
        ends = list(map(_exact, graph.ends))
        result["graph"] = {"over": graph.over, "sides": graph.sides, "ends": ends, "x": x, "y": y}
    return result


def barrier_json(proof: CheckedBarriers, numbers: Iterable[int]) -> dict[str, Any]:
    """What `check --json` gives, with a `cover` in each of these barriers."""
    result = as_json(proof.theorem)
    for number in numbers:
        cover = list(map(_box_json, tiles(proof, number)))
        result["barriers"][number]["cover"] = cover
    return result


def _rectangle(bounds: Sequence[Fraction]) -> str:
    return "$" + r" \times ".join(latex(rf"[{lo},\ {hi}]") for lo, hi in rectangle(bounds)) + "$"


def barrier_latex(proof: CheckedBarriers) -> Iterator[str]:
    theorem, (x, y) = proof.theorem, map(polynomial, proof.field)
    yield r"% Needs \usepackage{amsmath,longtable}. Rectangles are rounded outward."
    yield f"The system of degree {theorem.degree}\n\\begin{{align*}}"
    yield f"  \\dot x &= {x}, \\\\\n  \\dot y &= {y}\n\\end{{align*}}"
    count = theorem.limit_cycles
    yield f"has at least {counted(count, 'limit cycle')}." if count else "has the barriers below."
    yield "A barrier is a closed curve that the flow crosses everywhere the same way."
    yield from table(
        "lll",
        ["Cycle", "Between barriers", "Passes through"],
        [[c.stability, f"{c.inner} and {c.outer}", _rectangle(passage(c))] for c in theorem.cycles],
    )
    yield from table(
        "rllr",
        ["Barrier", "Crossed", "Within", "Graphs"],
        [
            [str(number), f"{b.way}ward", _rectangle(b.bounds), str(b.boxes["on"])]
            for number, b in enumerate(theorem.barriers)
        ],
    )
