"""`abelian plot`."""

import os
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from ..errors import BadInput
from ..runtime.output import require_writable, write_atomically
from ..runtime.parallel import cores
from ..runtime.terminal import say
from .console import JobsOption, SetOption, load_problem, reporting_errors

FORMATS = ("png", "svg", "pdf")
EPSILON = "0.001"


class Kind(StrEnum):
    COVER = "cover"
    INTEGRAL = "integral"
    OVALS = "ovals"
    PORTRAIT = "portrait"


def _is_certificate(source: str) -> bool:
    """By its name, or by msgpack's header of a small map, with which no text starts."""
    if source.endswith(".msgpack"):
        return True
    if not os.path.isfile(source) or not os.access(source, os.R_OK):
        return False
    with open(source, "rb") as file:
        return b"\x80" <= file.read(1) <= b"\x8f"


def _certificate(source: str, sets: list[str] | None, jobs: int) -> bytes:
    from checker.run import read

    from ..proof.prove import prove

    if not _is_certificate(source):
        return prove(load_problem(source, sets), jobs=jobs).certificate
    if sets:
        raise BadInput("--set needs a problem; a certificate has no parameters")
    return read(source)


def _epsilon(text: str) -> float:
    from ..problem.model import parse_number

    try:
        value = parse_number(text)
    except BadInput as error:
        raise BadInput(f"--epsilon: {error}") from None
    if not 1e-100 <= abs(value) <= 1e100:
        raise BadInput("--epsilon must be from 1e-100 to 1e100 in size; `plot ovals` shows 0")
    return float(value)


def plot(
    kind: Annotated[Kind, typer.Argument(metavar="cover|integral|ovals|portrait")],
    source: Annotated[
        str,
        typer.Argument(metavar="INPUT", help="A certificate, a problem file or a built-in name."),
    ],
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="FILE", help="A .png, .svg or .pdf file.")
    ],
    oval: Annotated[
        int | None, typer.Option(metavar="N", help="cover: which oval; default 0.")
    ] = None,
    box: Annotated[int | None, typer.Option(metavar="N", help="cover: zoom on this box.")] = None,
    epsilon: Annotated[
        str | None, typer.Option(metavar="E", help=f"portrait: eps; default {EPSILON}.")
    ] = None,
    dpi: Annotated[int, typer.Option(min=30, max=600, metavar="N", help="For PNG.")] = 150,
    sets: SetOption = None,
    jobs: JobsOption = None,
) -> None:
    """Draw a cover, I(h), the ovals that give cycles, or the perturbed flow.

    A problem is proved first, and every certificate is checked before it is drawn.
    """
    with reporting_errors():
        suffix = Path(output).suffix[1:].lower()
        if suffix not in FORMATS:
            raise BadInput(f"cannot write {output}: the name must end in .png, .svg or .pdf")
        if kind != Kind.COVER and (oval, box) != (None, None):
            raise BadInput("--oval and --box are for `plot cover`")
        if kind != Kind.PORTRAIT and epsilon is not None:
            raise BadInput("--epsilon is for `plot portrait`")
        size = _epsilon(EPSILON if epsilon is None else epsilon)
        require_writable(output, source)

        from ..present.canvas import render
        from ..present.checked import checked
        from ..present.plot_cover import draw_box, draw_cover
        from ..present.plot_integral import draw_integral
        from ..present.plot_plane import draw_ovals, draw_portrait
        from .verdicts import reporting_verdicts

        workers = cores(jobs)
        with reporting_verdicts(source):
            proof = checked(_certificate(source, sets, workers), workers)
        drawings = {
            Kind.COVER: partial(draw_cover, proof, oval or 0)
            if box is None
            else partial(draw_box, proof, oval or 0, box),
            Kind.INTEGRAL: partial(draw_integral, proof, workers),
            Kind.OVALS: partial(draw_ovals, proof, workers),
            Kind.PORTRAIT: partial(draw_portrait, proof, size, workers),
        }
        write_atomically(output, render(drawings[kind], suffix, dpi))
        say(f"wrote {output}")
