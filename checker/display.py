"""Short forms for reprs and notebooks. A shortened enclosure contains the proved one."""

import re
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from itertools import accumulate

from .variables import FUNCTIONS, SYMBOL

_WORDS = {"eps": r"\varepsilon", "pi": r"\pi"} | {f: rf"\operatorname{{{f}}}" for f in FUNCTIONS}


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


def symbol(name: str) -> str:
    """A longer name stays text: as LaTeX, e1 would be a power of ten, and xy a product."""
    return name if re.fullmatch("[A-Za-z]", name) else rf"\mathtt{{{name}}}".replace("_", r"\_")


def _exponents(text: str) -> str:
    """With ^{…} for each **(…), the last first."""
    while (start := text.rfind("**(")) >= 0:
        depths = accumulate((c == "(") - (c == ")") for c in text[start + 2 :])
        end = start + 2 + next(k for k, depth in enumerate(depths) if not depth)
        text = f"{text[:start]}^{{{text[start + 3 : end]}}}{text[end + 1 :]}"
    return re.sub(r"\*\*(\d+)", r"^{\1}", text)


def latex(text: str, variables: tuple[str, str] = ("x", "y")) -> str:
    """Of a formula in x and y, a fraction or a `brief` enclosure."""
    words = _WORDS | dict(zip("xy", map(symbol, variables)))
    text = re.sub(rf"\b{SYMBOL.pattern}", lambda name: words.get(name[0]) or symbol(name[0]), text)
    text = _exponents(text)
    text = re.sub(r"(\\mathtt\{[^}]*\})\*(?=\\mathtt)", r"\1\\,", text)
    # After a divisor, a factor with no dot would read as a part of it.
    head, slash, tail = text.partition("/(")
    if not re.fullmatch(r"[^()]*\)", tail):
        tail = tail.replace("*", r" \cdot ").replace(r"\,", r" \cdot ")
    text = (head + slash + tail).replace("*", " ")
    text = re.sub(r"^\(([^()]*)\)/\(([^()]*)\)$", r"\\frac{\1}{\2}", text)
    text = re.sub(r"(?<![\w{])(\d+)e\+?(-?\d+)", r"\1 \\cdot 10^{\2}", text)
    return re.sub(r"(\d+)/(\d+)", r"\\tfrac{\1}{\2}", text)


def dotted(name: str) -> str:
    return rf"\dot {name}" if symbol(name) == name else rf"\dot{{{symbol(name)}}}"


def aligned(rows: list[str]) -> str:
    return r"$$\begin{aligned} " + r" \\ ".join(rows) + r" \end{aligned}$$"
