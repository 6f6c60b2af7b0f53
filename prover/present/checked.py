"""From whatever `show` and `plot` are given to a certificate that the checker has verified."""

import os

from checker import check
from checker.source import Proof

from ..errors import BadInput
from ..problem.kinds import is_certificate
from ..problem.model import Problem
from ..proof.options import ProblemSource, as_problem
from ..proof.prove import prove
from ..runtime.progress import stage
from .kinds import present
from .presentation import Presentation

Source = Proof | bytes | ProblemSource


def checked(source: Source, jobs: int, counts: bool = False, region: bool = False) -> Presentation:
    """A problem is proved first; with `counts`, a bound if it has unknowns, or else exactly.

    With `region`, it is proved to have no other closed orbit.
    """
    if isinstance(source, Problem) or (
        isinstance(source, str | os.PathLike) and not is_certificate(source)
    ):
        problem = as_problem(source)
        if counts and problem.concrete:
            raise BadInput("a concrete system has no Abelian integral, and so no Wronskians")
        if region and not problem.concrete:
            raise BadInput(
                "this figure is of a concrete system; prove one with --epsilon and --exact"
            )
        bound = counts and bool(problem.unknowns)
        source = prove(problem, exact=region or (counts and not bound), bound=bound, jobs=jobs)
    with stage("checking"):
        theorem = check(source, jobs=jobs)
    return present(theorem)
