"""Where a cycle meets a ray, numerically."""

from contextlib import suppress
from fractions import Fraction
from math import floor, log2
from typing import NamedTuple

from ...exact.decimals import shortest
from ...exact.plane import Point
from .ray import Lap, ReturnRay, Unfinished

JUMP = 1e-4  # a gap this large, as a share of the distance, is no zero


class Sighting(NamedTuple):
    """A cycle near the point `s` of a ray. From `lo` to `hi` there seems to be no other."""

    origin: Point
    direction: Point
    s: Fraction
    error: Fraction  # an estimate
    lo: Fraction
    hi: Fraction
    time: int  # the direction in which it attracts
    bits: int
    signature: frozenset[int]
    area: float

    def point(self) -> Point:
        """With no digits that its error leaves open."""
        x, y = (
            shortest(*sorted(z + (self.s + error) * u for error in (-self.error, self.error)))
            for z, u in zip(self.origin, self.direction)
        )
        return x, y


def _rounded(s: Fraction, bits: int) -> Fraction:
    unit = Fraction(2) ** (floor(log2(s)) + 1 - bits)
    return round(s / unit) * unit


def root(
    ray: ReturnRay,
    below: tuple[Fraction, float],
    s: Fraction,
    hi: Fraction,
    bits: int,
    width: Fraction,
) -> tuple[Fraction, Fraction, Lap] | None:
    """A zero of the gap to within `width` or the noise, its error, and a lap from near it.

    `below` is a point with its gap, `s` a first guess, and at `hi` the gap has the other sign.
    None if the gap only jumps from one sign to the other.
    """
    (lo, inner_gap), (old, old_gap) = below, below
    time = 1 if inner_gap > 0 else -1  # in which the cycle attracts
    with suppress(Unfinished):
        for _ in range(60 + bits // 20):
            if not (lap := ray.either_lap(s, time, bits)):
                break
            lo, hi = (s, hi) if lap.gap * time > 0 else (lo, s)
            after, error = (lo + hi) / 2, (hi - lo) / 2
            if lap.gap != old_gap:
                run = (s - old) / Fraction(lap.gap - old_gap)
                secant = s - run * Fraction(lap.gap)
                if lo <= secant <= hi:
                    after, error = secant, abs(secant - s) + abs(run * Fraction(lap.noise))
            if not lap.sign:
                after = s
            if abs(after - s) <= width:
                return (after, error, lap) if abs(lap.gap) < JUMP else None
            old, old_gap, s = s, lap.gap, _rounded(after, bits)
    return None
