"""What `prove` prints about a proof for a range."""

from ...concrete.ranges.prove import RangeProof
from ...exact.decimals import level_text
from ...problem.model import Problem


def summary(problem: Problem, proof: RangeProof) -> list[str]:
    name, start, end = proof.range
    pieces = f"{proof.pieces} piece{'s' * (proof.pieces != 1)}"
    values = f"every {name} from {level_text(start)} to {level_text(end)}"
    return [*proof.notes, f"\nLaid barriers for {values}, in {pieces}."]
