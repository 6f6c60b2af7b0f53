"""The flux rule, for every kind of arc: Lemma F2 of docs/soundness-fields.md."""

from ..errors import require
from .field import Curve, Field


def flux_sign(field: Field, arc: Curve) -> int:
    """1 if (X, Y) crosses the arc to its right throughout, -1 if to its left, and otherwise 0."""
    signs = set()
    for branch in field.branches(arc):
        (X, Y), dx, dy = branch.along(arc, branch.formulas[:2])
        signs.add(X.times(dy).minus(Y.times(dx)).sign())
    return int(signs.pop()) if len(signs) == 1 else 0


def flux(field: Field, arc: Curve, wanted: int) -> None:
    sign = flux_sign(field, arc)
    require(sign != 0, "tangency", "the flow may be tangent to the arc")
    require(sign == wanted, "flux", "the flow crosses the arc the wrong way")
