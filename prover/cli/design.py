"""`abelian design`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from ..errors import BadInput
from ..runtime.parallel import cores
from ..runtime.terminal import say
from .console import (
    JobsOption,
    ProblemArgument,
    SetOption,
    VersionOption,
    assigned,
    load_problem,
    reporting_errors,
)


def _spans(options: list[str]) -> dict[str, list[str]]:
    spans = {name.strip(): span.split(":") for name, _, span in (o.partition("=") for o in options)}
    if len(spans) < len(options):
        raise BadInput("--vary names a parameter twice")
    return spans


def design(
    problem: ProblemArgument,
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="OUT.toml", help="The problem file to write.")
    ],
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="Seed of the search.")] = 0,
    samples: Annotated[
        int | None,
        typer.Option(min=4, max=10**4, metavar="N", help="Levels a family: 48, or 28 with --vary."),
    ] = None,
    restarts: Annotated[
        int | None,
        typer.Option(min=1, max=10**6, metavar="N", help="100, or with --vary as many as fit."),
    ] = None,
    budget: Annotated[
        float, typer.Option(metavar="SECONDS", help="About how long to search at most.")
    ] = 200,
    depth: Annotated[
        int | None,
        typer.Option(min=0, max=50, metavar="K", help="Look to within 1e-K of loops; 0 for not."),
    ] = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=FROM:TO", help="Search this parameter too; may be repeated."),
    ] = None,
    sweep: Annotated[
        str | None,
        typer.Option(metavar="NAME=FROM:TO:COUNT", help="Rank COUNT values of a parameter."),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="A Dask cluster, for --sweep or --vary.")
    ] = None,
    sets: SetOption = None,
    jobs: JobsOption = None,
    version: VersionOption = False,
) -> None:
    """Choose the unknowns and levels with the most sign changes found, ready for `prove`."""
    with reporting_errors():
        from ..exact.decimals import level_text
        from ..problem.saving import require_output
        from ..search import design as designer
        from ..search.combination import assignments

        if scheduler is not None and not scheduler.strip():
            raise BadInput("--scheduler needs an address, as in tcp://HOST:8786")
        if scheduler is not None and sweep is None and not vary:
            raise BadInput("--scheduler runs a sweep or a search; give --sweep or --vary too")
        if sweep is not None and vary:
            raise BadInput("give --sweep or --vary, not both")
        require_output(output, "problem file", problem)
        effort = designer.Effort.of(seed, samples, restarts, budget, bool(vary), depth)
        if sweep is not None:
            from ..search.sweep import run_sweep

            run_sweep(problem, assigned(sets), sweep, output, effort, cores(jobs), scheduler)
            return

        loaded, spans = load_problem(problem, sets), _spans(vary or [])
        if spans:
            from ..search.vary import vary as search

            found = search(
                loaded,
                spans,
                effort,
                cores(jobs),
                scheduler,
                Path(f"{output}.search"),
                lambda best: best.save(output),
            )
        else:
            found = designer.design(loaded, effort, cores(jobs))
            found.save(output)
        for note in found.notes:
            say(note, sys.stderr)
        say(assignments(found.problem, spans))
        for family in found.problem.families:
            say(f"{family.name}: signs alternate at {', '.join(map(level_text, family.levels))}")
        say(f"limit cycles: at least {found.limit_cycles}, proved and checked; wrote {output}")
        if found.tolerance:
            say(f"I is so small there that `prove` needs --tolerance {found.tolerance}")
        if found.interrupted:
            raise KeyboardInterrupt
