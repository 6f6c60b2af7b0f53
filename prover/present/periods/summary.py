"""What `prove` prints about a proof of periods."""

from collections.abc import Iterator
from dataclasses import replace

from ...concrete.periods.prove import PeriodProof
from ...exact.decimals import level_text
from ...problem.model import Problem


def cycle_lines(problem: Problem, proof: PeriodProof) -> Iterator[str]:
    space = " " * (problem.variables != ("x", "y"))
    names = (
        "period",
        "exponent",
        *(z + space + end for z in problem.variables for end in ("min", "max")),
    )
    for cycle, claimed in zip(proof.cycles, proof.periods):
        yield f"    {replace(cycle, estimate=None, period=None)}"
        for name, (lo, hi) in zip(names, (claimed.period, claimed.exponent, *claimed.extent)):
            yield f"        {name:<8}  in [{level_text(lo)}, {level_text(hi)}]"


def summary(problem: Problem, proof: PeriodProof) -> Iterator[str]:
    yield from proof.notes
    yield "\nCycles, each hyperbolic and alone in its ring; nothing is claimed outside the rings:"
    yield from cycle_lines(problem, proof)
