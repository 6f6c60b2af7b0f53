"""What `prove` prints about a proof by ovals."""

from collections.abc import Iterator
from decimal import ROUND_CEILING

from ...exact.decimals import level_text, rough
from ...problem.model import Problem
from ...small_eps.proof.claims import Proof
from ...small_eps.proof.locate import with_estimates


def summary(problem: Problem, proof: Proof) -> Iterator[str]:
    return oval_lines(with_estimates(problem, proof))


def oval_lines(proof: Proof) -> Iterator[str]:
    wider = False
    for oval in proof.ovals:
        lo, hi = oval.integral
        width = max(b - a for a, b in (oval.integral, *oval.moments.values()))
        wider |= width > oval.tolerance
        value = f"I ~ {rough((lo + hi) / 2, 6)}" if oval.sign else "the sign of I is undecided"
        value = "I = 0" if lo == hi == 0 else value
        where = f"{oval.family!r}, h = {level_text(oval.level)}"
        yield f"{where}: {value}, width {rough(width, 2, ROUND_CEILING)}"
    if wider:
        yield "Boxes stopped at --minsize, so some enclosures are wider than the tolerance."
    if proof.notes:
        yield "\nThe search for levels, which is numerical:"
        yield from (f"    {note}" for note in proof.notes)
    if proof.cycles:
        yield "\nCycles, with their stability for eps > 0 (--locate W proves closer bounds):"
    for cycle in proof.cycles:
        inner, outer = proof.ovals[cycle.inner], proof.ovals[cycle.outer]
        a, b = map(level_text, sorted((inner.level, outer.level)))
        guess = "" if cycle.estimate is None else f"; numerical estimate h ~ {cycle.estimate:.15g}"
        yield f"    {cycle.stability:<10}  {inner.family!r}, between h = {a} and h = {b}{guess}"
