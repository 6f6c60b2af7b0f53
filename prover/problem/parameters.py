"""Parameters: their definitions, and their values."""

from collections.abc import Collection, Iterable, Mapping
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from typing import Any

from ..errors import BadInput
from .equations.field import Equations
from .equations.reading import beside, equations
from .formula.evaluate import rational_value
from .formula.names import COORDINATES, EPSILONS, valid_names
from .formula.parser import Formula, formula
from .formula.tokens import Scope
from .messages import located, normal, quote, suggestion
from .objects import Number, Printer, as_name, as_tuple
from .values.value import VARIABLES, Value

Definitions = Mapping[str, Fraction | str]


def names_of(given: Iterable[object], what: str) -> tuple[str, ...]:
    return valid_names(map(as_name, as_tuple(given, what)), what)


def _equations(system: str, declared: Collection[str]) -> Equations:
    with located("system"):
        return equations(system, frozenset(declared))


def _coordinates(system: str | None, declared: Collection[str]) -> Mapping[str, Value]:
    return VARIABLES if system is None else _equations(system, declared).coordinates


def tree_of(definition: str, declared: Collection[str], system: str | None) -> Formula:
    """A parameter may use the others, the variables, and the terms that a system names."""
    if system is None:
        return formula(definition, Scope(frozenset([*declared, *COORDINATES])))
    return beside(definition, "", system, frozenset(declared))


def _definition(
    name: str, value: Number, declared: Collection[str], system: str | None
) -> Fraction | str:
    printer = Printer()
    with located(f"parameter {name!r}"):
        definition = printer.literal(value)
    if not isinstance(definition, str):
        return definition
    variables = _coordinates(system, declared)
    with located(f"parameter {name!r}"):
        tree = tree_of(definition, declared, system)
        printer.require_names({*declared, *variables})
        number = None if tree.root.names else rational_value(tree, {}).number()
    return definition if number is None else number


def definitions(
    given: Mapping[Any, Number], unknowns: Iterable[str], system: str | None
) -> Definitions:
    """Numbers, and the formulas of those that are defined from others or from the variables."""
    if not isinstance(given, Mapping):
        raise BadInput("parameters must be a table: [parameters], then one NAME = VALUE a line")
    names = names_of(given.keys(), "parameters")
    return redefined({}, unknowns, dict(zip(names, given.values())), system)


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
            used = _equations(system, known).names
            spelt = [e for e in EPSILONS if e in known] or [e for e in EPSILONS if e in used]
            if len(spelt) == 1:
                found[spelt[0]] = value
                continue
        if name not in known:
            if system is not None and name in _equations(system, known).terms:
                raise BadInput(
                    f"cannot set {name}: a line of `system` defines it; move it under [parameters]"
                )
            choices = f"its names are {', '.join(known)}" if known else "it has none"
            advice = ". Give the small parameter a value with --epsilon"
            raise BadInput(
                f"cannot set {quote(given)}{suggestion(name, known)}: the problem has no such "
                f"parameter; {choices}{advice * (name in EPSILONS and system is None)}"
            )
        found[name] = value
    return found


def redefined(
    old: Definitions, unknowns: Iterable[str], new: Mapping[str, Number], system: str | None
) -> Definitions:
    declared = frozenset({*old, *unknowns, *new})
    return {**old, **{name: _definition(name, v, declared, system) for name, v in new.items()}}


def constants(
    parameters: Definitions, unknowns: Iterable[str], system: str | None, free: Collection[str] = ()
) -> dict[str, Value]:
    """Every name's value; those in `free`, and unknowns without a value, stay symbols."""
    values = {name: Value.symbol(name) for name in (*unknowns, *parameters)}
    trees, declared = {}, frozenset(values)
    for name, given in parameters.items():
        if isinstance(given, str):
            trees[name] = tree_of(given, declared, system)
        elif name not in free:
            values[name] = Value.of(given)
    try:
        order = list(TopologicalSorter({n: t.root.names for n, t in trees.items()}).static_order())
    except CycleError as error:
        circle = " -> ".join(reversed(error.args[1]))
        raise BadInput(f"parameters are defined in a circle: {circle}") from None
    known = {**values, **_coordinates(system, declared)}
    for name in order:
        if name in trees and name not in free:
            with located(f"parameter {name!r}"):
                values[name] = known[name] = rational_value(trees[name], known)
    return values
