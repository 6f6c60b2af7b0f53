"""Parameters: their definitions, and their values."""

from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from typing import Any

from ..errors import BadInput
from .equations.field import Equations
from .equations.model import ModelText
from .equations.reading import beside, equations, key_of
from .formula.evaluate import Irrational, Names, rational_value
from .formula.functions import FUNCTIONS
from .formula.names import COORDINATES, EPSILONS, products, valid_names
from .formula.parser import formula
from .formula.tokens import Scope
from .formula.tree import Formula
from .messages import (
    NoSuchParameter,
    NotRational,
    Taken,
    UnknownName,
    located,
    normal,
    quote,
    suggestion,
)
from .objects import Number, Printer, as_name, as_tuple
from .values.value import VARIABLES, Value

Definitions = Mapping[str, Fraction | str]


def names_of(given: Iterable[object], what: str) -> tuple[str, ...]:
    return valid_names(map(as_name, as_tuple(given, what)), what)


def _equations(system: str, declared: Collection[str]) -> Equations:
    with located(key_of(system)):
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
    try:
        variables = _coordinates(system, declared)
    except UnknownName:  # the system will say so when it is used
        return definition
    with located(f"parameter {name!r}"), suppress(NotRational):
        tree = tree_of(definition, declared, system)
        printer.require_names({*declared, *variables})
        if not tree.root.names and (number := rational_value(tree, {}).number()) is not None:
            return number
    return definition


def definitions(
    given: Mapping[Any, Number], unknowns: Iterable[str], system: str | None
) -> Definitions:
    """Numbers, and the formulas of those that are defined from others or from the variables."""
    if not isinstance(given, Mapping):
        raise BadInput("parameters must be a table: [parameters], then one NAME = VALUE a line")
    names = names_of(given.keys(), "parameters")
    return redefined({}, unknowns, dict(zip(names, given.values())), system)


def spelling(name: str, system: str | None) -> str:
    """The problem's own, for a name that a user gives."""
    return system.spelling(name) if isinstance(system, ModelText) else normal(name)


def no_such_parameter(name: object, known: Collection[str], advice: str = "") -> BadInput:
    choices = f"its names are {', '.join(known)}" if known else "it declares none"
    hint = suggestion(name, known) if isinstance(name, str) else ""
    return NoSuchParameter(
        f"cannot set {quote(name)}{hint}: the problem has no such parameter; {choices}{advice}"
    )


def _require_new(name: str, known: Collection[str], system: str | None) -> None:
    """A name may be declared by giving it a value, unless that would change what a word means."""
    if name in EPSILONS and system is None:
        raise no_such_parameter(name, known, ". Give the small parameter a value with --epsilon")
    try:
        valid_names([name], "names")
    except BadInput:
        raise no_such_parameter(name, known) from None
    variables: Collection[str] = COORDINATES
    try:
        variables = _coordinates(system, [*known, name])
    except Taken:
        raise BadInput(
            f"{name} is no parameter: a line of `system` defines it. If it is a constant, move it "
            "under [parameters], where --set and --range can reach it"
        ) from None
    except UnknownName:  # which another value may be for
        pass
    juxtaposed = name in FUNCTIONS or products(name, {*known, *variables})
    if juxtaposed and not isinstance(system, ModelText):
        raise no_such_parameter(name, known)


def settings(
    values: Mapping[Any, Number], known: Collection[str], system: str | None
) -> dict[str, Number]:
    """`values` by the names that they set. A system's small parameter is set by any spelling."""
    if not isinstance(values, Mapping):
        raise BadInput(f"values must map names to numbers, not be {quote(values)}")
    found = {}
    for key, value in values.items():
        if not isinstance(given := as_name(key), str):
            raise no_such_parameter(given, known)
        name = spelling(given, system)
        if name not in known and name in EPSILONS and system is not None:
            spelt = [e for e in EPSILONS if e in known]
            with suppress(UnknownName):
                spelt = spelt or [e for e in EPSILONS if e in _equations(system, known).names]
            name = spelt[0] if len(spelt) == 1 else name
        if name not in known:
            _require_new(name, known, system)
        found[name] = value
    return found


def redefined(
    old: Definitions, unknowns: Iterable[str], new: Mapping[str, Number], system: str | None
) -> Definitions:
    declared = frozenset({*old, *unknowns, *new})
    return {**old, **{name: _definition(name, v, declared, system) for name, v in new.items()}}


def constants(
    parameters: Definitions, unknowns: Iterable[str], system: str | None, free: Names | None = None
) -> Names:
    """Every name's value, or that in `free`. Unknowns without a value stay symbols."""
    values: dict[str, Value | Irrational] = {n: Value.symbol(n) for n in (*unknowns, *parameters)}
    trees, declared, free = {}, frozenset(values), free or {}
    for name, given in parameters.items():
        if isinstance(given, str):
            trees[name] = tree_of(given, declared, system)
        else:
            values[name] = Value.of(given)
    values |= free
    try:
        order = list(TopologicalSorter({n: t.root.names for n, t in trees.items()}).static_order())
    except CycleError as error:
        circle = " -> ".join(reversed(error.args[1]))
        raise BadInput(f"parameters are defined in a circle: {circle}") from None
    known = {**values, **(_coordinates(system, declared) if trees else {})}
    for name in order:
        if name in trees and name not in free:
            known[name] = Irrational(trees[name])
            with located(f"parameter {name!r}"), suppress(NotRational):
                known[name] = rational_value(trees[name], known)
            values[name] = known[name]
    return values
