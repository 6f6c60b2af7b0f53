"""A system's formulas as text that reads back as the same functions."""

from collections.abc import Iterable

from flint import fmpq, fmpq_mpoly

from .darboux import Darboux
from .system import Ratio


def _factor(p: fmpq_mpoly) -> str:
    return str(p) if str(p).isalnum() else f"({p})"


def _sum(terms: Iterable[str]) -> str:
    return " + ".join(term for term in terms if term != "0").replace("+ -", "- ") or "0"


def _ratio(top: fmpq_mpoly, bottom: fmpq_mpoly) -> str:
    return str(top) if bottom.is_one() else f"{_factor(top)}/{_factor(bottom)}"


def _multiple(a: fmpq, text: str) -> str:
    return {"1": "", "-1": "-"}.get(str(a), f"{a}*") + text


def times_weight(ratio: Ratio, darboux: Darboux | None) -> str:
    """The ratio times W: for U/V, that is mu."""
    if not darboux or darboux.logs:
        return _ratio(*ratio)
    top, bottom = ratio
    factors = [] if darboux.S.is_zero() else [f"exp({_ratio(darboux.S, darboux.T)})"]
    factors += (f"abs({f})" + f"^({b})" * (b != 1) for b, f in darboux.powers)
    weight = "*".join(factors)
    text = _multiple(top(0, 0), weight) if top.is_constant() else f"{weight}*{_factor(top)}"
    return text if bottom.is_one() else f"{text}/{_factor(bottom)}"


def first_integral(ratio: Ratio, darboux: Darboux | None) -> str:
    if not darboux:
        return _ratio(*ratio)
    logs = (_multiple(a, f"log(abs({f}))") for a, f in darboux.logs)
    return _sum([str(darboux.offset), times_weight(ratio, darboux), *logs])


def combination(parts: Iterable[fmpq_mpoly], unknowns: Iterable[str]) -> str:
    """The first part, plus each unknown times its own."""
    constant, *coefficients = parts
    terms = (f"{name}*({p})" for name, p in zip(unknowns, coefficients) if not p.is_zero())
    return _sum([str(constant), *terms])
