"""Choose short levels in a family's range, and enclose I at many of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil, exp, floor, log, log10
from typing import TYPE_CHECKING

from .cover import Accuracy, Enclosure, Form, integrals
from .errors import CannotProve
from .outline import find_oval
from .parallel import spread
from .problem import Point
from .system import CTX, System

if TYPE_CHECKING:
    from .families import Annulus

BOX_LIMIT = 3000
ACCURACY = Accuracy(relative=Fraction(1, 10**16))
CROWDING = log(1e5)

Request = tuple[Sequence[Point], Fraction]


@dataclass(frozen=True)
class Sample:
    area: Fraction  # approximate; dividing by it keeps I from vanishing at a centre
    values: list[Enclosure]  # of I, one for each form


def shortest(lo: Fraction, hi: Fraction) -> Fraction:
    """The decimal in [lo, hi] with the fewest digits, nearest to the middle."""
    if lo == hi:
        return lo
    width = hi - lo
    step = Fraction(10) ** (ceil(log10(width.numerator) - log10(width.denominator)) + 1)
    while ceil(lo / step) > floor(hi / step):
        step /= 10
    return round((lo + hi) / 2 / step) * step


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


def _sample(task: tuple[list[System], Request]) -> Sample | None:
    systems, (around, level) = task
    system, forms = systems[0], [(s.f, s.g) for s in systems[1:]]
    area_form = [(CTX.gens()[0], CTX.constant(0))]
    shared = area_form if system.rule == "area" else []
    try:
        outline = find_oval(system, level, around, BOX_LIMIT)
        values = integrals(outline, system, forms + shared, ACCURACY)
        lo, hi = values.pop() if shared else (Fraction(0), Fraction(1))
        if (hi - lo) * 10**10 > lo:  # not known yet, or drowned by much larger moments
            [(lo, hi)] = integrals(outline, replace(system, rule="area"), area_form, ACCURACY)
    except CannotProve:
        return None
    return Sample((lo + hi) / 2, values)


def sample(
    system: System, forms: Sequence[Form], requests: Sequence[Request], jobs: int
) -> list[Sample | None]:
    """I of each form on each requested oval; None where the oval cannot be covered."""
    # Polynomials reach a worker only inside a System.
    systems = [system, *(replace(system, f=f, g=g) for f, g in forms)]
    return spread(_sample, [(systems, request) for request in requests], jobs, "samples")
