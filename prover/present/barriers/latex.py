"""A theorem by barriers and its tables, to paste into a paper."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from checker.concrete.barriers.report import passage
from checker.concrete.report import rectangle
from checker.display import counted

from ...problem.latex import number
from ..latex import table, the_system
from ..notation import FieldNotation
from .checked import CheckedBarriers


def rectangle_latex(bounds: Sequence[Fraction]) -> str:
    sides = ([number(Fraction(end)) for end in side] for side in rectangle(bounds))
    return "$" + r" \times ".join(rf"[{lo},\ {hi}]" for lo, hi in sides) + "$"


def latex_lines(proof: CheckedBarriers, notation: FieldNotation) -> Iterator[str]:
    theorem = proof.theorem
    yield r"% Needs \usepackage{amsmath,longtable}. Rectangles are rounded outward."
    yield the_system(proof.field.D, theorem.degree)
    yield from notation.equations()
    count = theorem.limit_cycles
    yield f"has at least {counted(count, 'limit cycle')}." if count else "has the barriers below."
    yield "A barrier is a closed curve that the flow crosses everywhere the same way."
    yield from table(
        "lll",
        ["Cycle", "Between barriers", "Passes through"],
        [
            [c.stability, f"{c.inner} and {c.outer}", rectangle_latex(passage(c))]
            for c in theorem.cycles
        ],
    )
    yield from table(
        "rllr",
        ["Barrier", "Crossed", "Within", "Graphs"],
        [
            [str(k), f"{b.way}ward", rectangle_latex(b.bounds), str(b.boxes["on"])]
            for k, b in enumerate(theorem.barriers)
        ],
    )
