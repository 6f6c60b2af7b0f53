"""Where a cycle meets a ray, numerically."""

from contextlib import suppress
from fractions import Fraction
from math import floor, log2
from typing import NamedTuple

from ....exact.decimals import shortest
from ....exact.plane import Point
from ....exact.secant import Bracket, Reading
from ....flow.returns import DOUBLE, Lap, ReturnRay, Unfinished

LAPS = 70  # enough to halve a bracket down to the last digit of a double
JUMP = 1e-4  # a displacement this large, as a share of the distance, is no zero


class Sighting(NamedTuple):
    """A cycle near the point `s` of a ray. From `lo` to `hi` there seems to be no other."""

    origin: Point
    direction: Point
    s: Fraction
    error: Fraction  # an estimate
    lo: Fraction
    hi: Fraction
    time: int  # the direction in which it attracts under (X, Y)
    bits: int
    signature: frozenset[int]
    area: float
    attracts: bool  # under the field as it was given
    period: float | None  # of that field; None if the orbit meets a pole, and so is no cycle
    switches: int  # how often it passes one
    slides: bool  # along one

    def point(self) -> Point:
        """With no digits that its error leaves open."""
        x, y = (
            shortest(*sorted(z + (self.s + error) * u for error in (-self.error, self.error)))
            for z, u in zip(self.origin, self.direction)
        )
        return x, y


class Root(NamedTuple):
    """A zero of the displacement, with a lap from near it, and the last secant's slope or 0."""

    s: Fraction
    error: Fraction
    lap: Lap
    slope: Fraction


def _rounded(s: Fraction, bits: int) -> Fraction:
    unit = Fraction(2) ** (floor(log2(s)) + 1 - bits)
    return round(s / unit) * unit


def root(
    ray: ReturnRay,
    below: Reading,
    s: Fraction,
    hi: Fraction,
    bits: int,
    width: Fraction,
) -> Root | None:
    """A zero of the displacement to within `width` or the noise.

    `below` is a point with its displacement, which has the other sign at `hi`. `s` is a guess.
    None if the displacement only jumps from one sign to the other.
    """
    bracket = Bracket(below, hi)
    time = 1 if below.value > 0 else -1  # in which the cycle attracts
    with suppress(Unfinished):
        for _ in range(LAPS):
            if not (lap := ray.either_lap(s, time, bits)):
                break
            bracket.record(s, lap.fine_displacement)
            if (after := bracket.secant()) is None:
                after, error, slope = bracket.propose(), bracket.width / 2, Fraction(0)
            else:
                (a, u), (b, v) = bracket.previous, bracket.last
                slope = (v - u) / (b - a)
                error = abs(after - s) + abs(Fraction(lap.noise) / slope)
            if not lap.sign:
                after = s
            if abs(after - s) <= width:
                return Root(after, error, lap, slope) if abs(lap.displacement) < JUMP else None
            s = _rounded(after, bits)
    return None


def sight(ray: ReturnRay, found: Root, time: int, lo: Fraction, hi: Fraction) -> Sighting:
    """What `root` found, as a cycle of the field as it was given."""
    s, error, lap, _ = found
    bits, signature, area = lap.bits, lap.signature, abs(lap.area())
    if bits > DOUBLE:  # such laps are dear, so the last one started further from the cycle
        with suppress(Unfinished):
            lap = ray.lap(s, time) or lap
    signed, doubt = lap.elapsed(), min(error / s, Fraction(1, 100))
    period = float(shortest(abs(signed) * (1 - doubt), abs(signed) * (1 + doubt)))
    place = ray.origin, ray.direction, s, error, lo, hi
    given = time * signed > 0, None if lap.meets_pole() else period
    return Sighting(*place, time, bits, signature, area, *given, lap.switches, lap.slides)
