"""An `OrderTheorem` as text and as JSON."""

from typing import Any

from ...printing import formula
from ..counts import report as count_report
from ..counts.statement import CountTheorem
from ..ovals import report
from .statement import OrderTheorem


def as_json(theorem: OrderTheorem) -> dict[str, Any]:
    reduced = theorem.reduced
    if isinstance(theorem, CountTheorem) and isinstance(reduced, CountTheorem):
        result, inner = count_report.as_json(theorem), count_report.as_json(reduced)
    else:
        result, inner = report.as_json(theorem), report.as_json(reduced)
    result["system"]["rates"] = list(theorem.rates)
    return result | {
        "order": theorem.order,
        "negative_eps": "swapped" if theorem.order % 2 else "same",
        "multiplier": theorem.multiplier,
        "reduced": {k: v for k, v in inner["system"].items() if k in ("f", "g", "unknowns")},
    }


def _wording(theorem: OrderTheorem) -> report.Wording:
    order, reduced = theorem.order, theorem.reduced
    if isinstance(reduced, CountTheorem):
        reduced = count_report.with_unknowns(reduced)
    below = "swap" if order % 2 else "are the same"
    lower = "; the lower orders vanish" * (order > 1)
    closing = [f"The integral I is of order {order} in eps{lower}."]
    if theorem.cycles:  # any other cycle may come from a later order, of the other parity
        closing.append(
            f"As that is {'odd' if order % 2 else 'even'}, each listed stability "
            f"{'swaps with' if order % 2 else 'is independent of'} the sign of eps."
        )
    return report.Wording(
        meaning=[
            f"where f and g stand for order {order} in eps of the system in the theorem below:",
            f"    f = {formula(reduced.f)}",
            f"    g = {formula(reduced.g)}",
            f"The multiplier that leads to them is {formula(theorem.multiplier)}",
        ],
        equations=[f"    {z}' = {formula(p)}" for z, p in zip("xy", theorem.rates)],
        signs=f"eps > 0 (the stabilities {below} for eps < 0)",
        closing=closing,
    )


def as_text(theorem: OrderTheorem) -> str:
    if isinstance(theorem, CountTheorem):
        return count_report.as_text(theorem, _wording(theorem))
    return report.as_text(theorem, _wording(theorem))
