"""What `prove` prints about a proof of the plane."""

from collections.abc import Iterator

from checker.concrete.plane.report import region_text

from ...concrete.plane.prove import PlaneProof
from ...problem.model import Problem
from ..periods.summary import cycle_lines


def summary(problem: Problem, proof: PlaneProof) -> Iterator[str]:
    where = region_text(proof.region, problem.variables)
    yield from proof.notes
    if proof.cycles:
        yield f"\nCycles, each hyperbolic; there is no other closed orbit in {where}:"
        yield from cycle_lines(problem, proof)
    else:
        yield f"\nThere is no closed orbit in {where}."
