"""An `OrderTheorem` in the words of its reduced theorem's kind, with the system as given."""

from typing import Any

from ...display import aligned, dotted, latex
from ...kinds import report
from ...printing import formula
from ..ovals.report import Wording
from .statement import OrderTheorem


def as_json(theorem: OrderTheorem) -> dict[str, Any]:
    result, inner = map(report(theorem.reduced.rule).as_json, (theorem, theorem.reduced))
    result["system"]["rates"] = list(theorem.rates)
    return {
        **result,
        "order": theorem.order,
        "negative_eps": "swapped" if theorem.order % 2 else "same",
        "multiplier": theorem.multiplier,
        "reduced": {k: v for k, v in inner["system"].items() if k in ("f", "g", "unknowns")},
    }


def _wording(theorem: OrderTheorem) -> Wording:
    order, reduced, names = theorem.order, theorem.reduced, theorem.variables
    f, g = report(reduced.rule).perturbation(reduced)
    below = "swap" if order % 2 else "are the same"
    lower = "; the lower orders vanish" * (order > 1)
    closing = [f"The integral I is of order {order} in eps{lower}."]
    if theorem.cycles:  # any other cycle may come from a later order, of the other parity
        closing.append(
            f"As that is {'odd' if order % 2 else 'even'}, each listed stability "
            f"{'swaps with' if order % 2 else 'is independent of'} the sign of eps."
        )
    return Wording(
        meaning=[
            f"where f and g stand for order {order} in eps of the system in the theorem below:",
            f"    f = {formula(f, names)}",
            f"    g = {formula(g, names)}",
            f"The multiplier that leads to them is {formula(theorem.multiplier, names)}",
        ],
        equations=[f"    {z}' = {formula(p, names)}" for z, p in zip(names, theorem.rates)],
        signs=f"eps > 0 (the stabilities {below} for eps < 0)",
        closing=closing,
    )


def as_text(theorem: OrderTheorem) -> str:
    return str(report(theorem.reduced.rule).as_text(theorem, _wording(theorem)))


def as_repr(theorem: OrderTheorem) -> str:
    return f"at order {theorem.order} in eps, {report(theorem.reduced.rule).as_repr(theorem)}"


def as_latex(theorem: OrderTheorem) -> str:
    names = theorem.variables
    rows = [f"{dotted(name)} &= {latex(rate, names)}" for name, rate in zip(names, theorem.rates)]
    said = report(theorem.reduced.rule).as_repr(theorem).replace("eps != 0", "nonzero eps")
    text = rf"{aligned(rows)} At order {theorem.order} in $\varepsilon$, {said}."
    if theorem.reduced.rule == "counts":
        text += " " + aligned(report("counts").ranges_latex(theorem))
    return text
