"""What a verified certificate of order states. Only `rules.verify` makes a theorem of it."""

from dataclasses import dataclass, replace

from ..ovals.statement import Theorem


@dataclass(frozen=True, repr=False, kw_only=True)
class OrderTheorem(Theorem):
    """A `Theorem` about x' = rates[0], y' = rates[1], which are polynomials in eps.

    `f` and `g` are their terms with eps, over eps, and may hold eps themselves. The integrals are
    those of this `order`, to which the `multiplier` leads: they are the first-order integrals of
    the system in `reduced`. For ε < 0 the stabilities of the `cycles` swap only at an odd order.
    """

    rule = "order"
    order: int
    rates: tuple[str, str]
    multiplier: str
    reduced: Theorem

    def __post_init__(self) -> None:
        object.__setattr__(self, "reduced", replace(self.reduced, variables=self.variables))
