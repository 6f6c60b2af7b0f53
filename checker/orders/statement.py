"""What a verified certificate of order states. Only `rules.verify` makes a theorem of it."""

import re
from dataclasses import dataclass

from ..counts.statement import CountTheorem
from ..display import latex
from ..statement import Theorem


@dataclass(frozen=True, repr=False, kw_only=True)
class OrderTheorem(Theorem):
    """A `Theorem` about x' = rates[0], y' = rates[1], which are polynomials in eps.

    `f` and `g` are their terms with eps, over eps, and may hold eps themselves. The integrals are
    those of this `order`, to which the `multiplier` leads: they are the first-order integrals of
    the system in `reduced`. For ε < 0 the stabilities swap if the order is odd, and else stay.
    """

    order: int
    rates: tuple[str, str]
    multiplier: str
    reduced: Theorem

    def __repr__(self) -> str:
        said = super().__repr__().partition(": ")[2]
        return f"<{type(self).__name__}: at order {self.order} in eps, {said}"

    def _repr_latex_(self) -> str:
        x, y = (re.sub(r"\beps\b", r"\\varepsilon", latex(f" {rate}")) for rate in self.rates)
        said = repr(self).partition(", ")[2].removesuffix(">").replace("eps != 0", "nonzero eps")
        return (
            rf"$$\begin{{aligned}} \dot x &={x} \\ \dot y &={y} \end{{aligned}}$$ "
            rf"At order {self.order} in $\varepsilon$, {said}."
        )


@dataclass(frozen=True, repr=False, kw_only=True)
class OrderCountTheorem(OrderTheorem, CountTheorem):
    """An `OrderTheorem` with the upper bounds of a `CountTheorem`, for the I of its order."""
