"""Close in on a zero by Dekker's method: secant steps, and bisection where they gain too little.

The numbers are exact, since scipy's root finders stop at double precision.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from .decimals import shortest

COARSEST = Fraction(1, 10**12)  # error of a value, as a share of its change over the first bracket


class Reading(NamedTuple):
    at: Fraction
    value: Fraction


def _chord(a: Reading, b: Reading) -> Fraction:
    """The zero of the line through two readings."""
    return a.at - a.value * (b.at - a.at) / (b.value - a.value)


class Bracket:
    """A zero lies between `near`, where the function has the sign of `start`, and `far`.

    The caller asks `propose` for a point, may round it, evaluates the function there, and calls
    `record`. When to stop is the caller's to say.
    """

    def __init__(self, start: Reading, far: Fraction) -> None:
        self.near, self.far, self._positive = start.at, far, start.value > 0
        self.previous = self.last = start
        self._steps = [2 * self.width] * 2

    @property
    def width(self) -> Fraction:
        return abs(self.far - self.near)

    def record(self, at: Fraction, value: Fraction | None) -> None:
        """A point without a value is taken to lie beyond the zero."""
        if value and (value > 0) == self._positive:
            self.near = at
        else:
            self.far = at
        if value is not None:
            self._steps = [self._steps[1], abs(at - self.last.at)]
            self.previous, self.last = self.last, Reading(at, value)

    def secant(self) -> Fraction | None:
        """The secant's zero, if it is in the bracket and the steps are shrinking fast enough."""
        if self.previous.value == self.last.value:
            return None
        (lo, hi), at = sorted((self.near, self.far)), _chord(self.previous, self.last)
        return at if lo <= at <= hi and 2 * abs(at - self.last.at) <= self._steps[0] else None

    def propose(self, margin: Fraction = Fraction(0)) -> Fraction:
        """The next point. A `margin` from the ends takes it past a zero that is that close."""
        lo, hi = sorted((self.near, self.far))
        if (at := self.secant()) is None or 2 * margin >= hi - lo:
            return (lo + hi) / 2
        return min(max(at, lo + margin), hi - margin)


def _settled(readings: Sequence[Reading], at: Fraction, error: Fraction) -> bool:
    """Whether three readings lie so nearly on a line that its zero `at` is within the error."""
    if len(readings) < 3:
        return False
    a, b, c = readings[-3:]
    before, after = (b.value - a.value) / (b.at - a.at), (c.value - b.value) / (c.at - b.at)
    bend = abs((after - before) / (c.at - a.at) / after)
    return 10 * abs(after - before) < abs(after) and bend * abs((at - b.at) * (at - c.at)) < error


def zero(
    function: Callable[[Fraction, Fraction], Fraction],
    a: Reading,
    b: Reading,
    within: Callable[[Fraction], Fraction],
) -> tuple[Fraction, Fraction]:
    """A point t within about `within(t)` of a zero between two readings, and |slope| there.

    `function` takes a point and the error allowed in its value. It gives 0 if that hides the sign.
    """
    bracket, ends = Bracket(a, b.at), {a.value > 0: a, b.value > 0: b}
    span, readings = bracket.width, list[Reading]()
    bracket.record(*b)
    while True:
        below, above, before, last = ends[False], ends[True], bracket.previous, bracket.last
        slope, width = (above.value - below.value) / bracket.width, within(last.at)
        if bracket.width <= width:
            return _chord(below, above), slope
        if (at := bracket.secant()) is not None and _settled(readings, at, width / 8):
            return at, abs((last.value - before.value) / (last.at - before.at))
        at = bracket.propose(width / 2)
        at = shortest(at - width / 16, at + width / 16)
        # A value serves the next two steps, which end within about the fourth power of this one.
        finest = width / 1000
        error = max(finest, span * min(abs((at - last.at) / span) ** 5, COARSEST))
        value = function(at, slope * error)
        if not value and error > finest:
            value = function(at, slope * finest)
        if not value:
            return at, slope
        bracket.record(at, value)
        ends[value > 0] = bracket.last
        readings.append(bracket.last)
