"""A period annulus, and short levels within its range."""

from dataclasses import dataclass
from fractions import Fraction
from math import exp, log

from ..exact.decimals import shortest
from ..exact.plane import Point


@dataclass(frozen=True)
class Annulus:
    """The ovals `around` these points at levels between `lo` and `hi`; None is unbounded."""

    name: str
    around: tuple[Point, ...]
    lo: Fraction | None
    hi: Fraction | None


CROWDING = log(1e5)


def _unit(annulus: "Annulus") -> Fraction:
    """What stands for the length of an unbounded range."""
    return max(abs(annulus.lo or annulus.hi or Fraction(0)), Fraction(1))


def level_at(annulus: "Annulus", place: float, slack: float) -> Fraction:
    """A short level within `slack` of a place on a scale that is logarithmic toward both ends."""
    lo, hi = annulus.lo, annulus.hi

    def level(t: float) -> Fraction:
        ratio = Fraction(exp(t))
        if lo is None:
            return ratio - 1 / ratio if hi is None else hi - _unit(annulus) / ratio
        return lo + _unit(annulus) * ratio if hi is None else (lo + hi * ratio) / (1 + ratio)

    return shortest(level(place - slack), level(place + slack))


def crowded_levels(annulus: "Annulus", count: int) -> list[Fraction]:
    """Levels that crowd geometrically to 1e-5 of each end, or reach 1e3 toward an open end."""
    start, stop = (log(1e3) if end is None else CROWDING for end in (annulus.lo, annulus.hi))
    if count == 1:
        return [level_at(annulus, 0, 0.5)]
    step = (start + stop) / (count - 1)
    return [level_at(annulus, k * step - start, min(step / 8, 0.1)) for k in range(count)]


def even_levels(annulus: "Annulus", count: int) -> list[Fraction]:
    """Levels about evenly spaced. An unbounded range is cut off."""
    lo, hi, length = annulus.lo, annulus.hi, 4 * _unit(annulus)
    if lo is None:
        lo = -length / 2 if hi is None else hi - length
    step = (length if hi is None else hi - lo) / (count + 1)
    middles = (lo + k * step for k in range(1, count + 1))
    return [shortest(middle - step / 10, middle + step / 10) for middle in middles]
