"""`abelian show`."""

import json
import sys
from typing import Annotated

import typer

from ..errors import BadInput
from ..runtime.parallel import cores
from ..runtime.terminal import say
from .console import JobsOption, SetOption, VersionOption, load_problem, reporting_errors


def show(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A certificate.")],
    json_output: Annotated[bool, typer.Option("--json", help="One JSON object.")] = False,
    latex: Annotated[bool, typer.Option("--latex", help="Tables for a paper.")] = False,
    oval: Annotated[
        int | None,
        typer.Option("--oval", "--barrier", "--piece", metavar="N", help="List only its boxes."),
    ] = None,
    no_boxes: Annotated[bool, typer.Option("--no-boxes", help="The statement only.")] = False,
    problem: Annotated[
        str | None,
        typer.Option("--problem", metavar="PROBLEM", help="Require this problem's system."),
    ] = None,
    epsilon: Annotated[
        str | None, typer.Option(metavar="E", help="With --problem: its eps, for barriers.")
    ] = None,
    sets: SetOption = None,
    jobs: JobsOption = None,
    version: VersionOption = False,
) -> None:
    """Check a certificate, and print its statement, its boxes and any discs.

    Exit 0: verified. 2: usage. 3: rejected, or not about PROBLEM. 4: unreadable.
    """
    from checker.source import read

    from ..present.checked import checked
    from .ranged import load_ranged
    from .verdicts import reporting_verdicts

    with reporting_errors(), reporting_verdicts(file, json_output):
        if json_output and latex:
            raise BadInput("give --json or --latex, not both")
        if oval is not None and (latex or no_boxes):
            raise BadInput("--oval chooses boxes to list, but --latex and --no-boxes list none")
        if (sets or epsilon) and problem is None:
            raise BadInput("--set and --epsilon change the problem of --problem, which is missing")
        proof = checked(read(file), cores(jobs))
        equal = None
        if problem is not None:
            if proof.span:
                wanted = load_ranged(problem, sets, proof.span, epsilon, sys.stderr)
            else:
                wanted = load_problem(problem, sets, epsilon=epsilon)
            equal = proof.require_about(wanted, epsilon, problem)
        listed = [] if no_boxes else None if oval is None else [oval]
        if latex:
            say(proof.as_latex())
        elif json_output:
            say(json.dumps(proof.as_json(listed) | {"file": file, "problem": problem}))
        else:
            say(f"VERIFIED {file}\n\n{proof.as_text(listed)}")
            if equal:
                say(f"\nThe certificate is about the system of {problem}: {equal}.")
