"""Boxes as text and as JSON."""

from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from math import ceil
from typing import Any

from checker.printing import number, outward

from .pieces import Interval, Piece


def _interval(interval: Interval) -> str:
    return "[{}, {}]".format(*outward(interval))


def _rounded(value: Fraction, places: int) -> str:
    return f"{Decimal(f'{round(value * 10**places)}e-{places}'):f}"


def box_lines(piece: Piece) -> Iterator[str]:
    where = " x ".join("[{}, {}]".format(*map(number, side)) for side in (piece.x, piece.y))
    yield f"  box {piece.number}: {piece.label}, {where}"
    for c in piece.crossings:
        axis, interval = ("y", c.y) if c.side in ("left", "right") else ("x", c.x)
        yield f"      crossing      {c.side}, {axis} in {_interval(interval)}"
    if tube := piece.tube:
        places = len(str(ceil(10 / tube.half_width)))  # enough to tell the walls apart
        order, width = len(tube.centre) - 1, _rounded(tube.half_width, places)
        yield f"      tube          over {tube.over}, order {order}, half-width {width}"
        for x, y in tube.corners:
            yield f"      corner point  ({_rounded(x, places)}, {_rounded(y, places)})"
    if not any(map(any, piece.contribution.values())):
        yield "      contribution  0"
        return
    for name, interval in piece.contribution.items():
        target = name if name == "I" else f"I_{name}"
        yield f"      contribution  to {target} in {_interval(interval)}"


def _exact(numbers: tuple[Fraction, ...]) -> list[str]:
    return list(map(str, numbers))


def box_json(piece: Piece) -> dict[str, Any]:
    result: dict[str, Any] = {
        "box": piece.number,
        "label": piece.label,
        "x": _exact(piece.x),
        "y": _exact(piece.y),
        "crossings": [
            {"side": c.side, "x": _exact(c.x), "y": _exact(c.y)} for c in piece.crossings
        ],
        "contribution": {name: _exact(interval) for name, interval in piece.contribution.items()},
    }
    if tube := piece.tube:
        result["tube"] = {
            "over": tube.over,
            "span": _exact(tube.span),
            "centre": _exact(tube.centre),
            "half_width": str(tube.half_width),
            "corner_points": list(map(_exact, tube.corners)),
        }
    return result
