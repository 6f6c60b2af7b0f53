"""What a user should know about how a problem was read."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from ..errors import BadInput
from ..exact.decimals import level_text
from .formula.names import COORDINATES, EPSILONS
from .messages import brief
from .orders.remarks import which_order
from .parameters import tree_of
from .printing import TEXT
from .statement import Statement

_SHOWN = 400  # characters of a formula


def _used(statement: Statement, key: str) -> set[str]:
    """The names that a formula uses, itself or through parameters."""
    declared = {*statement.parameters, *statement.unknowns}
    used, waiting = set(), list(statement.tree(key).root.names)
    while waiting:
        if (name := waiting.pop()) not in used:
            used.add(name)
            if isinstance(definition := statement.parameters.get(name), str):
                waiting += tree_of(definition, declared, statement.system).root.names
    return used


def _valued(statement: Statement, name: str) -> str:
    value = statement.parameters[name]
    text = level_text(value) if isinstance(value, Fraction) else " ".join(value.split())
    return f"{name} = {brief(text)}"


def _of_formulas(statement: Statement) -> Iterator[str]:
    for name in EPSILONS:
        keys = [
            key for key in "fg" if name in statement.parameters and name in _used(statement, key)
        ]
        if keys:
            yield (
                f"the parameter {_valued(statement, name)} is absorbed in {' and '.join(keys)}: "
                "the theorem's eps is another, which multiplies f and g and must be small enough. "
                "To prove cycles at one value, leave the parameter out and use --epsilon"
            )
    if (s := statement.unperturbed()).darboux:
        yield f"read H = {brief(TEXT.first_integral((s.P, s.Q), s.darboux), _SHOWN)}"
        yield f"read mu = {brief(TEXT.times_weight(s.given_factor, s.darboux), _SHOWN)}"


def _as_read(statement: Statement) -> Iterator[str]:
    yield "read as"
    for name, text in zip(COORDINATES, statement.rates()):
        yield f"  {name}' = {brief(text, _SHOWN)}"


def _of_order(statement: Statement) -> Iterator[str]:
    with suppress(BadInput):  # a command that needs the integrals will say why there are none
        yield from which_order(statement.expansion, statement.missing)
        if len(statement.missing) < len(statement.unknowns):
            general = statement.general_expansion
            if general.order != statement.expansion.order or general.nonlinear:
                lines = [*which_order(general, statement.unknowns)] or ["I is that of order 1"]
                yield from (f"for solve, design and --bound, {line}" for line in lines)


def notes(statement: Statement) -> Iterator[str]:
    yield from _of_system(statement) if statement.equations else _of_formulas(statement)
    yield from _of_order(statement)


def _of_system(statement: Statement) -> Iterator[str]:
    assert statement.equations
    first, second = statement.equations.variables
    if dropped := statement.equations.labels:
        yield f"ignored as labels: {brief(', '.join(map(repr, dropped)), _SHOWN)}"
    if statement.equations.polar:
        yield f"in polar form: x stands for {first} cos({second}), and y for {first} sin({second})"
    elif (first, second) != COORDINATES:
        yield (
            f"y stands for {second}"
            if first == "x"
            else f"x stands for {first}, and y for {second}"
        )
    if statement.concrete:
        used = [statement.epsilon.get(e) or e for e in EPSILONS if e in statement.equations.names]
        reason = _valued(statement, used[0]) if used else "it has no small parameter"
        unused = "; its first integral is not used" * bool(statement.integral_key)
        yield f"the system is concrete, since {reason}{unused}"
        yield from _as_read(statement)
    elif statement.integrable:
        yield "read as x' = -H_y/mu + eps f, y' = H_x/mu + eps g, with"
        for name, text in zip(("H", "mu", "f", "g"), statement.texts.values()):
            yield f"  {name} = {brief(' '.join(text.split()), _SHOWN)}"
    else:
        yield from _as_read(statement)
