"""Prove and check a design."""

from dataclasses import replace
from itertools import groupby

from ..errors import CannotProve
from ..problem.model import Family, Problem
from ..proof.options import accuracy
from ..runtime.progress import stage
from ..small_eps.proof.signs import prove_signs
from .result import Design

HUGE = 10**30  # a level past which the usual tolerance, being absolute, asks for hundreds of digits
TOLERANCES = None, "1e-45", "1e-80", "1e-115", "1e-150"  # the prover goes 1e-36 past each by itself


def confirmed(problem: Problem, jobs: int) -> Design:
    """With the count that the checker verifies, and only the levels that show it.

    If the problem expects more `cycles` than it gets, open signs are tried at tighter tolerances.
    """
    import checker

    for tolerance in TOLERANCES:
        asked = accuracy(tolerance, None, None)
        if any(abs(level) > HUGE for family in problem.families for level in family.levels):
            asked = replace(asked, tolerance=None, relative=asked.tolerance)
        proof = prove_signs(replace(problem, cycles=None), asked, None, jobs)
        if proof.limit_cycles >= (problem.cycles or 0) or all(oval.sign for oval in proof.ovals):
            break
    try:
        with stage("checking"):
            count = checker.check(proof.certificate, jobs=jobs).limit_cycles
    except (checker.Rejected, checker.Unreadable) as error:
        raise CannotProve(f"the checker refused the design's certificate: {error}") from None
    families = []
    for family in problem.families:
        ovals = [oval for oval in proof.ovals if oval.family == family.name and oval.sign]
        levels = [next(run).level for _, run in groupby(ovals, lambda oval: oval.sign)]
        families += [Family(family.name, family.around, levels)] if len(levels) > 1 else []
    return Design(replace(problem, families=tuple(families), cycles=count), "", tolerance=tolerance)
