"""The `prove` command."""

import sys
from typing import TYPE_CHECKING, Annotated, cast

import typer

from ..errors import BadInput
from ..present.kinds import summary
from ..runtime.parallel import cores
from ..runtime.terminal import say
from .console import (
    JobsOption,
    ProblemArgument,
    SetOption,
    VersionOption,
    assigned,
    load_problem,
    new_app,
    reporting_errors,
)

if TYPE_CHECKING:
    from .. import ConcreteProof, Problem, Proof, RangeProof

app = new_app()


def _list(wanted: bool) -> None:
    if wanted:
        from ..problem.file import built_in

        for name, description in built_in().items():
            say(f"{name:<17} {description}")
        raise typer.Exit


def _write(
    problem: "Problem", proof: "Proof | ConcreteProof | RangeProof", output: str, more: str = ""
) -> None:
    proof.save(output)  # first, since the summary may take long enough to be interrupted
    count = f"{proof.limit_cycles} limit cycle{'s' * (proof.limit_cycles != 1)}{more}"
    if getattr(proof, "orbits", ()):
        from ..concrete.barriers.prove import claim_text

        count = claim_text(cast("ConcreteProof", proof)) + more
    if getattr(proof, "unknowns", ()):
        count = "these bounds"
    say("\n".join(summary(problem, proof)))
    say(
        f"Wrote {output} ({len(proof.certificate)} bytes), which claims {count}. Run `check` on it."
    )


@app.command()
def main(
    problem: ProblemArgument,
    output: Annotated[
        str, typer.Option("--output", "-o", metavar="FILE", help="The certificate.")
    ] = "cert.msgpack",
    tolerance: Annotated[
        str | None,
        typer.Option(metavar="W", help="Largest width; default 1e-12, or 1e-9 for a period."),
    ] = None,
    order: Annotated[
        int | None, typer.Option(metavar="N", help="Degree of the tubes; 1 is straight.")
    ] = None,
    minsize: Annotated[
        str | None, typer.Option(metavar="S", help="Stop refining boxes at this size.")
    ] = None,
    locate: Annotated[
        str | None, typer.Option(metavar="W", help="Prove where each cycle is, to within W.")
    ] = None,
    epsilon: Annotated[
        str | None, typer.Option(metavar="E", help="Prove the one system with this eps.")
    ] = None,
    exact: Annotated[
        bool,
        typer.Option("--exact", help="Prove exactly how many cycles; if concrete, periods too."),
    ] = False,
    bound: Annotated[
        bool, typer.Option("--bound", help="Bound the cycles for all values of the unknowns.")
    ] = False,
    spans: Annotated[
        list[str] | None,
        typer.Option("--range", metavar="NAME=FROM:TO", help="Prove cycles for all these values."),
    ] = None,
    within: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=FROM:TO", help="Confine a concrete proof to this interval."),
    ] = None,
    sets: SetOption = None,
    jobs: JobsOption = None,
    _: Annotated[
        bool, typer.Option("--list", is_eager=True, callback=_list, help="List built-in problems.")
    ] = False,
    version: VersionOption = False,
) -> None:
    """Find and prove the limit cycles of a planar system; write the certificate.

    Exit 0: written. 2: bad input or usage. 3: could not prove.
    130: interrupted; the cycles of a concrete system that were already proved are written,
    but never over an existing file.
    """
    with reporting_errors():
        from ..problem.ranged import as_span
        from ..problem.saving import require_output
        from ..proof.prove import prove
        from ..runtime.output import unused
        from .ranged import load_ranged, suggesting

        span = spans[0] if spans else None
        if spans and len(spans) > 1:
            raise BadInput("--range takes one parameter; give any other a value with --set")
        if span is None:
            loaded = load_problem(problem, sets, sys.stdout, epsilon)
        else:
            loaded = load_ranged(problem, sets, as_span(span), epsilon)
        free = loaded.unknowns if bound else [as_span(span).name] if span else []
        if ignored := [name for name in free if name in assigned(sets)]:
            whole = "--bound is for all values of the unknowns" if bound else "--range is given too"
            say(f"the theorem does not use --set {', '.join(ignored)}, since {whole}")
        require_output(output, "certificate", problem)
        try:
            with suggesting(problem, sets, epsilon, output):
                proof = prove(
                    loaded,
                    tolerance=tolerance,
                    order=order,
                    minsize=minsize,
                    locate=locate,
                    epsilon=epsilon,
                    exact=exact,
                    bound=bound,
                    range=span,
                    within=within or None,
                    jobs=cores(jobs),
                )
        except KeyboardInterrupt as stop:
            if partial := getattr(stop, "proof", None):
                _write(loaded, partial, name := unused(output, "partial"), " proved so far")
                if name != output:
                    say(f"{output} is as it was, since this run was interrupted.")
            raise
        _write(loaded, proof, output)
