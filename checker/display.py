"""Short forms for reprs and notebooks. A shortened enclosure contains the proved one."""

import re
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction

# Unicode's identifiers would not do: some are invisible, and some look exactly like x.
SYMBOL = re.compile("[A-Za-z_Α-Ρα-ωΣ-Ω][0-9A-Za-z_Α-Ρα-ωΣ-Ω]*")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def context(digits: int, rounding: str) -> Context:
    """With every setting given, since `Context` would take the others from the caller."""
    return Context(digits, rounding, MIN_EMIN, MAX_EMAX, capitals=1, clamp=0, flags=[], traps=[])


def brief(enclosure: tuple[Fraction, Fraction]) -> str:
    """Rounded outward to 8 digits."""
    ends = zip(enclosure, (ROUND_FLOOR, ROUND_CEILING))
    return "[{:g}, {:g}]".format(
        *(context(8, way).divide(*z.as_integer_ratio()) for z, way in ends)
    )


def latex(text: str) -> str:
    """Of a polynomial, a quotient of two, a fraction or a `brief` enclosure."""
    text = re.sub(r"\*\*(\d+)", r"^{\1}", text).replace("*", " ")
    text = re.sub(r"^\((.*)\)/\((.*)\)$", r"\\frac{\1}{\2}", text)
    text = re.sub(r"e\+?(-?\d+)", r" \\cdot 10^{\1}", text)
    return re.sub(r"(\d+)/(\d+)", r"\\tfrac{\1}{\2}", text)
