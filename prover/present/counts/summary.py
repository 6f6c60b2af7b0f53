"""What `prove` prints about a proof with upper bounds."""

from collections.abc import Iterator
from dataclasses import replace

from ...explore.annulus import Annulus
from ...problem.model import Problem
from ...proof.claims import ClaimedCount, CountProof
from ..ovals.summary import oval_lines


def _line(count: ClaimedCount, unknowns: bool) -> str:
    where = Annulus(count.family, (), *count.range).range_text()
    where += ", the whole annulus" if count.whole else ", short of an end"
    zeros = f"at most {count.at_most}"
    if unknowns:
        zeros += f"; some values reach {count.at_least}"
    elif count.at_least == count.at_most:
        zeros = f"exactly {count.at_most}"
    else:
        zeros = f"at least {count.at_least} and {zeros}, so no exact count"
    return f"    {count.family!r} ({where}): {zeros}"


def summary(problem: Problem, proof: CountProof) -> Iterator[str]:
    yield from oval_lines(replace(proof, notes=()))
    if proof.notes:
        yield "\nWhat the counts leave open:"
        yield from (f"    {note}" for note in proof.notes)
    values = f", for all values of {', '.join(proof.unknowns)}" * bool(proof.unknowns)
    yield f"\nZeros of I that the certificate claims{values}:"
    yield from (_line(count, bool(proof.unknowns)) for count in proof.counts)
