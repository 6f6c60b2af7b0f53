"""Close in on a zero of I between two levels at which its signs differ."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from ...exact.decimals import shortest
from ...exact.plane import Point
from ...exact.secant import Reading, zero
from ...problem.system import System
from ..cover.outline import CELL_LIMIT, find_oval
from ..cover.oval import Accuracy, integrals

# I at a level, to within an error; 0 if that hides its sign.
Integral = Callable[[Fraction, Fraction], Fraction]


def by_covers(system: System, around: Sequence[Point], boxes: int = CELL_LIMIT) -> Integral:
    def integral(level: Fraction, error: Fraction) -> Fraction:
        outline = find_oval(system, level, around, boxes)
        [(lo, hi)] = integrals(outline, system, [(system.f, system.g)], Accuracy(error))
        return Fraction(0) if lo <= 0 <= hi else (lo + hi) / 2

    return integral


def estimate(integral: Integral, a: Reading, b: Reading) -> Fraction:
    """A zero to about six digits, both of itself and of its place between the levels."""
    span = abs(b.at - a.at)

    def within(level: Fraction) -> Fraction:
        return min(span, max(abs(level), span / 10**30)) / 10**6

    level, _ = zero(integral, a, b, within)
    return shortest(level - within(level), level + within(level))
