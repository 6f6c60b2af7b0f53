"""Short decimals for exact numbers."""

from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_EVEN, Context
from fractions import Fraction
from math import ceil, log10


def context(digits: int, rounding: str = ROUND_HALF_EVEN) -> Context:
    """With every setting given, since `Context` would take the others from the caller."""
    return Context(digits, rounding, MIN_EMIN, MAX_EMAX, capitals=1, clamp=0, flags=[], traps=[])


def shortest(lo: Fraction, hi: Fraction) -> Fraction:
    """The decimal in [lo, hi] with the fewest digits, nearest to the middle."""
    if lo == hi:
        return lo
    # In integers over one denominator, since fractions would be reduced at every step.
    (a, p), (b, q) = lo.as_integer_ratio(), hi.as_integer_ratio()
    a, b, unit = a * q, b * p, p * q
    power = ceil(log10(b - a) - log10(unit)) + 1
    if power < 0:
        a, b = a * 10**-power, b * 10**-power
    else:
        unit *= 10**power
    while -(-a // unit) > b // unit:
        a, b, power = 10 * a, 10 * b, power - 1
    count, rest = divmod(a + b, 2 * unit)
    count += rest > unit or (rest == unit and count % 2 == 1)  # a tie goes to the even one
    return Fraction(count * 10**power) if power >= 0 else Fraction(count, 10**-power)


def level_text(level: Fraction) -> str:
    """Exact: a decimal if there is a short one."""
    short = context(400).divide(level.numerator, level.denominator)
    return f"{short:g}" if Fraction(short) == level else str(level)


def rounded(value: Fraction, digits: int) -> Fraction:
    """To this many significant digits; to none is 0."""
    if not digits:
        return Fraction(0)
    return Fraction(context(digits).divide(value.numerator, value.denominator))


def rough(value: Fraction, digits: int = 12, rounding: str = ROUND_HALF_EVEN) -> str:
    return f"{context(digits, rounding).divide(value.numerator, value.denominator):g}"
