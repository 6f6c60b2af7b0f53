"""From whatever `show` and `plot` are given to a certificate that the checker has verified."""

import os
from typing import Protocol

from checker import check

from ..problem.kinds import is_certificate
from ..problem.model import Problem
from ..proof.options import ProblemSource
from ..proof.prove import prove
from ..runtime.progress import stage
from .kinds import present
from .presentation import Presentation


class Certified(Protocol):
    @property
    def certificate(self) -> bytes: ...


Source = Certified | bytes | ProblemSource


def checked(source: Source, jobs: int) -> Presentation:
    """A problem is proved first."""
    from checker.run import read  # it loads sympy

    if isinstance(source, Problem) or (
        isinstance(source, str | os.PathLike) and not is_certificate(source)
    ):
        source = prove(source, jobs=jobs)
    data = read(source)
    with stage("checking"):
        theorem = check(data, jobs=jobs)
    return present(data, theorem)
