"""What a user should know about how a problem was read."""

import re
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from ..errors import BadInput
from ..exact.decimals import level_text
from .formula.names import COORDINATES, EPSILONS
from .messages import SHOWN, brief
from .orders.remarks import which_order
from .printing import TEXT
from .rates import Rates
from .statement import Statement


def _valued(statement: Statement, name: str) -> str:
    value = statement.parameters[name]
    text = level_text(value) if isinstance(value, Fraction) else " ".join(value.split())
    return f"{name} = {brief(text)}"


def _of_formulas(statement: Statement) -> Iterator[str]:
    for name in EPSILONS:
        keys = [
            key
            for key in ("fg" if name in statement.parameters else "")
            if name in statement.uses(statement.tree(key).root.names)
        ]
        if keys:
            yield (
                f"the parameter {_valued(statement, name)} is absorbed in {' and '.join(keys)}: "
                "the theorem's eps is another, which multiplies f and g and must be small enough. "
                "To prove cycles at one value, leave the parameter out and use --epsilon"
            )
    if (s := statement.conservative_part()).darboux:
        yield f"read H = {brief(TEXT.first_integral((s.P, s.Q), s.darboux), SHOWN)}"
        yield f"read mu = {brief(TEXT.times_weight(s.given_factor, s.darboux), SHOWN)}"


def _widened(statement: Statement, rates: Rates, parameter: str) -> Iterator[str]:
    """What the formulas were taken to say, beyond their letter."""
    if rates.euler:
        yield f"{rates.euler} has no value under [parameters], so it is Euler's number, 2.718..."
    if rates.stepped:
        yield from rates.stepped.notes((*statement.variables, parameter))


def _as_read(statement: Statement, rates: Rates, parameter: str = "eps") -> Iterator[str]:
    """A rational field is in x and y. One with steps keeps the user's names, for its terms too."""
    heads, terms = [f"{name}'" for name in COORDINATES], list[str]()
    if rates.values:
        texts = [re.sub(r"\beps\b", parameter, text) for text in statement.printed(rates.values)]
    else:
        heads = [f"{name}'" for name in statement.variables]
        texts, terms = rates.steps.texts((*statement.variables, parameter))
    yield "read as"
    for head, text in zip(heads, texts):
        if head != text:
            yield f"  {head} = {brief(text, SHOWN)}"
    yield from (f"  {'where' if k == 0 else '     '} {term}" for k, term in enumerate(terms))


def _of_order(statement: Statement) -> Iterator[str]:
    with suppress(BadInput):  # a command that needs the integrals will say why there are none
        yield from which_order(statement.expansion, statement.missing)
        if len(statement.missing) < len(statement.unknowns):
            general = statement.general_expansion
            if general.order != statement.expansion.order or general.nonlinear:
                lines = [*which_order(general, statement.unknowns)] or ["I is that of order 1"]
                yield from (f"for solve, design and --bound, {line}" for line in lines)


def notes(statement: Statement, small: bool = True) -> Iterator[str]:
    """Only a proof for `small` eps needs its order, which takes a search."""
    yield from _of_system(statement) if statement.equations else _of_formulas(statement)
    yield from _widened(statement, statement.rates, "eps")
    if small:
        yield from _of_order(statement)


def ranged_notes(statement: Statement, rates: Rates, parameter: str) -> Iterator[str]:
    """With the parameter as a variable, and not at the file's value."""
    yield from _of_names(statement)
    yield from _as_read(statement, rates, parameter)
    yield from _widened(statement, rates, parameter)


def _of_names(statement: Statement) -> Iterator[str]:
    if not statement.equations:
        return
    first, second = statement.equations.variables
    if dropped := statement.equations.labels:
        yield f"ignored as labels: {brief(', '.join(map(repr, dropped)), SHOWN)}"
    if statement.equations.polar:
        yield f"in polar form: x stands for {first} cos({second}), and y for {first} sin({second})"
    elif (first, second) != COORDINATES:
        yield (
            f"y stands for {second}"
            if first == "x"
            else f"x stands for {first}, and y for {second}"
        )


def _of_system(statement: Statement) -> Iterator[str]:
    assert statement.equations
    yield from _of_names(statement)
    if statement.concrete:
        used = [statement.epsilon.get(e) or e for e in EPSILONS if e in statement.equations.names]
        reason = _valued(statement, used[0]) if used else "it has no small parameter"
        unused = "; its first integral is not used" * bool(statement.integral_key)
        yield f"the system is concrete, since {reason}{unused}"
        yield from _as_read(statement, statement.rates)
    elif statement.integrable:
        yield "read as x' = -H_y/mu + eps f, y' = H_x/mu + eps g, with"
        for name, text in zip(("H", "mu", "f", "g"), statement.texts.values()):
            yield f"  {name} = {brief(' '.join(text.split()), SHOWN)}"
    elif statement.complete:
        yield from _as_read(statement, statement.rates)
