"""What the `prove` and `abelian` commands share: options, messages and exit codes."""

import errno
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Annotated, TextIO

import typer

from .. import __version__
from ..errors import BadInput, CannotProve
from ..runtime.progress import displayed
from ..runtime.terminal import say

if TYPE_CHECKING:
    from ..problem.model import Problem

ProblemArgument = Annotated[
    str,
    typer.Argument(
        metavar="PROBLEM",
        help="A problem file, a name from `prove --list`, or for a concrete system .ode or SBML.",
    ),
]
SetOption = Annotated[
    list[str] | None, typer.Option("--set", metavar="NAME=VALUE", help="Set a parameter.")
]
JobsOption = Annotated[
    int | None, typer.Option("--jobs", min=1, metavar="N", help="Processes; default: one a core.")
]
ToleranceOption = Annotated[
    str | None, typer.Option("--tolerance", metavar="W", help="Largest width; default 1e-12.")
]


def _version(wanted: bool) -> None:
    if wanted:
        say(f"abelcert {__version__}")
        raise typer.Exit


VersionOption = Annotated[
    bool, typer.Option("--version", is_eager=True, callback=_version, help="Print the version.")
]


def new_app() -> typer.Typer:
    return typer.Typer(
        context_settings={"help_option_names": ["-h", "--help"]},
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
    )


@contextmanager
def reporting_errors() -> Iterator[None]:
    """Show the progress of a command's work, and turn its errors into exit codes."""
    try:
        with displayed():
            yield
    except (BadInput, CannotProve) as error:
        say(f"error: {error}", sys.stderr)
        raise typer.Exit(2 if isinstance(error, BadInput) else 3) from None
    except KeyboardInterrupt:
        say("interrupted", sys.stderr)
        raise typer.Exit(130) from None
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        say(f"error: cannot write the output: {error.strerror}", sys.stderr)
        with suppress(OSError):  # or Python would try again as it exits, and fail
            sys.stdout.close()
        raise typer.Exit(2) from None


def assigned(sets: list[str] | None) -> dict[str, str]:
    values = {}
    for item in sets or []:
        name, equals, value = item.partition("=")
        if not equals:
            raise BadInput(f"--set takes NAME=VALUE, not {item!r}")
        values[name.strip()] = value
    return values


def load_problem(
    source: str, sets: list[str] | None, stream: TextIO | None = None, epsilon: str | None = None
) -> "Problem":
    """Say how it was read; on stderr by default, so that tables and JSON stay clean."""
    from ..problem.file import load
    from ..problem.notes import notes

    problem = load(source, assigned(sets))
    for note in notes(problem.statement, small=epsilon is None):
        say(note, stream or sys.stderr)
    return problem
