"""The proof by the signs of I, at the first order that does not vanish."""

from fractions import Fraction
from functools import partial

from ...problem.model import Problem
from ..cover.oval import Accuracy
from .assemble import assemble
from .certificate import skeleton
from .claims import Outcome, Proof
from .locate import located
from .orders import at_its_order


def _by_signs(problem: Problem, asked: Accuracy, width: Fraction | None, jobs: int) -> Outcome:
    system, families, wanted = problem.reduced_system(), problem.families, problem.cycles or 0
    if not families or not all(family.levels for family in families):
        from .automatic import prove_automatically

        return prove_automatically(system, families, asked, wanted, width, jobs)
    proof = assemble(system, families, asked, wanted, jobs)
    return Outcome(located(system, families, proof, {}, asked, width, jobs) if width else proof)


def prove_signs(problem: Problem, asked: Accuracy, width: Fraction | None, jobs: int) -> Proof:
    start = skeleton(problem.reduced_system(), problem.families)
    prove = partial(_by_signs, problem, asked, width, jobs)
    return at_its_order(problem, problem.statement.expansion, start, prove)
