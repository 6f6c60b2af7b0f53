"""What `prove` prints about a proof by barriers."""

from ...concrete.barriers.prove import ConcreteProof
from ...problem.model import Problem


def summary(problem: Problem, proof: ConcreteProof) -> list[str]:
    return [*proof.notes, "\nCycles:", *(f"    {cycle}" for cycle in proof.cycles)]
