"""A theorem by barriers and its tables, to paste into a paper."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from checker import ConcreteTheorem
from checker.concrete.barriers.report import UNKNOWN, at_least, passage
from checker.concrete.report import crossing, rectangle, system_name

from ...problem.latex import number
from ..latex import table, the_system
from ..notation import FieldNotation
from .checked import CheckedBarriers

NEEDS = r"% Needs \usepackage{amsmath,longtable}. Rectangles are rounded outward."


def rectangle_latex(bounds: Sequence[Fraction]) -> str:
    sides = ([number(Fraction(end)) for end in side] for side in rectangle(bounds))
    return "$" + r" \times ".join(rf"[{lo},\ {hi}]" for lo, hi in sides) + "$"


def latex_lines(proof: CheckedBarriers, notation: FieldNotation) -> Iterator[str]:
    theorem = proof.theorem
    yield NEEDS
    if theorem.piecewise:
        yield f"The {system_name(theorem)}"
    else:
        yield the_system(proof.field.D, theorem.degree)
    yield from notation.equations()
    yield f"has {at_least(theorem)}." if theorem.closed_orbits else "has the barriers below."
    yield from crossing(theorem)
    if theorem.orbits:
        yield f"An orbit that is not listed as a cycle is {UNKNOWN}."
    yield from barrier_tables(theorem)


def barrier_tables(theorem: ConcreteTheorem) -> Iterator[str]:
    yield "A barrier is a closed curve that the flow crosses everywhere the same way."
    for head, cycles in ("Cycle", theorem.cycles), ("Ring of a closed orbit", theorem.orbits):
        rows = [
            [c.stability, f"{c.inner} and {c.outer}", rectangle_latex(passage(c))] for c in cycles
        ]
        yield from table("lll", [head, "Between barriers", "Passes through"], rows)
    yield from table(
        "rllr",
        ["Barrier", "Crossed", "Within", "Graphs"],
        [
            [str(k), f"{b.way}ward", rectangle_latex(b.bounds), str(b.boxes["on"])]
            for k, b in enumerate(theorem.barriers)
        ],
    )
