"""Parameters: their definitions, and their values."""

from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from typing import Any

from ..errors import BadInput
from .equations.reading import equations
from .formula.evaluate import rational_value
from .formula.names import COORDINATES, EPSILONS, valid_names
from .formula.parser import Formula, formula
from .formula.tokens import Scope
from .messages import located, normal, quote, suggestion
from .objects import Number, Printer, as_name, as_tuple, parse_number
from .values.value import Value

Definitions = Mapping[str, Fraction | str]


def names_of(given: Iterable[object], what: str) -> tuple[str, ...]:
    return valid_names(map(as_name, as_tuple(given, what)), what)


def tree_of(definition: str, declared: Collection[str]) -> Formula:
    return formula(definition, Scope(frozenset([*declared, *COORDINATES])))


def _definition(name: str, value: Number, declared: Collection[str]) -> Fraction | str:
    with located(f"parameter {name!r}"):
        printer = Printer()
        definition = printer.literal(value)
        if not isinstance(definition, str):
            return definition
        used = tree_of(definition, declared).root.names
        if any(name in used for name in COORDINATES):
            raise BadInput("a parameter is a number, and cannot depend on x or y")
        printer.require_names(declared)
        return definition if used else parse_number(definition)


def definitions(given: Mapping[Any, Number], unknowns: Iterable[str]) -> Definitions:
    """Numbers, and the formulas of those that are defined from others."""
    if not isinstance(given, Mapping):
        raise BadInput("parameters must be a table: [parameters], then one NAME = VALUE a line")
    names = names_of(given.keys(), "parameters")
    declared = {*names, *unknowns}
    return {name: _definition(name, value, declared) for name, value in zip(names, given.values())}


def settings(
    values: Mapping[Any, Number], known: Collection[str], system: str | None
) -> dict[str, Number]:
    """`values` by the names that they set. A system's small parameter is set by any spelling."""
    if not isinstance(values, Mapping):
        raise BadInput(f"values must map names to numbers, not be {quote(values)}")
    found = {}
    for key, value in values.items():
        given = as_name(key)
        name = normal(given) if isinstance(given, str) else ""
        if name not in known and name in EPSILONS and system is not None:
            with located("system"):
                used = equations(system, frozenset(known)).names
            spelt = [e for e in EPSILONS if e in known] or [e for e in EPSILONS if e in used]
            if len(spelt) == 1:
                found[spelt[0]] = value
                continue
        if name not in known:
            choices = f"its names are {', '.join(known)}" if known else "it has none"
            advice = ". Give the small parameter a value with --epsilon"
            raise BadInput(
                f"cannot set {quote(given)}{suggestion(name, known)}: the problem has no such "
                f"parameter; {choices}{advice * (name in EPSILONS and system is None)}"
            )
        found[name] = value
    return found


def redefined(old: Definitions, unknowns: Iterable[str], new: Mapping[str, Number]) -> Definitions:
    declared = {*old, *unknowns, *new}
    return {**old, **{name: _definition(name, value, declared) for name, value in new.items()}}


def constants(
    parameters: Definitions, unknowns: Iterable[str], free: Collection[str] = ()
) -> dict[str, Value]:
    """Every name's value; those in `free`, and unknowns without a value, stay symbols."""
    values = {name: Value.symbol(name) for name in (*unknowns, *parameters)}
    trees = {}
    for name, given in parameters.items():
        if isinstance(given, str):
            trees[name] = tree_of(given, values)
        elif name not in free:
            values[name] = Value.of(given)
    try:
        order = list(TopologicalSorter({n: t.root.names for n, t in trees.items()}).static_order())
    except CycleError as error:
        circle = " -> ".join(reversed(error.args[1]))
        raise BadInput(f"parameters are defined in a circle: {circle}") from None
    for name in order:
        if name in trees and name not in free:
            with located(f"parameter {name!r}"):
                values[name] = rational_value(trees[name], values)
    return values
