"""`abelian design`."""

import sys
from typing import Annotated

import typer

from ..errors import BadInput
from ..runtime.output import require_writable, write_atomically
from ..runtime.parallel import cores
from ..runtime.terminal import say
from .console import (
    JobsOption,
    ProblemArgument,
    SetOption,
    assigned,
    load_problem,
    reporting_errors,
)


def design(
    problem: ProblemArgument,
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="OUT.toml", help="The problem file to write.")
    ],
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="Seed of the search.")] = 0,
    samples: Annotated[
        int, typer.Option(min=4, max=10**4, metavar="N", help="Levels sampled on each family.")
    ] = 48,
    restarts: Annotated[
        int, typer.Option(min=1, max=10**6, metavar="N", help="Restarts of the search.")
    ] = 100,
    budget: Annotated[
        float, typer.Option(metavar="SECONDS", help="Begin no restart after searching this long.")
    ] = 200,
    sweep: Annotated[
        str | None,
        typer.Option(metavar="NAME=FROM:TO:COUNT", help="Rank COUNT values of a parameter."),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run the sweep on this Dask cluster.")
    ] = None,
    sets: SetOption = None,
    jobs: JobsOption = None,
) -> None:
    """Choose the unknowns and levels with the most sign changes found, ready for `prove`."""
    with reporting_errors():
        from ..exact.decimals import level_text
        from ..search import design as designer
        from ..search.combination import assignments

        if not budget > 0:
            raise BadInput("--budget must be a positive number of seconds")
        if scheduler is not None and not scheduler.strip():
            raise BadInput("--scheduler needs an address, as in tcp://HOST:8786")
        if scheduler is not None and sweep is None:
            raise BadInput("--scheduler runs the members of a sweep; give --sweep too")
        require_writable(output, problem)
        effort = designer.Effort(seed, samples, restarts, budget)
        if sweep is not None:
            from ..search.sweep import run_sweep

            run_sweep(problem, assigned(sets), sweep, output, effort, cores(jobs), scheduler)
            return
        found = designer.design(load_problem(problem, sets), effort, cores(jobs))
        write_atomically(output, found.text().encode())
        if found.restarts < restarts:
            say(f"the budget allowed {found.restarts} of {restarts} restarts", sys.stderr)
        say(assignments(found.problem))
        for family in found.problem.families:
            say(f"{family.name}: signs alternate at {', '.join(map(level_text, family.levels))}")
        say(f"limit cycles: at least {found.problem.cycles}, proved and checked; wrote {output}")
