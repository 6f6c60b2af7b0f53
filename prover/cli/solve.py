"""`abelian solve`."""

from typing import Annotated

import typer

from ..runtime.output import write_atomically
from ..runtime.terminal import say
from .console import ProblemArgument, SetOption, VersionOption, load_problem, reporting_errors


def solve(
    problem: ProblemArgument,
    at: Annotated[
        list[str],
        typer.Option(metavar="FAMILY:LEVEL=VALUE", help="A value of I; one for each unknown."),
    ],
    output: Annotated[
        str | None,
        typer.Option("-o", "--output", metavar="OUT.toml", help="Write the solved problem."),
    ] = None,
    sets: SetOption = None,
    version: VersionOption = False,
) -> None:
    """Find the unknowns from prescribed values of I."""
    with reporting_errors():
        from ..problem.file import dumps
        from ..problem.saving import require_output
        from ..search import solve as solver
        from ..search.combination import assignments

        conditions = [solver.parse_condition(text) for text in at]
        if output is not None:
            require_output(output, "problem file", problem)
        solved = solver.solve(load_problem(problem, sets), conditions)
        say(assignments(solved))
        if output is not None:
            comment = f"From `abelian solve --at {' --at '.join(at)}`."
            write_atomically(output, dumps(solved, comment).encode())
            say(f"wrote {output}")
