"""The crossing cover of docs/format-piecewise.md, which shows that closed orbits are isolated."""

from collections.abc import Sequence
from typing import Any

from flint import fmpz

from ....errors import CannotProve
from ....exact.bernstein import FINE, Box, Matrix, bits_of
from ....exact.field import Field
from ....topology.critical import Contour, Parted, critical_cover
from ...referee import Referee
from .barrier import Barrier, rings

SEARCH = 100, 3000  # the depth and the boxes that are spent on clearing a box within a ring


class _Crossing:
    """An `Examiner` for which the boxes that are crossed count as regular."""

    def __init__(self, referee: Referee, root: Sequence[int]) -> None:
        self._referee, self._sizes = referee, (root[1] - root[0], root[3] - root[2])

    def examine(self, box: Box) -> tuple[tuple[int, int] | None, list[Matrix]]:
        bits = bits_of(*box)
        if self._referee.crossed([c >> FINE - bits for c in box], bits):
            return (1, 0), []
        width, height = (box[1] - box[0]) * self._sizes[1], (box[3] - box[2]) * self._sizes[0]
        return None, [[[fmpz(0), fmpz(height)], [fmpz(width), fmpz(width + height)]]]


def crossing_cover(
    field: Field, barriers: Sequence[Barrier], precision: int
) -> tuple[dict[str, Any], list[int]]:
    """The key `crossing`, if it shows anything, and those `rings` that it shows to be crossed."""
    hoped = [k for k in rings(barriers) if barriers[k].crosses and barriers[k + 1].crosses]
    while hoped:
        listed = sorted({*hoped, *(k + 1 for k in hoped)})
        # The barriers of rings that adjoin make one group, which is named by its first.
        groups = [next(n for n in range(k, -1, -1) if n - 1 not in hoped) for k in listed]
        contours = [Contour(group, barriers[k]) for group, k in zip(groups, listed)]
        examiner = _Crossing(Referee(field, precision), barriers[listed[-1]].root)
        try:
            cover, found = critical_cover(examiner, contours, SEARCH)
        except Parted as parted:
            hoped.remove(listed[parted.first])
            continue
        except CannotProve:
            break
        cover["tree"] = [
            {"label": "crossing"} if isinstance(node, dict) and "direction" in node else node
            for node in cover["tree"]
        ]
        signatures = dict(zip(listed, found))
        shown = [k for k in rings(barriers) if signatures.get(k, k) == signatures.get(k + 1)]
        return {"crossing": {"cover": cover, "barriers": listed}}, shown
    return {}, []
