"""Close in on a zero of I between two levels at which its signs differ."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ..cover.outline import CELL_LIMIT, find_oval
from ..cover.oval import Accuracy, integrals
from ..exact.decimals import shortest
from ..exact.plane import Point
from ..problem.system import System

# I at a level, to within an error; 0 if that hides its sign.
Integral = Callable[[Fraction, Fraction], Fraction]


class Value(NamedTuple):
    level: Fraction
    integral: Fraction


def by_covers(system: System, around: Sequence[Point], boxes: int = CELL_LIMIT) -> Integral:
    def integral(level: Fraction, error: Fraction) -> Fraction:
        outline = find_oval(system, level, around, boxes)
        [(lo, hi)] = integrals(outline, system, [(system.f, system.g)], Accuracy(error))
        return Fraction(0) if lo <= 0 <= hi else (lo + hi) / 2

    return integral


def _secant(a: Value, b: Value) -> Fraction:
    return a.level - a.integral * (b.level - a.level) / (b.integral - a.integral)


def zero(
    integral: Integral, a: Value, b: Value, within: Callable[[Fraction], Fraction]
) -> tuple[Fraction, Fraction]:
    """A level h within about `within(h)` of a zero, and the size of I's slope there.

    This is Dekker's method. scipy's root finders stop at double precision.
    """
    previous, last, steps = a, b, [abs(b.level - a.level) * 2] * 2
    while True:
        lo, hi = sorted((a.level, b.level))
        slope, width = abs(b.integral - a.integral) / (hi - lo), within(last.level)
        if hi - lo <= width:
            return _secant(a, b), slope
        level = _secant(previous, last) if previous.integral != last.integral else hi
        if not lo < level < hi or 2 * abs(level - last.level) > steps[-2]:
            level = (lo + hi) / 2
        # A step past the zero closes the bracket from the other side.
        level = min(max(level, lo + width / 2), hi - width / 2)
        level = shortest(level - width / 16, level + width / 16)
        steps.append(abs(level - last.level))
        previous, last = last, Value(level, integral(level, slope * width / 1000))
        if not last.integral:
            return level, slope
        a, b = (last, b) if (last.integral > 0) == (a.integral > 0) else (a, last)


def estimate(integral: Integral, a: Value, b: Value) -> Fraction:
    """A zero to about six digits, both of itself and of its place between the levels."""
    span = abs(b.level - a.level)

    def within(level: Fraction) -> Fraction:
        return min(span, max(abs(level), span / 10**30)) / 10**6

    level, _ = zero(integral, a, b, within)
    return shortest(level - within(level), level + within(level))
