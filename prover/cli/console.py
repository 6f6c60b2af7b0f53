"""What the `prove` and `abelian` commands share: options, messages and exit codes."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from ..errors import BadInput, CannotProve
from ..runtime.progress import displayed
from ..runtime.terminal import say

if TYPE_CHECKING:
    from ..problem.model import Problem

ProblemArgument = Annotated[
    str, typer.Argument(metavar="PROBLEM", help="A problem file, or a name from `prove --list`.")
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


def new_app() -> typer.Typer:
    return typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)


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


def assigned(sets: list[str] | None) -> dict[str, str]:
    values = {}
    for item in sets or []:
        name, equals, value = item.partition("=")
        if not equals:
            raise BadInput(f"--set takes NAME=VALUE, not {item!r}")
        values[name.strip()] = value
    return values


def load_problem(source: str, sets: list[str] | None) -> "Problem":
    from ..problem.file import load

    return load(source, assigned(sets))
