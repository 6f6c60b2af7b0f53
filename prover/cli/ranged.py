"""What `prove --range` adds to the command: how it reads a problem, and the command for a part."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import takewhile

from ..errors import CannotProve
from ..problem.model import Problem
from ..problem.ranged import as_span, load_for, ranged_field
from ..runtime.terminal import say
from .console import assigned


def load_ranged(source: str, sets: list[str] | None, given: str, epsilon: str | None) -> Problem:
    """Say how it was read, with the parameter as a variable and not at the file's value."""
    span = as_span(given)
    problem = load_for(source, assigned(sets), span)
    field = ranged_field(problem, span.name, epsilon)
    naming = takewhile(lambda note: not note.startswith(("read ", "the system")), problem.notes)
    say("\n".join([*naming, "read as", *(f"  {line}" for line in field.equations())]))
    return problem


@contextmanager
def suggesting(
    source: str, sets: list[str] | None, epsilon: str | None, output: str
) -> Iterator[None]:
    """Where only a part of a range can be proved, add the command that proves it."""
    try:
        yield
    except CannotProve as error:
        if not (part := getattr(getattr(error, "proof", None), "range", None)):
            raise
        words = ["prove", f"./{source}" if source.startswith("-") else source, "--range", str(part)]
        words += [word for item in sets or () for word in ("--set", item)]
        words += [] if epsilon is None else ["--epsilon", epsilon]
        words += [] if output == "cert.msgpack" else ["-o", output]
        advice = f"Nothing was written. To prove that part, run:\n    {shlex.join(words)}"
        raise CannotProve(f"{error}\n{advice}") from None
