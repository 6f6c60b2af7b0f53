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


def interval_text(enclosure: Enclosure) -> str:
    return "[{}, {}]".format(*outward(enclosure))


def number(value: Fraction) -> str:
    """Exact: a decimal if there is one of at most 40 places, otherwise a fraction."""
    for places in range(41):
        if 10**places % value.denominator == 0:
            return _decimal(int(value * 10**places), places)
    return str(value)


def printable(text: str) -> str:
    """Text with its control characters escaped, so that it cannot drive a terminal."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def formula(text: str, variables: tuple[str, str] = ("x", "y")) -> str:
    """In the author's variables, with ^ for powers, and with 1/y for (1)/(y)."""
    text = re.sub(r"\b[xy]\b", lambda z: variables[z[0] == "y"], text.replace("**", "^"))
    text = re.sub(r"^\((-\d+)\)/", r"\1/", text)
    return re.sub(r"(?<![\w^])\((\w+|\w+\^\d+(?!\)\^))\)", r"\1", text)


def legend(variables: tuple[str, str]) -> str:
    if variables == ("x", "y"):
        return (
            "x and y are the system's first and second variable, whatever its author called them."
        )
    return "Points and rectangles give {} first, and then {}.".format(*variables)
