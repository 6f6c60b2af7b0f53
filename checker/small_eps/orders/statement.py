"""What a verified certificate of order states. Only `rules.verify` makes a theorem of it."""

import re
from dataclasses import dataclass

from ...display import SYMBOL, latex
from ..counts.statement import CountTheorem
from ..ovals.statement import Theorem

_SYMBOLS = {"x": "x", "y": "y", "eps": r"\varepsilon"}


def _rate_latex(rate: str) -> str:
    """Unknowns stay text: as LaTeX, e1 would be a power of ten, and xy a product."""
    parts = re.split(f"({SYMBOL.pattern})", rate)
    parts[::2] = map(latex, parts[::2])
    parts[1::2] = (_SYMBOLS.get(z, rf"\mathtt{{{z}}}".replace("_", r"\_")) for z in parts[1::2])
    return "".join(parts)


@dataclass(frozen=True, repr=False, kw_only=True)
class OrderTheorem(Theorem):
    """A `Theorem` about x' = rates[0], y' = rates[1], which are polynomials in eps.

    `f` and `g` are their terms with eps, over eps, and may hold eps themselves. The integrals are
    those of this `order`, to which the `multiplier` leads: they are the first-order integrals of
    the system in `reduced`. For ε < 0 the stabilities of the `cycles` swap only at an odd order.
    """

    order: int
    rates: tuple[str, str]
    multiplier: str
    reduced: Theorem

    def __repr__(self) -> str:
        said = super().__repr__().partition(": ")[2]
        return f"<{type(self).__name__}: at order {self.order} in eps, {said}"

    def _repr_latex_(self) -> str:
        x, y = map(_rate_latex, self.rates)
        said = repr(self).partition(", ")[2].removesuffix(">").replace("eps != 0", "nonzero eps")
        return (
            rf"$$\begin{{aligned}} \dot x &= {x} \\ \dot y &= {y} \end{{aligned}}$$ "
            rf"At order {self.order} in $\varepsilon$, {said}."
        )


@dataclass(frozen=True, repr=False, kw_only=True)
class OrderCountTheorem(OrderTheorem, CountTheorem):
    """An `OrderTheorem` with the upper bounds of a `CountTheorem`, for the I of its order."""
