"""What the `abelian` command does, as functions. A problem may be a built-in name or a path."""

import os
import warnings
from collections.abc import Iterable, Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

from .errors import BadInput
from .present.checked import Source, checked
from .present.measure import tabulate
from .present.tables import Table
from .problem.messages import located
from .problem.model import Family, Number, Problem, parse_number
from .problem.objects import as_name, as_tuple
from .problem.ranged import load_for
from .proof.options import ProblemSource, as_problem, processes, whole
from .runtime.isolation import isolated
from .search.result import Design
from .small_eps.explore.annulus import Annulus
from .small_eps.proof.family import as_family


def families(problem: ProblemSource) -> list[Annulus]:
    """Every family of ovals of H, inner ones first. It warns where one may be missing."""
    from .small_eps.explore.families import find_families

    with isolated():
        atlas = find_families(as_problem(problem).unperturbed())
    for line in atlas.untraced:
        warnings.warn(line, stacklevel=2)
    return atlas.annuli


@isolated()
def sample(
    problem: ProblemSource,
    family: str | Family | Annulus | None = None,
    levels: Iterable[Number] | None = None,
    *,
    count: int = 100,
    crowd: bool = False,
    tolerance: Number | None = None,
    jobs: int = 1,
) -> Table:
    """Enclose I and the moments at these levels of a family, or at `count` levels of each."""
    problem = as_problem(problem)
    chosen = None if family is None else as_family(problem, family)
    if levels is not None and chosen is None:
        raise BadInput("levels need a family")
    with located("levels"):
        heights = None if levels is None else [parse_number(h) for h in as_tuple(levels, "they")]
    count, jobs = whole("count", count, 1, 10**5), processes(jobs)
    return tabulate(problem, chosen, heights, count, crowd, tolerance, jobs)


@isolated()
def solve(problem: ProblemSource, at: Iterable[tuple[str, Number, Number]]) -> Problem:
    """The problem with values for its unknowns, from one (family, level, value of I) for each."""
    from .search import solve as solver

    conditions = []
    for condition in as_tuple(at, "at"):
        with located("at"):
            if len(parts := as_tuple(condition, "each")) != 3 or not isinstance(parts[0], str):
                raise BadInput("give (family's name, level, value), as in ('left', -0.0362, 1)")
            conditions.append(solver.Condition(parts[0], *map(parse_number, parts[1:])))
    return solver.solve(as_problem(problem), conditions)


@isolated()
def design(
    problem: ProblemSource,
    *,
    vary: Mapping[Any, Iterable[Number]] | None = None,
    seed: int = 0,
    samples: int | None = None,
    restarts: int | None = None,
    depth: int | None = None,
    budget: Number = 200,
    jobs: int = 1,
    scheduler: str | None = None,
    resume: str | os.PathLike[str] | None = None,
) -> Design:
    """Choose the unknowns, and the parameters in `vary`, for the most limit cycles.

    `vary` maps names to (from, to). Such a search keeps its state in the folder `resume`, may run
    on a Dask `scheduler`, and returns its best design so far if it is interrupted.
    """
    from .search import design as designer
    from .search.vary import vary as search

    with located("budget"):
        seconds = float(min(parse_number(budget), Fraction(10**9)))
    effort = designer.Effort.of(
        whole("seed", seed, 0, 2**64),
        None if samples is None else whole("samples", samples, 4, 10**4),
        None if restarts is None else whole("restarts", restarts, 1),
        seconds,
        varying=bool(vary),
        depth=None if depth is None else whole("depth", depth, 0, 50),
    )
    if not vary:
        if scheduler or resume:
            raise BadInput("`scheduler` and `resume` are for a search with `vary`")
        return designer.design(as_problem(problem), effort, processes(jobs))
    if not isinstance(vary, Mapping):
        raise BadInput("vary must map names to ranges, as in {'a': (0.05, 0.95)}")
    spans = {str(as_name(name)): as_tuple(span, "a range") for name, span in vary.items()}
    folder = Path(resume) if resume else None
    return search(as_problem(problem), spans, effort, processes(jobs), scheduler, folder)


@isolated()
def latex(source: Source, *, jobs: int = 1) -> str:
    """The checked theorem and its tables, for a paper."""
    return checked(source, processes(jobs)).as_latex()


@isolated()
def show(
    source: Source,
    *,
    problem: ProblemSource | None = None,
    epsilon: Number | None = None,
    boxes: bool = False,
    jobs: int = 1,
) -> str:
    """The checked theorem as text. Raises `checker.Rejected` if it is not about `problem`."""
    proof = checked(source, processes(jobs))
    if problem is not None:
        wanted = load_for(problem, {}, proof.span) if proof.span else as_problem(problem)
        proof.require_about(wanted, epsilon, "the problem")
    return proof.as_text(None if boxes else [])
