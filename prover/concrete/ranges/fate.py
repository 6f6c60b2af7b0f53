"""What seems to become of a cycle where it is lost. A cause is named only on its own evidence."""

from math import log
from typing import NamedTuple

from ..text import point_text
from .branch import FINEST, Branch
from .station import STIFFEST

FARTHER = 1000  # times the gap at which a power law shows; a logarithm needs that much
SPREADING = 3  # what a canard's `expansion` gains over so wide a gap; it goes as its logarithm


class Fate(NamedTuple):
    """The `text` is a clause about the cycle."""

    text: str
    margin: float  # a proof is quick up to this share of the parameter's scale from there


def fate(branch: Branch, upward: bool, piecewise: bool) -> Fate:
    *others, last = branch.stations[:: 1 if upward else -1]
    cycle = f"the {last.stability} cycle"
    # Far enough back for the change to show, and near enough for it to follow one power law.
    gaps = [(float(abs(s.value - last.value)), s) for s in others]
    least = max(1e-7 * gaps[0][0], float(1000 * FINEST * abs(last.value))) if gaps else 0
    early = [(gap, s) for gap, s in gaps if gap > least][-3:] or gaps[:3]
    first, oldest = (early[0][1], others[0]) if others else (last, last)
    far = next((s for gap, s in reversed(gaps) if gap > FARTHER * least), oldest)
    stiff, slows = last.steps > STIFFEST / 2, last.pace < far.pace / 5 and last.period > far.period
    if last.denominator < (oldest if stiff else first).denominator / 30:
        return Fate(f"the denominator tends to 0 on {cycle}", 1e-2)
    if stiff:
        return Fate(f"{cycle} becomes too stiff to follow", 3e-2)
    if last.expansion > far.expansion + SPREADING and not slows and last.size < 30 * far.size:
        return Fate(f"{cycle} changes too quickly to follow, as in a canard explosion", 3e-4)
    if last.size < first.size / 5:
        place = point_text((round(last.centre[0], 6), round(last.centre[1], 6)), 4)
        hopf = ", as at a Hopf point" * (last.period < 2 * first.period)
        return Fate(
            f"{cycle} shrinks to the equilibrium near {place}{hopf}", 3e-3 if piecewise else 1e-6
        )
    if last.size > first.size * 3:
        return Fate(f"{cycle} grows without bound", 1e-2)
    if slows:
        loop = ", as at a saddle loop" * (
            last.period < 5 * far.period
        )  # which grows as a logarithm
        return Fate(f"{cycle} runs into an equilibrium{loop}", 3e-4)
    if early[1:] and last.exponent > max(first.exponent / 5, -1):
        (wide, a), (narrow, b) = early[0], early[-1]
        if piecewise:  # a switch brings other power laws
            return Fate(f"{cycle} grows weak, as at a fold or where it touches a switch", 3e-3)
        if log(a.exponent / b.exponent) < 0.75 * log(wide / narrow):  # at a fold, as a square root
            return Fate(f"{cycle} meets another, and both vanish, as at a fold", 3e-8)
        return Fate(f"{cycle} grows weak, as where all orbits near it are closed", 1e-6)
    if piecewise:
        return Fate(f"{cycle} touches a switch, starts to slide, or changes too quickly", 3e-3)
    return Fate(f"{cycle} could be followed no further", 3e-4)
