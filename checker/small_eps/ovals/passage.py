"""Lemma 2 again: a side with a crossing meets the level set once, and so identifies the oval."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor

from ...arithmetic.bernstein import Box
from ...statement import Segment
from ...topology.boxes import enclosure
from .certificate import Leaf


def passage(leaves: Sequence[tuple[Box, Leaf]], unit: Fraction) -> Segment:
    """A part of such a side that holds the crossing. Any would do; this one has few digits."""
    found = []
    for box, leaf in leaves:
        for crossing in leaf.arc.crossings if leaf.arc else ():
            x, _, y, _ = enclosure(box, crossing)
            upright = crossing.side in ("left", "right")
            place, side = (x, box[2:]) if upright else (y, box[:2])
            found.append(((unit * place).denominator, abs(place), place, upright, side, crossing))
    *_, place, upright, (start, end), (_, lo, hi) = min(found)
    scale = 10 ** len(str(ceil(10 / (unit * (end - start)))))
    while True:  # it ends, since the grid's points are decimals
        a, b = Fraction(floor(unit * lo * scale), scale), Fraction(ceil(unit * hi * scale), scale)
        if unit * start <= a and b <= unit * end:
            c = unit * place
            return ((c, a), (c, b)) if upright else ((a, c), (b, c))
        scale *= scale
