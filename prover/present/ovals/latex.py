"""A checked theorem and its tables, to paste into a paper."""

from collections.abc import Iterator
from fractions import Fraction

from checker import OvalResult, Theorem
from checker.display import counted
from checker.printing import outward
from checker.small_eps.ovals.report import crossing, exponents

from ...problem.latex import number
from ...problem.orders.expansion import listed, terms_of
from ..latex import display, escaped, table, the_system
from ..notation import Notation
from .given import Given, Series


def enclosure(bounds: tuple[Fraction, Fraction]) -> str:
    return r"$[{},\ {}]$".format(*outward(bounds))


def crossing_latex(oval: OvalResult, notation: Notation) -> str:
    return "${}$".format(crossing(oval, notation.axes, number).replace(", ", r",\ "))


def _rows(given: Given, series: Series, power: int, index: str, notation: Notation) -> list[str]:
    """Those that define f and g as the terms at this power of ε."""
    names, D = given.unknowns, given.system.D
    parts = zip(*listed(terms_of(series, power), names))
    texts = (
        notation.combination(p, names, D) if names else notation.reduced(p[0], D) for p in parts
    )
    return [f"{z}{index} &= {text}" for z, text in zip("fg", texts)]


def _order(given: Given, cycles: bool, notation: Notation) -> Iterator[str]:
    if order := given.order:
        lower = ", and the lower orders vanish" * (order > 1)
        yield "For the system below,"
        yield rf"the integral $I$ is of order {order} in $\varepsilon${lower}."
        yield from ("It is formed with", display(_rows(given, given.reduced, 1, "", notation), "."))
        if cycles:
            below = "swap" if order % 2 else r"are those for $\varepsilon > 0$"
            yield rf"For $\varepsilon < 0$ the stabilities of the listed cycles {below}."
        yield ""


def subject(given: Given, theorem: Theorem, notation: Notation) -> Iterator[str]:
    """The system. The findings go on from its last words."""
    s, x, y = given.system, notation.x, notation.y
    H, mu = (
        notation.first_integral((s.P, s.Q), s.darboux),
        notation.times_weight(s.given_factor, s.darboux),
    )
    rows, f, g = [f"H &= {H}", rf"\mu &= {mu}"], "", ""
    for j in sorted({key.power for key in given.terms}):
        index, size = f"_{{{j}}}" * bool(given.order), r" + \varepsilon" + f"^{{{j}}}" * (j > 1)
        rows += _rows(given, given.terms, j, index, notation)
        f, g = f"{f}{size} f{index}", f"{g}{size} g{index}"
    yield r"% Needs \usepackage{amsmath,longtable}. Enclosures are rounded outward."
    yield from _order(given, bool(theorem.cycles), notation)
    yield the_system(s.D, theorem.degree)
    yield rf"$\dot {x} = -H_{y}/\mu{f}$, $\dot {y} = H_{x}/\mu{g}$, with"
    yield display(rows, ",")


def findings(theorem: Theorem, notation: Notation) -> Iterator[str]:
    """It goes on from a sentence whose subject is the system."""
    if count := theorem.limit_cycles:
        cycles = counted(count, "limit cycle")
        yield rf"has at least {cycles} for all small enough $\varepsilon \ne 0$."
    else:
        yield "has the Abelian integrals below."
    yield f"Here {notation.integral}, counterclockwise along an oval $H = h$."
    yield from oval_tables(theorem, notation)


def oval_tables(theorem: Theorem, notation: Notation) -> Iterator[str]:
    ovals = theorem.ovals
    if any(oval.moments for oval in ovals):
        m, n = exponents(theorem.variables)
        monomial = f"{notation.x}^{m} {notation.y}^{n}"
        yield f"The moment $I_{{{m},{n}}}$ is the integral of ${monomial}$ over its inside."
    yield "Each oval is the only one of its level that crosses the stated segment."
    places = [[escaped(oval.family), f"${number(oval.level)}$"] for oval in ovals]
    signs = {1: "$+$", -1: "$-$", 0: "?"}
    yield from table(
        "lrlc",
        ["Family", "$h$", "$I(h)$", "Sign"],
        [
            [*place, enclosure(oval.integral), signs[oval.sign] if any(oval.integral) else "$0$"]
            for place, oval in zip(places, ovals)
        ],
    )
    segments = [[*place, crossing_latex(oval, notation)] for place, oval in zip(places, ovals)]
    yield from table("lrl", ["Family", "$h$", "Crosses"], segments)
    yield from table(
        "lrrl",
        ["Family", "Inner $h$", "Outer $h$", r"Cycle for $\varepsilon > 0$"],
        [[*places[c.inner], places[c.outer][1], c.stability] for c in theorem.cycles],
    )
    yield from table(
        "lrll",
        ["Family", "$h$", "Moment", "Enclosure"],
        [
            [*place, f"$I_{{{i},{j}}}$", enclosure(moment)]
            for place, oval in zip(places, ovals)
            for (i, j), moment in oval.moments.items()
        ],
    )
