"""A checked theorem of higher order, to paste into a paper."""

from collections.abc import Iterable, Iterator

from checker import OrderTheorem

from ...exact.plane import Form
from ...problem.latex import Latex, first_integral, integrating_factor
from ...problem.orders.expansion import listed, terms_of
from ..counts.latex import unknown_symbols
from ..latex import display, the_system
from .given import GivenField


def _pair(field: GivenField, forms: list[Form], index: str) -> list[str]:
    D, names = field.unperturbed.D, field.unknowns
    style = Latex(dict(zip(names, unknown_symbols(names))))  # those of the inner proof's findings
    return [f"{z}{index} &= {style.combination(p, names, D)}" for z, p in zip("fg", zip(*forms))]


def statement(field: GivenField, theorem: OrderTheorem, findings: Iterable[str]) -> Iterator[str]:
    """`findings` are those of the inner proof, which go on from its system."""
    s, order, powers = field.unperturbed, theorem.order, sorted({k.power for k in field.terms})
    rows = [f"H &= {first_integral(s)}", rf"\mu &= {integrating_factor(s)}"]
    for j in powers:
        rows += _pair(field, listed(terms_of(field.terms, j), field.unknowns), f"_{{{j}}}")
    x, y = ("".join(rf" + \varepsilon^{{{j}}} {z}_{{{j}}}" for j in powers) for z in "fg")
    yield r"% Needs \usepackage{amsmath,longtable}. Enclosures are rounded outward."
    lower = ", and the lower orders vanish" * (order > 1)
    yield rf"For the system below, the integral $I$ is of order {order} in $\varepsilon${lower}."
    yield "It is formed with"
    yield display(_pair(field, field.reduced, ""), ".")
    if theorem.cycles:
        below = "swap" if order % 2 else r"are those for $\varepsilon > 0$"
        yield rf"For $\varepsilon < 0$ the stabilities of the listed cycles {below}."
    yield ""
    yield the_system(s.D, theorem.degree)
    yield rf"$\dot x = -H_y/\mu{x}$, $\dot y = H_x/\mu{y}$, with".replace("^{1}", "")
    yield display(rows, ",")
    yield from findings
