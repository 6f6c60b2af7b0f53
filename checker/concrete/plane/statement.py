"""What a verified certificate of the plane states. Only `rules.verify` makes a theorem of it."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ...statement import Enclosure
from ..periods.statement import PeriodTheorem

Side = tuple[Fraction | None, Fraction | None]


class Region(NamedTuple):
    """An open rectangle. An end that is None is at infinity."""

    x: Side
    y: Side

    def holds(self, box: Sequence[Enclosure]) -> bool:
        """Whether a closed box, which is a range of x and one of y, lies in it."""
        sides = zip(self, box, strict=True)
        return all((lo is None or lo < a) and (hi is None or b < hi) for (lo, hi), (a, b) in sides)

    def misses(self, box: Sequence[Enclosure]) -> bool:
        sides = zip(self, box, strict=True)
        return any(
            (lo is not None and b <= lo) or (hi is not None and hi <= a)
            for (lo, hi), (a, b) in sides
        )

    @property
    def whole(self) -> bool:
        """Whether it is the plane."""
        return self.x == self.y == (None, None)

    @property
    def bounded(self) -> bool:
        return None not in (*self.x, *self.y)


@dataclass(frozen=True, repr=False, kw_only=True)
class PlaneTheorem(PeriodTheorem):
    """The `cycles`, of which there may be none, are all the closed orbits in the `region`."""

    rule = "plane"
    region: Region
