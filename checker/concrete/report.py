"""Fields and rectangles as text and as JSON. Every printed interval contains the proved one."""

from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from math import ceil
from typing import Any

from ..display import aligned, context, dotted, latex
from ..printing import formula

EXPREL = "exprel(u) = (exp(u) - 1)/u, and exprel(0) = 1"


def _rounded(value: Fraction, width: Fraction, rounding: str) -> str:
    """To within a tenth of `width`, with an exponent if it is tiny or huge."""
    digits = context(2 + len(str(ceil(abs(value) / width))), rounding)
    decimal = digits.divide(value.numerator, value.denominator).normalize(digits)
    return f"{decimal:f}" if -5 < decimal.adjusted() < 9 else f"{decimal:e}"


def outward(lo: Fraction, hi: Fraction, width: Fraction) -> list[str]:
    """The ends of an interval, each moved by at most a tenth of `width`."""
    return [_rounded(lo, width, ROUND_FLOOR), _rounded(hi, width, ROUND_CEILING)]


def rectangle(bounds: Sequence[Fraction]) -> list[list[str]]:
    """The two sides of x0, x1, y0, y1, rounded outward. One of them may have no width."""
    x0, x1, y0, y1 = bounds
    least = max(x1 - x0, y1 - y0) / 100
    return [outward(lo, hi, max(hi - lo, least)) for lo, hi in ((x0, x1), (y0, y1))]


def rectangle_text(bounds: Sequence[Fraction]) -> str:
    return " x ".join(f"[{lo}, {hi}]" for lo, hi in rectangle(bounds))


def system_json(theorem: Any) -> dict[str, Any]:
    system = {"field": list(theorem.field), "degree": theorem.degree}
    if theorem.denominator != "1":
        system |= {"numerators": list(theorem.numerators), "denominator": theorem.denominator}
    if theorem.degree is None:
        system |= {"terms": theorem.terms, "kind": theorem.kind}
    return system


def system_name(theorem: Any) -> str:
    if theorem.degree is None:
        return (
            "piecewise system, whose solutions are Filippov's," if theorem.piecewise else "system"
        )
    return f"{theorem.kind} system of degree {theorem.degree}"


def _has_exprel(theorem: Any) -> bool:
    return any("exprel(" in text for text in (*theorem.field, *theorem.terms.values()))


def equations(theorem: Any) -> Iterator[str]:
    names = theorem.variables
    yield from (f"    {name}' = {formula(rate, names)}" for name, rate in zip(names, theorem.field))
    terms = [f"{name} = {formula(text, names)}" for name, text in theorem.terms.items()]
    if terms := terms + [EXPREL] * _has_exprel(theorem):
        yield from ("where", *(f"    {term}" for term in terms))


def crossing(theorem: Any) -> list[str]:
    if not (theorem.piecewise and theorem.limit_cycles):
        return []
    which = "This cycle" if theorem.limit_cycles == 1 else "Each of these cycles"
    return [f"{which} crosses every switch that it meets, and does not slide."]


def system_latex(theorem: Any, said: str) -> str:
    names = theorem.variables
    rows = [f"{dotted(name)} &= {latex(rate, names)}" for name, rate in zip(names, theorem.field)]
    rows += [f"{latex(name)} &= {latex(text, names)}" for name, text in theorem.terms.items()]
    rows += [r"\operatorname{exprel}(u) &= \textstyle\int_0^1 e^{tu} \, dt"] * _has_exprel(theorem)
    sense = ", in the sense of Filippov" * theorem.piecewise
    return aligned([*rows, rf"&\text{{{said}{sense}.}}"])
