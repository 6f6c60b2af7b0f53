"""The sign of I on one oval."""

from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction

from ...errors import CannotProve
from ...exact.decimals import level_text, rough
from ...exact.plane import Enclosure
from ...problem.latex import number
from ...problem.model import Family
from ...problem.system import System
from ..cover.outline import find_oval
from ..cover.oval import Accuracy, Cover, cover_oval

GAINS = 10**4, 10**8, 10**12, 10**12  # how much tighter each new cover of an open sign is


class Uncovered(CannotProve):
    """The oval of the family with this name, at this level, could not be covered."""

    def __init__(self, family: str, level: Fraction, reason: str) -> None:
        super().__init__(family, level, reason)
        self.family, self.level, self.reason = family, level, reason

    def __str__(self) -> str:
        return f"family {self.family!r}, h = {level_text(self.level)}: {self.reason}"


@dataclass(frozen=True)
class Integrals:
    """Enclosures of I and of the moments on one oval. `sign` is 0 if I's holds 0."""

    family: str
    level: Fraction
    integral: Enclosure
    moments: dict[tuple[int, int], Enclosure]
    sign: int
    tolerance: Fraction  # the width aimed at; only `minsize` lets an enclosure be wider

    def _ends(self) -> list[str]:
        ends = zip(self.integral, (ROUND_FLOOR, ROUND_CEILING))
        return [rough(end, 8, outward) for end, outward in ends]

    def __repr__(self) -> str:
        where = f"{self.family!r}, h = {level_text(self.level)}"
        return f"<Integrals {where}: I in [{', '.join(self._ends())}]>"

    def _repr_latex_(self) -> str:
        lo, hi = (number(Fraction(end)) for end in self._ends())
        return rf"$I\left({number(self.level)}\right) \in [{lo}, {hi}]$"


def decide(task: tuple[System, Family, Fraction, Accuracy]) -> tuple[Integrals, Cover]:
    """Cover one oval, tightening while the sign of I is open."""
    system, family, level, accuracy = task
    try:
        outline = find_oval(system, level, family.around)
        cover = cover_oval(outline, system, accuracy)
    except CannotProve as error:
        raise Uncovered(family.name, level, str(error)) from None
    asked = cover.tolerance
    for gain in GAINS:
        lo, hi = cover.integral
        if cover.sign or lo == hi:
            break
        if accuracy.order:  # at a fixed order, this about doubles the boxes
            gain = min(gain, 2 ** (accuracy.order + 1))
        try:
            tighter = replace(accuracy, tolerance=min(cover.tolerance, hi - lo) / gain)
            cover = cover_oval(outline, system, tighter)
        except CannotProve:  # past a limit: the sign stays undecided
            break
    return Integrals(family.name, level, cover.integral, cover.moments, cover.sign, asked), cover
