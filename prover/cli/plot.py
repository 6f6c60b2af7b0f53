"""`abelian plot`."""

import re
from pathlib import Path
from typing import Annotated

import typer

from ..errors import BadInput
from ..present.kinds import FIGURES
from ..runtime.output import write_atomically
from ..runtime.parallel import cores
from ..runtime.progress import stage
from ..runtime.terminal import say
from .console import JobsOption, SetOption, VersionOption, load_problem, reporting_errors

FORMATS = ("png", "svg", "pdf")


def plot(
    kind: Annotated[str, typer.Argument(metavar="|".join(FIGURES))],
    source: Annotated[
        str,
        typer.Argument(metavar="INPUT", help="A certificate, a problem file or a built-in name."),
    ],
    output: Annotated[
        str, typer.Option("-o", "--output", metavar="FILE", help="A .png, .svg or .pdf file.")
    ],
    oval: Annotated[
        int | None,
        typer.Option("--oval", "--barrier", metavar="N", help="cover: which; default 0."),
    ] = None,
    box: Annotated[int | None, typer.Option(metavar="N", help="cover: zoom on this box.")] = None,
    epsilon: Annotated[
        str | None, typer.Option(metavar="E", help="portrait: eps; default 0.001.")
    ] = None,
    family: Annotated[str | None, typer.Option(metavar="F", help="This family only.")] = None,
    window: Annotated[
        str | None, typer.Option(metavar="X0:X1:Y0:Y1", help="The part shown, or levels H0:H1.")
    ] = None,
    size: Annotated[str | None, typer.Option(metavar="WIDTH:HEIGHT", help="In inches.")] = None,
    no_title: Annotated[bool, typer.Option("--no-title", help="Leave the title out.")] = False,
    dpi: Annotated[int, typer.Option(min=30, max=600, metavar="N", help="For PNG.")] = 150,
    sets: SetOption = None,
    jobs: JobsOption = None,
    version: VersionOption = False,
) -> None:
    """Draw a cover, I(h), the ovals of cycles, a region, the flow, the Wronskians, or a range.

    A problem is proved first, and every certificate is checked before it is drawn.
    """
    with reporting_errors():
        from ..problem.saving import require_output

        suffix = Path(output).suffix[1:].lower()
        if suffix not in FORMATS:
            raise BadInput(f"cannot write {output}: the name must end in .png, .svg or .pdf")
        require_output(output, "figure", source)

        from ..present import figures
        from ..problem.kinds import is_certificate
        from .verdicts import reporting_verdicts

        if sets and is_certificate(source):
            raise BadInput("--set needs a problem; a certificate has no parameters")
        with reporting_verdicts(source):
            figure = figures.plot(
                kind,
                source if is_certificate(source) else load_problem(source, sets, epsilon=epsilon),
                family=family,
                window=None if window is None else re.split("[:,]", window),
                size=None if size is None else re.split("[:,x×]", size),
                title=not no_title,
                oval=oval,
                box=box,
                epsilon=epsilon,
                jobs=cores(jobs),
            )
        with stage("drawing"):
            write_atomically(output, figure.render(suffix, dpi))
        say(f"wrote {output}")
