"""The type of a theorem of order whose reduced theorem has counts. It adds nothing to the two."""

from dataclasses import dataclass

from ..counts.statement import CountTheorem
from .statement import OrderTheorem


@dataclass(frozen=True, repr=False, kw_only=True)
class OrderCountTheorem(OrderTheorem, CountTheorem):
    """An `OrderTheorem` with the upper bounds of a `CountTheorem`, for the I of its order."""
