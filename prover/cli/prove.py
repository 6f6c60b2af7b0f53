"""The `prove` command."""

from decimal import ROUND_CEILING, Context
from fractions import Fraction
from typing import Annotated

import typer

from ..runtime.output import require_writable
from ..runtime.parallel import cores
from ..runtime.terminal import say
from .console import (
    JobsOption,
    ProblemArgument,
    SetOption,
    ToleranceOption,
    load_problem,
    new_app,
    reporting_errors,
)

app = new_app()


def _list(wanted: bool) -> None:
    if wanted:
        from ..problem.file import built_in

        for name, description in built_in().items():
            say(f"{name:<16} {description}")
        raise typer.Exit


def _rough(value: Fraction, digits: int, rounding: str | None = None) -> str:
    return f"{Context(digits, rounding).divide(value.numerator, value.denominator):g}"


@app.command()
def main(
    problem: ProblemArgument,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FILE", help="The certificate.")
    ] = "cert.msgpack",
    tolerance: ToleranceOption = None,
    order: Annotated[
        int | None, typer.Option(metavar="N", help="Degree of the tubes; 1 is straight.")
    ] = None,
    minsize: Annotated[
        str | None, typer.Option(metavar="S", help="Stop refining boxes at this size.")
    ] = None,
    sets: SetOption = None,
    jobs: JobsOption = None,
    _: Annotated[
        bool, typer.Option("--list", is_eager=True, callback=_list, help="List built-in problems.")
    ] = False,
) -> None:
    """Prove that a perturbed system has limit cycles, and write the certificate.

    Exit 0: written. 2: bad input or usage. 3: could not prove.
    """
    with reporting_errors():
        from ..exact.decimals import level_text
        from ..proof.prove import prove

        loaded = load_problem(problem, sets)
        require_writable(output, problem)
        proof = prove(loaded, tolerance=tolerance, order=order, minsize=minsize, jobs=cores(jobs))
        proof.save(output)
    wider = False
    for oval in proof.ovals:
        lo, hi = oval.integral
        width = max(b - a for a, b in (oval.integral, *oval.moments.values()))
        wider |= width > oval.tolerance
        value = f"I ~ {_rough((lo + hi) / 2, 6)}" if oval.sign else "the sign of I is undecided"
        value = "I = 0" if lo == hi == 0 else value
        where = f"{oval.family!r}, h = {level_text(oval.level)}"
        say(f"{where}: {value}, width {_rough(width, 2, ROUND_CEILING)}")
    if wider:
        say("Boxes stopped at --minsize, so some enclosures are wider than the tolerance.")
    count = f"{proof.limit_cycles} limit cycle{'s' * (proof.limit_cycles != 1)}"
    say(
        f"Wrote {output} ({len(proof.certificate)} bytes), which claims {count}. Run `check` on it."
    )
