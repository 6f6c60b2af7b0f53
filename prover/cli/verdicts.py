"""The checker's refusals, for the commands that read a certificate."""

import json
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import typer

from checker import Rejected, Unreadable

from ..runtime.terminal import say


@contextmanager
def reporting_verdicts(file: str, as_json: bool = False) -> Iterator[None]:
    """Report a refusal in the words, and with the exit code, of `check`."""
    try:
        yield
    except (Rejected, Unreadable) as error:
        verdict, code = ("rejected", 3) if isinstance(error, Rejected) else ("unreadable", 4)
        if as_json:
            print(json.dumps({"verdict": verdict, "reason": str(error), "file": file}))
        else:
            say(f"{verdict.upper()} {file}: {error}", sys.stderr)
        raise typer.Exit(code) from None
