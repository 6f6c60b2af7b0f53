"""What `prove` prints about a proof at a higher order."""

from collections.abc import Iterator

from ...problem.model import Problem
from ...small_eps.proof.claims import OrderCountProof, OrderProof
from ..counts.summary import summary as count_summary
from ..ovals.summary import summary as oval_summary


def summary(problem: Problem, proof: OrderProof) -> Iterator[str]:
    if isinstance(proof, OrderCountProof):
        yield from count_summary(problem, proof)
    else:
        yield from oval_summary(problem, proof)
    below = "swap" if proof.order % 2 else "are the same"
    listed = f", so the listed stabilities {below} for eps < 0" * bool(proof.cycles)
    yield f"\nI is of order {proof.order} in eps{listed}."
