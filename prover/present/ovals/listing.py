"""Boxes as text and as JSON."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from math import ceil
from typing import Any

from checker.printing import interval_text, number

from ..boxes import strings
from .pieces import Piece


def _rounded(value: Fraction, places: int) -> str:
    return f"{Decimal(f'{round(value * 10**places)}e-{places}'):f}"


def box_lines(piece: Piece, names: tuple[str, str]) -> Iterator[str]:
    where = " x ".join("[{}, {}]".format(*map(number, side)) for side in (piece.x, piece.y))
    yield f"  box {piece.number}: {piece.label}, {where}"
    for c in piece.crossings:
        axis, interval = (names[1], c.y) if c.side in ("left", "right") else (names[0], c.x)
        yield f"      crossing      {c.side}, {axis} in {interval_text(interval)}"
    if tube := piece.tube:
        places = len(str(ceil(10 / tube.half_width)))  # enough to tell the walls apart
        over = names[tube.over == "y"]
        order, width = len(tube.centre) - 1, _rounded(tube.half_width, places)
        yield f"      tube          over {over}, order {order}, half-width {width}"
        for x, y in tube.corners:
            yield f"      corner point  ({_rounded(x, places)}, {_rounded(y, places)})"
    if not any(map(any, piece.contribution.values())):
        yield "      contribution  0"
        return
    for name, interval in piece.contribution.items():
        target = name if name == "I" else f"I_{name}"
        yield f"      contribution  to {target} in {interval_text(interval)}"


def box_json(piece: Piece) -> dict[str, Any]:
    result = piece.as_json() | {
        "crossings": [
            {"side": c.side, "x": strings(c.x), "y": strings(c.y)} for c in piece.crossings
        ],
        "contribution": {name: strings(interval) for name, interval in piece.contribution.items()},
    }
    if tube := piece.tube:
        result["tube"] = {
            "over": tube.over,
            "span": strings(tube.span),
            "centre": strings(tube.centre),
            "half_width": str(tube.half_width),
            "corner_points": list(map(strings, tube.corners)),
        }
    return result
