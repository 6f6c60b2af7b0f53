"""A checked theorem and its tables, to paste into a paper."""

from collections.abc import Iterator
from fractions import Fraction

from checker import OvalResult, Theorem
from checker.display import counted
from checker.printing import outward
from checker.small_eps.ovals.report import crossing, exponents

from ...problem.latex import number
from ..latex import escaped, table
from ..notation import Notation
from .checked import CheckedOvals


def enclosure(bounds: tuple[Fraction, Fraction]) -> str:
    return r"$[{},\ {}]$".format(*outward(bounds))


def crossing_latex(oval: OvalResult, notation: Notation) -> str:
    return "${}$".format(crossing(oval, notation.axes, number).replace(", ", r",\ "))


def latex_lines(proof: CheckedOvals, notation: Notation) -> Iterator[str]:
    s = proof.system
    yield r"% Needs \usepackage{amsmath,longtable}. Enclosures are rounded outward."
    rows = [f"{z} &= {notation.reduced(p, s.D)}" for z, p in zip("fg", (s.f, s.g))]
    yield from notation.perturbed(s, proof.theorem.degree, rows)
    yield from findings(proof.theorem, notation)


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
