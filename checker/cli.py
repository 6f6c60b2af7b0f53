"""The `check` command."""

import atexit
import errno
import gc
import io
import json
import os
import sys
from contextlib import suppress
from typing import Annotated

import typer

from . import __version__, reports
from .errors import Rejected, Unreadable
from .printing import printable
from .run import check

atexit.register(gc.freeze)  # or Python ends by looking for garbage in all of sympy
app = typer.Typer(add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)


def _report(file: str, as_lines: bool, jobs: int) -> int:
    try:
        theorem = check(file, jobs=jobs)
    except (Rejected, Unreadable) as error:
        verdict, code = ("rejected", 3) if isinstance(error, Rejected) else ("unreadable", 4)
        if as_lines:
            print(json.dumps({"verdict": verdict, "reason": str(error), "file": file}))
        else:
            print(printable(f"{verdict.upper()} {file}: {error}"), file=sys.stderr)
        return code
    if as_lines:
        print(json.dumps({**reports.as_json(theorem), "file": file}), flush=True)
    else:
        print(f"VERIFIED {printable(file)}\n\n{reports.as_text(theorem)}\n", flush=True)
    return 0


def _cores() -> int:
    """Those that this process may use, where the platform tells."""
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


def _version(asked: bool) -> None:
    if asked:
        print(f"abelcert {__version__}")
        raise typer.Exit


@app.command(context_settings={"help_option_names": ["-h", "--help"]})
def main(
    files: Annotated[list[str], typer.Argument(metavar="FILE...", help="Certificates.")],
    as_lines: Annotated[bool, typer.Option("--json", help="One JSON object a file.")] = False,
    jobs: Annotated[
        int | None, typer.Option(min=1, metavar="N", help="Processes; default: one a core.")
    ] = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Verify certificates in exact arithmetic, and print the theorem that each one proves.

    Exit 0: all verified. 2: usage. 3: one was rejected. 4: one could not be read.
    """
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        code = max([_report(file, as_lines, jobs or _cores()) for file in files])
    except OSError as error:
        if error.errno not in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise
        print(f"error: cannot write the output: {error.strerror}", file=sys.stderr)
        with suppress(OSError):  # or Python would try again as it exits, and fail
            sys.stdout.close()
        code = 2
    raise typer.Exit(code)
