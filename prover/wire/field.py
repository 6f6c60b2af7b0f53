"""A field as certificates hold it."""

from math import lcm
from typing import Any

from flint import fmpq_mpoly

from ..exact.field import Field, terms
from ..exact.plane import CTX
from .encoding import polynomial


def _by_powers(p: fmpq_mpoly) -> list[dict[str, Any]]:
    """A polynomial in x and y for each power of the parameter."""
    return [
        polynomial(CTX.from_dict({(i, j): c for (i, j, k), c in terms(p).items() if k == power}))
        for power in range(1 + int(p.degrees()[2]))
    ]


def _formula(p: fmpq_mpoly, field: Field, steps: int) -> dict[str, Any]:
    denominator, absent = lcm(*(int(c.q) for c in p.coeffs())), [0] * (field.parameter is None)
    rows = (
        (i, j, *[*absent, *rest][: 1 + steps], int((c * denominator).p))
        for (i, j, *rest), c in terms(p).items()
    )
    return {"denominator": denominator, "terms": sorted(rows)}


def field_entries(field: Field, precision: int) -> dict[str, Any]:
    """Its keys, in the oldest format that holds it. Only one with steps states the `precision`."""
    entries: dict[str, Any] = {}
    written: list[Any]
    if field.steps:
        written = [_formula(p, field, len(field.steps)) for p in field]
        steps = [
            {
                "function": function,
                "arguments": [_formula(p, field, k) for p in given],
                "name": name,
            }
            for k, (function, given, name) in enumerate(field.steps)
        ]
        entries = {"steps": steps, "precision": precision}
    else:
        written = [_by_powers(p) if field.parameter else polynomial(p) for p in field]
    if (field.parameter and not field.piecewise) or not field.D.is_one():
        entries["denominator"] = written[2]
    return {"field": written[:2], **entries}
