"""A `RangeTheorem` as text and as JSON. Every printed rectangle contains the proved one."""

from collections.abc import Iterator
from typing import Any

from ...display import counted
from ...printing import legend, number, printable
from ..report import crossing, equations, rectangle_text, system_json, system_name
from .statement import RangeTheorem, RingResult


def _ring(ring: RingResult) -> dict[str, Any]:
    return {
        "stability": ring.stability,
        "bounds": [*map(str, ring.bounds)],
        "patches": ring.patches,
    }


def as_json(theorem: RangeTheorem) -> dict[str, Any]:
    name, start, end = theorem.range
    return {
        "verdict": "verified",
        "system": system_json(theorem),
        "range": {"name": name, "from": str(start), "to": str(end)},
        "limit_cycles": theorem.limit_cycles,
        "closed_orbits": theorem.limit_cycles,
        "cycles": list(map(_ring, theorem.cycles)),
        "pieces": [
            {"from": str(piece.start), "to": str(piece.end), "rings": list(map(_ring, piece.rings))}
            for piece in theorem.pieces
        ],
    }


def _ring_line(ring: RingResult) -> str:
    return f"    {ring.stability:<10}  within {rectangle_text(ring.bounds)}"


def _lines(theorem: RangeTheorem) -> Iterator[str]:
    """The theorem comes last, so that it is what stays on the screen."""
    name, start, end = theorem.range
    yield "On each piece of the range, each cycle lies between two closed curves that move with it."
    for k, piece in enumerate(theorem.pieces):
        yield f"Piece {k}, {name} from {number(piece.start)} to {number(piece.end)}:"
        yield from map(_ring_line, piece.rings)
    yield legend(theorem.variables)
    yield ""
    yield (
        f"Theorem. For every {name} with {number(start)} <= {name} <= {number(end)}, "
        f"the {system_name(theorem)}"
    )
    yield from equations(theorem)
    yield f"has at least {counted(theorem.limit_cycles, 'limit cycle')}:"
    yield from map(_ring_line, theorem.cycles)
    yield from crossing(theorem)


def as_text(theorem: RangeTheorem) -> str:
    return "\n".join(map(printable, _lines(theorem)))


def as_repr(theorem: RangeTheorem) -> str:
    name, start, end = theorem.range
    count = counted(theorem.limit_cycles, "limit cycle")
    return f"at least {count} for every {name} from {start} to {end}"


def as_latex(theorem: RangeTheorem) -> None:
    return None
