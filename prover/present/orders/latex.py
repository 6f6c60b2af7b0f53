"""A checked theorem of higher order, to paste into a paper."""

from collections.abc import Iterator

from checker import OrderTheorem

from ...problem.orders.expansion import listed, terms_of
from ..latex import display
from ..notation import Notation
from .given import GivenField


def statement(field: GivenField, theorem: OrderTheorem, notation: Notation) -> Iterator[str]:
    """The findings of the inner proof go on from its last words."""
    s, order, powers = field.unperturbed, theorem.order, sorted({k.power for k in field.terms})
    names, rows = field.unknowns, []
    for j in powers:
        rows += notation.forms(listed(terms_of(field.terms, j), names), names, s.D, f"_{{{j}}}")
    terms = "".join(rf" + \varepsilon^{{{j}}} #_{{{j}}}" for j in powers).replace("^{1}", "")
    yield r"% Needs \usepackage{amsmath,longtable}. Enclosures are rounded outward."
    lower = ", and the lower orders vanish" * (order > 1)
    yield rf"For the system below, the integral $I$ is of order {order} in $\varepsilon${lower}."
    yield "It is formed with"
    yield display(notation.forms(field.reduced, names, s.D), ".")
    if theorem.cycles:
        below = "swap" if order % 2 else r"are those for $\varepsilon > 0$"
        yield rf"For $\varepsilon < 0$ the stabilities of the listed cycles {below}."
    yield ""
    yield from notation.perturbed(s, theorem.degree, rows, terms)
