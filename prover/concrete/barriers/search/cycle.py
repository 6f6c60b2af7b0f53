"""Where a cycle meets a ray, numerically."""

from contextlib import suppress
from fractions import Fraction
from math import ceil, floor, log2, log10
from typing import NamedTuple

import numpy as np

from ....exact.plane import Point
from ....exact.secant import Bracket, Reading
from ....flow.orbit import rotation
from ....flow.returns import DOUBLE, Lap, ReturnRay, Unfinished

LAPS = 70  # enough to halve a bracket down to the last digit of a double
JUMP = 1e-4  # a displacement this large, as a share of the distance, is no zero
SHAKE = 1e-14  # a rotation that disturbs an orbit more than the rounding of its field does
DOUBT = 4  # times an estimated error, which the last digit shown must exceed
LEAST_DIGITS = 3  # of a period that is worth showing


def _place(error: Fraction) -> Fraction:
    """That of the last digit that an error leaves right."""
    return Fraction(10) ** ceil(log10(DOUBT * error.numerator) - log10(error.denominator))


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
    period: float | None  # of that field, in the digits that are right, if there are enough
    meets_pole: bool  # and so is no cycle
    switches: int  # how often it passes one
    slides: bool  # along one

    def point(self) -> Point:
        """With no digits that its error leaves open."""
        x, y = (z + self.s * u for z, u in zip(self.origin, self.direction))
        x, y = (
            round(z / (place := _place(self.error * abs(u)))) * place if self.error * u else z
            for z, u in zip((x, y), self.direction)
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
    bracket, whole = Bracket(below, hi), abs(hi - below.at)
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
                after, error = s, whole if lap.blurred else error
            if abs(after - s) <= width:
                return Root(after, error, lap, slope) if abs(lap.displacement) < JUMP else None
            s = _rounded(after, bits)
    return None


def _period(ray: ReturnRay, lap: Lap, aside: Fraction) -> float | None:
    """In the digits that it shares with a lap from a start `aside`, of a field that is shaken.

    The displacement's noise does not tell: near a saddle, an error that the lap later forgets may
    change its time by any amount.
    """
    width, height = lap.sizes()
    shaken = rotation(SHAKE, np.diag([width / height, 1]))
    try:
        other = ray.lap(aside, lap.time, DOUBLE, shaken, both=lap.two_sided)
    except Unfinished:
        return None
    if not other or other.signature != lap.signature or not (period := abs(lap.elapsed())):
        return None
    place = _place(abs(abs(other.elapsed()) - period) + period * Fraction(SHAKE))
    # Below a million a number is printed in full, where zeros would stand for the lost digits.
    if place * 10 ** (LEAST_DIGITS - 1) > period or 1 < place < period < 10**6:
        return None
    return float(round(period / place) * place)


def sight(ray: ReturnRay, found: Root, time: int, lo: Fraction, hi: Fraction) -> Sighting:
    """What `root` found, as a cycle of the field as it was given."""
    s, error, lap, _ = found
    bits, signature, area = lap.bits, lap.signature, abs(lap.area())
    if bits > DOUBLE:  # such laps are dear, so the last one started further from the cycle
        with suppress(Unfinished):
            lap = ray.lap(s, time, both=lap.two_sided) or lap
    place = ray.origin, ray.direction, s, error, lo, hi
    given = time * lap.elapsed() > 0, _period(ray, lap, s + 2 * error), lap.meets_pole()
    return Sighting(*place, time, bits, signature, area, *given, lap.switches, lap.slides)
