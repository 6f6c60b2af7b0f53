"""What `prove --range` adds to the command: how it reads a problem, and the command for a part."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from ..errors import CannotProve
from ..problem.messages import NoSuchParameter
from ..problem.model import Problem, small_value
from ..problem.notes import ranged_notes
from ..problem.ranged import ParameterSpan, load_for
from ..problem.whole import ranged_rates
from ..runtime.terminal import say
from .console import assigned


def load_ranged(
    source: str,
    sets: list[str] | None,
    span: ParameterSpan,
    epsilon: str | None,
    stream: TextIO | None = None,
) -> Problem:
    """Say how it was read, with the parameter as a variable and not at the file's value."""
    problem = load_for(source, assigned(sets), span)
    with suppress(NoSuchParameter):  # which each command refuses in its own way
        rates = ranged_rates(problem.statement, span.name, small_value(epsilon))
        say("\n".join(ranged_notes(problem.statement, rates, span.name)), stream)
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
