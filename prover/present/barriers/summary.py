"""What `prove` prints about a proof by barriers."""

from ...concrete.barriers.prove import ConcreteProof
from ...problem.model import Problem


def summary(problem: Problem, proof: ConcreteProof) -> list[str]:
    lines, other = [*proof.notes], "Other closed" if proof.cycles else "Closed"
    for title, listed in ("Cycles", proof.cycles), (f"{other} orbits", proof.orbits):
        lines += [f"\n{title}:", *(f"    {each}" for each in listed)] if listed else []
    return lines
