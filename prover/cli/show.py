"""`abelian show`."""

import json
from typing import Annotated

import typer

from ..errors import BadInput
from ..runtime.parallel import cores
from ..runtime.terminal import say
from .console import JobsOption, SetOption, load_problem, reporting_errors


def show(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A certificate.")],
    json_output: Annotated[bool, typer.Option("--json", help="One JSON object.")] = False,
    latex: Annotated[bool, typer.Option("--latex", help="Tables for a paper.")] = False,
    oval: Annotated[
        int | None, typer.Option(metavar="N", help="List this oval's boxes only.")
    ] = None,
    no_boxes: Annotated[bool, typer.Option("--no-boxes", help="The statement only.")] = False,
    problem: Annotated[
        str | None,
        typer.Option("--problem", metavar="PROBLEM", help="Require this problem's H, mu, f and g."),
    ] = None,
    sets: SetOption = None,
    jobs: JobsOption = None,
) -> None:
    """Check a certificate, and print its statement and its boxes.

    Exit 0: verified. 2: usage. 3: rejected, or not about PROBLEM. 4: unreadable.
    """
    from checker.report import as_json, as_text
    from checker.run import read

    from ..present.checked import checked, require_same_system
    from ..present.latex import latex_lines
    from ..present.listing import box_json, box_lines
    from ..present.pieces import pieces
    from .verdicts import reporting_verdicts

    with reporting_errors(), reporting_verdicts(file, json_output):
        if json_output and latex:
            raise BadInput("give --json or --latex, not both")
        if oval is not None and (latex or no_boxes):
            raise BadInput("--oval chooses boxes to list, but --latex and --no-boxes list none")
        if sets and problem is None:
            raise BadInput("--set changes the problem of --problem, which is missing")
        wanted = None if problem is None else load_problem(problem, sets).system()
        proof = checked(read(file), cores(jobs))
        if problem and wanted:
            require_same_system(proof.system, wanted, problem)
        if latex:
            say("\n".join(latex_lines(proof)))
            return
        numbers = range(len(proof.theorem.ovals)) if oval is None else [oval]
        covers = {} if no_boxes else {k: pieces(proof, k) for k in numbers}
        if json_output:
            result = as_json(proof.theorem) | {"file": file, "problem": problem}
            for k, cover in covers.items():
                result["ovals"][k]["cover"] = list(map(box_json, cover))
            print(json.dumps(result))
            return
        say(f"VERIFIED {file}\n\n{as_text(proof.theorem)}")
        for k, cover in covers.items():
            say(f"\nBoxes of oval {k}")
            say("\n".join(line for piece in cover for line in box_lines(piece)))
        if problem:
            say(f"\nThe certificate is about the system of {problem}: H, mu, f and g are equal.")
