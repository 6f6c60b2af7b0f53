"""A period annulus, and short levels within its range."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise
from math import asinh, exp, log

from ...exact.decimals import rough, rounded, shortest
from ...exact.plane import Point
from ...problem.latex import number

CROWDING = log(1e5)
NARROWS = 3  # the most cuts in one family


@dataclass(frozen=True)
class Annulus:
    """The ovals `around` these points at levels between `lo` and `hi`; None is unbounded."""

    name: str
    around: tuple[Point, ...]
    lo: Fraction | None
    hi: Fraction | None
    # The singular points that tell its ovals from the other curves of their levels.
    inside: frozenset[Point] = field(default=frozenset(), compare=False, repr=False)
    outside: frozenset[Point] = field(default=frozenset(), compare=False, repr=False)

    def __repr__(self) -> str:
        return f"<Annulus {self.name!r}: {self.range_text()}>"

    def _repr_latex_(self) -> str:
        ends = zip((self.lo, self.hi), (r"-\infty", r"\infty"))
        lo, hi = (far if end is None else number(rounded(end, 6)) for end, far in ends)
        return f"${lo} < h < {hi}$"

    def range_text(self) -> str:
        lo = "-inf" if self.lo is None else rough(self.lo, 6)
        return f"{lo} < h < {'inf' if self.hi is None else rough(self.hi, 6)}"

    def room(self, level: Fraction) -> Fraction:
        """The distance from a level to the nearer end; 0 outside the range."""
        gaps = [s * (end - level) for s, end in ((-1, self.lo), (1, self.hi)) if end is not None]
        return max(min(gaps, default=1 + abs(level)), Fraction(0))


def stretches(annulus: Annulus, narrows: Sequence[tuple[Fraction, Fraction]]) -> list[Annulus]:
    """The range cut where H is most nearly critical, so that levels crowd there too."""
    sharp = sorted(
        (width / room, h) for h, width in narrows if (room := annulus.room(h)) > 30 * width
    )
    cuts = [annulus.lo, *sorted(h for _, h in sharp[:NARROWS]), annulus.hi]
    return [replace(annulus, lo=lo, hi=hi) for lo, hi in pairwise(cuts)]


def _unit(annulus: Annulus) -> Fraction:
    """What stands for the length of an unbounded range."""
    return max(abs(annulus.lo or annulus.hi or Fraction(0)), Fraction(1))


def level_of(annulus: Annulus, place: float) -> Fraction:
    """The level at a place on a scale that is logarithmic toward both ends."""
    lo, hi, ratio = annulus.lo, annulus.hi, Fraction(exp(place))
    if lo is None:
        return ratio - 1 / ratio if hi is None else hi - _unit(annulus) / ratio
    return lo + _unit(annulus) * ratio if hi is None else (lo + hi * ratio) / (1 + ratio)


def level_at(annulus: Annulus, place: float, slack: float) -> Fraction:
    """A short level within `slack` of a place."""
    return shortest(level_of(annulus, place - slack), level_of(annulus, place + slack))


def place_of(annulus: Annulus, level: Fraction) -> float:
    """The inverse of `level_of`."""
    lo, hi = annulus.lo, annulus.hi
    if lo is None and hi is None:
        return asinh(level / 2)
    above = _unit(annulus) if lo is None else level - lo
    return log(above / (_unit(annulus) if hi is None else hi - level))


def crowded_places(annulus: Annulus, count: int) -> list[float]:
    """Places that reach to 1e-5 of the range from each end, or to 1e3 toward an open end."""
    start, stop = (log(1e3) if end is None else CROWDING for end in (annulus.lo, annulus.hi))
    return [k * (start + stop) / (count - 1) - start for k in range(count)]


def crowded_levels(annulus: Annulus, count: int) -> list[Fraction]:
    if count == 1:
        return [level_at(annulus, 0, 0.5)]
    places = crowded_places(annulus, count)
    return [level_at(annulus, place, min((places[1] - places[0]) / 8, 0.1)) for place in places]


def even_levels(annulus: Annulus, count: int) -> list[Fraction]:
    """Levels about evenly spaced. An unbounded range is cut off."""
    lo, hi, length = annulus.lo, annulus.hi, 4 * _unit(annulus)
    if lo is None:
        lo = -length / 2 if hi is None else hi - length
    step = (length if hi is None else hi - lo) / (count + 1)
    middles = (lo + k * step for k in range(1, count + 1))
    return [shortest(middle - step / 10, middle + step / 10) for middle in middles]
