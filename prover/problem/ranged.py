"""The range of a parameter, and the problem that it is for."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, NamedTuple

from ..errors import BadInput
from ..exact.decimals import level_text
from .file import load
from .formula.names import EPSILONS, SYMBOL, valid_names
from .messages import NoSuchParameter, located, quote
from .model import Number, Problem, parse_number
from .objects import as_name, as_tuple, named_interval
from .parameters import spelling
from .whole import declared_name


class ParameterSpan(NamedTuple):
    """The values of a parameter from `start` up to `end`."""

    name: str
    start: Fraction
    end: Fraction

    @property
    def stand_in(self) -> Fraction:
        """A value for a file that lacks one, at which a formula is unlikely to have a pole."""
        return self.start + (self.end - self.start) * 61 / 127

    def __str__(self) -> str:
        return f"{self.name}={level_text(self.start)}:{level_text(self.end)}"


def as_span(given: str | Sequence[object]) -> ParameterSpan:
    """From "NAME=FROM:TO", or from those three."""
    parts = named_interval(given) if isinstance(given, str) else as_tuple(given, "range")
    if not parts or len(parts) != 3:
        raise BadInput(f"--range takes NAME=FROM:TO, as in mu=0.1:10, not {quote(given)}")
    [name] = valid_names([as_name(parts[0])], "--range")
    with located("--range"):
        span = ParameterSpan(name, parse_number(parts[1]), parse_number(parts[2]))
        if not SYMBOL.fullmatch(name):
            raise BadInput(
                f"a certificate cannot hold the name {quote(name)}; rename the parameter, with "
                "ASCII or plain Greek letters"
            )
        if span.start == span.end:
            raise BadInput("FROM and TO are equal; for one value, use --set or --epsilon")
        if span.start > span.end:
            raise BadInput(
                f"the range must rise, as in {ParameterSpan(name, span.end, span.start)}"
            )
    return span


def _declaring(problem: Problem, span: ParameterSpan) -> Problem:
    """With the parameter, if its formulas use that and give it no value."""
    name = spelling(span.name, problem.statement.system)
    if name in (*problem.parameters, *problem.unknowns):
        return problem
    if name in EPSILONS and not ((stated := problem.statement.equations) and name in stated.terms):
        return problem  # the small parameter, and not a function's default of that name
    try:
        return problem.with_values({span.name: span.stand_in})
    except NoSuchParameter:  # the field will say so, in the words of a range
        return problem


def load_for(
    source: Problem | str | os.PathLike[str], values: Mapping[Any, Number], span: ParameterSpan
) -> Problem:
    """The problem need not give the parameter a value, nor a file one at which it is defined."""
    if isinstance(source, Problem):
        return _declaring(source, span)
    try:
        problem = load(source, values)
    except BadInput:
        with suppress(NoSuchParameter):
            return load(source, {**values, span.name: span.stand_in})
        raise
    return _declaring(problem, span)


def own_value(problem: Problem, span: ParameterSpan) -> tuple[Fraction | None, bool]:
    """The value that the problem gives the parameter, and whether it was set, as by --set."""
    name = declared_name(problem.statement, span.name)
    value = problem.constants()[name].number() if name else None
    if name is None or value == span.stand_in:
        return None, False
    return value, bool(problem.statement.uses([name]) & problem.statement.chosen)
