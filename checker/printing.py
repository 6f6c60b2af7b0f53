"""Numbers and formulas as text. Every printed enclosure contains the proved one."""

import re
from fractions import Fraction
from math import ceil, floor

from .statement import Enclosure

LISTED = 12  # more cycles are listed above the theorem, which they would push off a screen


def _decimal(units: int, places: int) -> str:
    digits = str(abs(units)).rjust(places + 1, "0")
    point = len(digits) - places
    return ("-" if units < 0 else "") + f"{digits[:point]}.{digits[point:]}".rstrip(".")


def outward(enclosure: Enclosure) -> list[str]:
    """Decimal bounds, with enough places to keep the width, nearly, and the sign."""
    lo, hi = enclosure
    smallest = min((size for size in (hi - lo, abs(lo), abs(hi)) if size), default=Fraction(100))
    places = len(str(ceil(100 / smallest))) if smallest < 100 else 0
    return [_decimal(floor(lo * 10**places), places), _decimal(ceil(hi * 10**places), places)]


def number(value: Fraction) -> str:
    """Exact: a decimal if there is one of at most 40 places, otherwise a fraction."""
    for places in range(41):
        if 10**places % value.denominator == 0:
            return _decimal(int(value * 10**places), places)
    return str(value)


def printable(text: str) -> str:
    """Text with its control characters escaped, so that it cannot drive a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def formula(text: str) -> str:
    """With ^ for powers, and no brackets round a lone number or power: 1/y, not (1)/(y)."""
    text = re.sub(r"^\((-\d+)\)/", r"\1/", text.replace("**", "^"))
    return re.sub(r"(?<!\w)\((\w+(\^\d+)?)\)", r"\1", text)
