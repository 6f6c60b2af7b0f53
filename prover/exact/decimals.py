"""Short decimals for exact numbers."""

from decimal import Context
from fractions import Fraction
from math import ceil, floor, log10


def shortest(lo: Fraction, hi: Fraction) -> Fraction:
    """The decimal in [lo, hi] with the fewest digits, nearest to the middle."""
    if lo == hi:
        return lo
    width = hi - lo
    step = Fraction(10) ** (ceil(log10(width.numerator) - log10(width.denominator)) + 1)
    while ceil(lo / step) > floor(hi / step):
        step /= 10
    return round((lo + hi) / 2 / step) * step


def level_text(level: Fraction) -> str:
    """Exact: a decimal if there is a short one."""
    short = Context(400).divide(level.numerator, level.denominator)
    return f"{short:g}" if Fraction(short) == level else str(level)


def rounded(value: Fraction, digits: int) -> Fraction:
    """To this many significant digits; to none is 0."""
    if not digits:
        return Fraction(0)
    return Fraction(Context(digits).divide(value.numerator, value.denominator))


def rough(value: Fraction, digits: int = 12, rounding: str | None = None) -> str:
    return f"{Context(digits, rounding).divide(value.numerator, value.denominator):g}"
