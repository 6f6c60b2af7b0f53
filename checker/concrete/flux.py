"""The flux rule, for every kind of arc: Lemma F2 of docs/soundness-fields.md."""

from ..errors import require
from .field import Curve, Field


def flux_sign(field: Field, arc: Curve) -> int:
    """1 if (X, Y) crosses the arc to its right throughout, -1 if to its left, and otherwise 0."""
    (X, Y), dx, dy = field.along(arc, field.formulas[:2])
    return int(X.times(dy).minus(Y.times(dx)).sign())


def flux(field: Field, arc: Curve, wanted: int) -> None:
    sign = flux_sign(field, arc)
    require(sign != 0, "tangency", "the flow may be tangent to the arc")
    require(sign == wanted, "flux", "the flow crosses the arc the wrong way")
