"""What `prove` prints about a proof with upper bounds."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from textwrap import wrap

from checker.small_eps.counts.report import STOPS, whole

from ...exact.decimals import level_text, rough
from ...problem.model import Problem
from ...small_eps.picard_fuchs.poles import hamiltonian
from ...small_eps.proof.claims import ClaimedCount, CountProof
from ..ovals.summary import oval_lines


def _end(level: Fraction | None) -> str | None:
    if level is None:
        return None
    return text if len(text := level_text(level)) < 24 else f"about {rough(level, 14)}"


def _line(count: ClaimedCount, unknowns: bool, poles: bool) -> str:
    lo, hi = map(_end, count.range)
    where = f"h from {lo or '-inf'} to {hi or 'inf'}"
    where += f", {whole(poles)}" if count.whole else ", short of an end"
    zeros = f"at most {count.at_most}"
    if unknowns:
        zeros += f"; some values reach {count.at_least}"
    elif count.at_least == count.at_most:
        zeros = f"exactly {count.at_most}"
    else:
        zeros = f"at least {count.at_least} and {zeros}, so no exact count"
    return f"    {count.family!r} ({where}): {zeros}"


def summary(problem: Problem, proof: CountProof) -> Iterator[str]:
    if proof.ovals:
        yield from (*oval_lines(replace(proof, notes=())), "")
    if proof.notes:
        yield from ("What the counts leave open:", *(f"    {note}" for note in proof.notes), "")
    values = f", for all values of {', '.join(proof.unknowns)}" * bool(proof.unknowns)
    yield f"Zeros of I that the certificate claims{values}:"
    poles = hamiltonian(problem.unperturbed()) is None
    yield from (_line(count, bool(proof.unknowns), poles) for count in proof.counts)
    if poles:
        yield from wrap(STOPS, 100)
