"""Lemma 2: the level set meets an `on` or `fail` box in exactly one arc."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

from ...arithmetic.bernstein import Box, GridPolynomial, transposed
from ...arithmetic.exact import sign
from ...errors import require
from ...topology.boxes import Arc, Crossing, enclosure


def _variations(coefficients: Sequence[int]) -> int:
    return sum(a != b for a, b in pairwise(c > 0 for c in coefficients if c))


def sign_change(sign_at: Callable[[int, int], int], box: Box, crossing: Crossing) -> None:
    """A crossing's enclosure is a part of its side, with opposite signs at its ends."""
    side, (x0, x1, y0, y1) = crossing.side, enclosure(box, crossing)
    within = box.x0 <= x0 <= x1 <= box.x1 and box.y0 <= y0 <= y1 <= box.y1
    require(within, "crossing", f"the enclosure is not a part of the {side} side")
    changes = sign_at(x0, y0) * sign_at(x1, y1) < 0
    require(changes, "crossing", f"no sign change across the enclosure on the {side} side")


def one_arc(level: GridPolynomial, box: Box, arc: Arc) -> int:
    """Return the sign that the level polynomial has below the arc (left of it, if over y)."""
    b = level.bernstein(box)
    columns = transposed(b)
    lines = b if arc.over == "x" else columns
    steps = {sign(after - before) for line in lines for before, after in pairwise(line)}
    require(steps in ({1}, {-1}), "one arc", f"the level set need not be a graph over {arc.over}")
    require(all((b[0][0], b[0][-1], b[-1][0], b[-1][-1])), "one arc", "a corner is on the curve")
    sides = {"left": b[0], "right": b[-1], "bottom": columns[0], "top": columns[-1]}
    for crossing in arc.crossings:
        side = crossing.side
        require(_variations(sides[side]) == 1, "crossing", f"the {side} side needs one root")
        sign_change(level.sign_at, box, crossing)
    for side in sorted(sides.keys() - {crossing.side for crossing in arc.crossings}):
        require(not _variations(sides[side]), "Condition 3", f"the curve may meet the {side} side")
    return -steps.pop()


class Frame(NamedTuple):
    """An arc's box with x and y swapped if need be, so that the arc is a graph over x."""

    swapped: bool
    box: Box
    s: int  # [s, t] is the span of the two crossings
    t: int
    strips: int  # the total width in x of the crossings' enclosures
    inside_below: bool
    left_inside: bool  # whether the lower left corner is inside the oval
    right_inside: bool  # the lower right one


def frame(box: Box, arc: Arc, corner_inside: bool, inside_below: bool) -> Frame:
    swapped = arc.over == "y"
    ends = [enclosure(box, crossing) for crossing in arc.crossings]
    if swapped:
        box, *ends = (Box(b.y0, b.y1, b.x0, b.x1) for b in (box, *ends))
    cuts_bottom = any(c.side == ("left" if swapped else "bottom") for c in arc.crossings)
    s, t = min(end.x0 for end in ends), max(end.x1 for end in ends)
    strips = sum(end.x1 - end.x0 for end in ends)
    return Frame(
        swapped, box, s, t, strips, inside_below, corner_inside, corner_inside != cuts_bottom
    )
