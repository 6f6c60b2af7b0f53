"""`abelian families`, `integrate` and `sample`."""

import json
import sys
from typing import TYPE_CHECKING, Annotated

import typer

from ..errors import CannotProve
from ..runtime.parallel import cores
from ..runtime.terminal import say
from .console import (
    JobsOption,
    ProblemArgument,
    SetOption,
    ToleranceOption,
    VersionOption,
    load_problem,
    reporting_errors,
)

if TYPE_CHECKING:
    from ..problem.model import Problem

JsonOption = Annotated[bool, typer.Option("--json", help="One JSON object.")]


def _order(problem: "Problem") -> dict[str, int]:
    return {"order": problem.order} if problem.order > 1 else {}


def families(
    problem: ProblemArgument,
    json_output: JsonOption = False,
    sets: SetOption = None,
    version: VersionOption = False,
) -> None:
    """List every period annulus of H, with its range of levels."""
    from checker.printing import number

    from ..exact.decimals import rough
    from ..present.tables import aligned
    from ..small_eps.explore.families import find_families

    with reporting_errors():
        loaded = load_problem(problem, sets)
        atlas, order = find_families(loaded.unperturbed()), _order(loaded)
    annuli = atlas.annuli
    for line in atlas.untraced:
        say(line, sys.stderr)
    if json_output:
        entries = [
            {
                "name": a.name,
                "around": [[number(x), number(y)] for x, y in a.around],
                "range": [None if end is None else number(end) for end in (a.lo, a.hi)],
            }
            for a in annuli
        ]
        print(json.dumps({"families": entries, "untraced": atlas.untraced, **order}))
        return
    rows = [
        [
            a.name,
            "-inf" if a.lo is None else rough(a.lo),
            "inf" if a.hi is None else rough(a.hi),
            "[" + ", ".join(f"[{rough(x)}, {rough(y)}]" for x, y in a.around) + "]",
        ]
        for a in annuli
    ]
    say(
        aligned([["family", "from h", "to h", "around"], *rows]) if rows else "No family was found."
    )


def integrate(
    problem: ProblemArgument,
    family: Annotated[
        str, typer.Option(metavar="F", help="A name from the file or from `abelian families`.")
    ],
    level: Annotated[str, typer.Option(metavar="H", help="The level, exact as typed.")],
    tolerance: ToleranceOption = None,
    json_output: JsonOption = False,
    sets: SetOption = None,
    version: VersionOption = False,
) -> None:
    """Enclose I and the moments on one oval."""
    from checker.printing import number, outward

    from ..present.measure import measured
    from ..present.tables import aligned, label

    with reporting_errors():
        from ..problem.messages import located
        from ..problem.model import parse_number
        from ..small_eps.proof.family import as_family

        loaded = load_problem(problem, sets)
        with located("--level"):
            height = parse_number(level)
        values = measured((loaded, as_family(loaded, family), height, tolerance))
        if isinstance(values, CannotProve):
            raise values
    if json_output:
        result: dict[str, object] = {"family": family, "level": number(height), **_order(loaded)}
        if "I" in values:
            result["integral"] = outward(values["I"])
        moments = {k: v for k, v in values.items() if isinstance(k, tuple)}
        result["moments"] = {f"{i},{j}": outward(v) for (i, j), v in moments.items()}
        if parts := {k: outward(v) for k, v in values.items() if k != "I" and k not in moments}:
            result["parts"] = parts
        print(json.dumps(result))
        return
    order = f", at order {loaded.order} in eps" * (loaded.order > 1)
    say(f"family {family!r}, h = {number(height)}{order}")
    say(aligned([[label(key), "in [{}, {}]".format(*outward(v))] for key, v in values.items()]))
    if "I" in values:
        lo, hi = values["I"]
        undecided = "I = 0" if lo == hi else "The sign of I is undecided."
        say("I > 0" if lo > 0 else "I < 0" if hi < 0 else undecided)


def sample(
    problem: ProblemArgument,
    count: Annotated[
        int, typer.Option(min=1, max=100_000, metavar="N", help="Ovals a family.")
    ] = 100,
    output: Annotated[
        str | None, typer.Option("--output", "-o", metavar="FILE", help="Write CSV here.")
    ] = None,
    family: Annotated[str | None, typer.Option(metavar="F", help="This family only.")] = None,
    crowd: Annotated[
        bool, typer.Option("--crowd", help="Crowd the levels toward the ends of each range.")
    ] = False,
    tolerance: ToleranceOption = None,
    sets: SetOption = None,
    jobs: JobsOption = None,
    version: VersionOption = False,
) -> None:
    """Tabulate the moments and I along each family."""
    with reporting_errors():
        from .. import api
        from ..problem.saving import require_output

        loaded = load_problem(problem, sets)
        if output is not None:
            require_output(output, "table", problem)
        table = api.sample(
            loaded, family, count=count, crowd=crowd, tolerance=tolerance, jobs=cores(jobs)
        )
        for reason in table.skipped:
            say(f"skipped {reason}", sys.stderr)
        if output is None:
            say(str(table))
        else:
            table.save(output)
            say(f"Wrote {output} ({len(table.rows)} ovals).")
