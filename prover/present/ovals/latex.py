"""A checked theorem and its tables, to paste into a paper."""

from collections.abc import Iterator
from fractions import Fraction

from checker import Theorem
from checker.display import counted
from checker.printing import outward

from ...problem.latex import first_integral, integrating_factor, number
from ..latex import display, equations, escaped, table, the_system
from .checked import CheckedOvals


def enclosure(bounds: tuple[Fraction, Fraction]) -> str:
    return r"$[{},\ {}]$".format(*outward(bounds))


def latex_lines(proof: CheckedOvals) -> Iterator[str]:
    s, theorem = proof.system, proof.theorem
    yield r"% Needs \usepackage{amsmath,longtable}. Enclosures are rounded outward."
    yield the_system(s.D, theorem.degree)
    yield r"$\dot x = -H_y/\mu + \varepsilon f$, $\dot y = H_x/\mu + \varepsilon g$, with"
    unperturbed = f"H &= {first_integral(s)}", rf"\mu &= {integrating_factor(s)}"
    yield display([*unperturbed, *equations(s.D, {"f": s.f, "g": s.g})], ",")
    yield from findings(theorem)


def findings(theorem: Theorem) -> Iterator[str]:
    """It goes on from a sentence whose subject is the system."""
    if count := theorem.limit_cycles:
        cycles = counted(count, "limit cycle")
        yield rf"has at least {cycles} for all small enough $\varepsilon \ne 0$."
    else:
        yield "has the Abelian integrals below."
    yield r"Here $I(h) = \oint \mu\,(f\,dy - g\,dx)$, counterclockwise along an oval $H = h$."
    yield from oval_tables(theorem)


def oval_tables(theorem: Theorem) -> Iterator[str]:
    ovals = theorem.ovals
    if any(oval.moments for oval in ovals):
        yield r"The moment $I_{i,j}$ is the integral of $x^i y^j$ over its inside."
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
