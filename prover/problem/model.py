"""A problem: formulas, parameters and the ovals to use, validated when built."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fractions import Fraction
from graphlib import CycleError, TopologicalSorter
from numbers import Rational
from typing import Any

from flint import fmpq_mpoly

from ..errors import BadInput
from ..exact.plane import Point
from .messages import NAME_LIMIT, located, normal, quote, suggestion
from .parser import parse
from .system import Ratio, System, unperturbed_system
from .tokens import DECIMAL, NAME, SPELLINGS, names_in
from .value import VARIABLES, Value, bounded, decimal

Number = int | str | Fraction | Decimal | float

FORMULAS = ("hamiltonian", "integrating_factor", "f", "g")
PARAMETER_LIMIT = 1000


def _literal(value: object) -> Fraction | str:
    """A plain number exactly as typed (a float by its repr), or else the text of a formula."""
    if isinstance(value, Rational) and not isinstance(value, bool):
        return bounded(Fraction(int(value.numerator), int(value.denominator)))
    if not isinstance(value, str | Decimal | float):
        raise BadInput(f"expected a number, not {quote(value)}")
    text = str(value).strip()
    plain = text.translate(SPELLINGS)
    return decimal(plain) if re.fullmatch(f"[-+]?(?>{DECIMAL})", plain) else text


def parse_number(text: Number, names: Mapping[str, Value] | None = None) -> Fraction:
    """An exact number: 0.95, 1e-3, 1/3, 2^-10, or a formula in `names`."""
    literal = _literal(text)
    number = parse(literal, names or {}).number() if isinstance(literal, str) else literal
    if number is None:
        raise BadInput(f"{quote(text)} depends on an unknown that has no value")
    return number


def _as_tuple(value: object, what: str) -> tuple[Any, ...]:
    if not isinstance(value, Iterable) or isinstance(value, str | bytes | Mapping):
        raise BadInput(f"{what} must be a list in [brackets], not {quote(value)}")
    return tuple(value)


def _require_unique(names: Iterable[str], what: str) -> None:
    seen = set()
    for name in names:
        if name in seen:
            raise BadInput(f"two {what} are named {name!r}")
        seen.add(name)


def _names(given: Iterable[object], what: str) -> tuple[str, ...]:
    names = []
    for name in given:
        if not isinstance(name, str) or not re.fullmatch(NAME, name) or len(name) > NAME_LIMIT:
            raise BadInput(
                f"{what}: {quote(name)} is not a name: use a letter, then letters, digits or _, "
                f"at most {NAME_LIMIT} in all"
            )
        if normal(name) in VARIABLES:
            raise BadInput(f"{what}: {name} is a coordinate; choose another name")
        names.append(normal(name))
    if len(names) > PARAMETER_LIMIT:
        raise BadInput(f"past the limit of {PARAMETER_LIMIT} {what}")
    _require_unique(names, what)
    return tuple(names)


@dataclass(frozen=True, init=False)
class Family:
    """At each level, the innermost oval that encloses all the points of `around`."""

    name: str
    around: tuple[Point, ...]
    levels: tuple[Fraction, ...]

    def __init__(
        self,
        name: str,
        around: Iterable[Iterable[Number]],
        levels: Iterable[Number] = (),
        *,
        names: Mapping[str, Value] | None = None,
    ) -> None:
        """Points and levels may be formulas in `names`, from `Problem.constants`."""
        if not isinstance(name, str) or not name.strip() or len(name) > NAME_LIMIT:
            raise BadInput(
                f"a family's name must be text of 1 to {NAME_LIMIT} characters, not {quote(name)}"
            )
        with located(f"family {name!r}"):
            points = _as_tuple(around, "around")
            pairs = [
                tuple(p) if isinstance(p, Iterable) and not isinstance(p, str | Mapping) else ()
                for p in points
            ]
            if not pairs or any(len(pair) != 2 for pair in pairs):
                raise BadInput("around must list points [x, y], as in around = [[-0.5, 0]]")
            with located("around"):
                exact = tuple((parse_number(x, names), parse_number(y, names)) for x, y in pairs)
            levels = _as_tuple(levels, "levels")
            with located("levels"):
                heights = {parse_number(level, names) for level in levels}
        vars(self).update(name=name, around=exact, levels=tuple(sorted(heights)))


@dataclass(frozen=True, init=False)
class Problem:
    """x' = -H_y/mu + eps f, y' = H_x/mu + eps g, with the keys of a problem file.

    A parameter defined from others is kept as its formula, so that it follows them.
    """

    hamiltonian: str
    f: str
    g: str
    integrating_factor: str
    parameters: Mapping[str, Fraction | str] = field(hash=False)
    unknowns: tuple[str, ...]
    families: tuple[Family, ...]
    cycles: int | None

    def __init__(
        self,
        hamiltonian: str,
        *,
        f: str = "0",
        g: str = "0",
        integrating_factor: str = "1",
        parameters: Mapping[str, Number] | None = None,
        unknowns: Iterable[str] = (),
        families: Iterable[Family] = (),
        cycles: int | None = None,
    ) -> None:
        for key, formula in zip(FORMULAS, (hamiltonian, integrating_factor, f, g)):
            with located(key):
                if not isinstance(formula, Number) or isinstance(formula, bool):
                    raise BadInput(f"expected a formula in quotes, not {quote(formula)}")
                vars(self)[key] = formula if isinstance(formula, str) else str(_literal(formula))
        if cycles is not None:
            with located("cycles"):
                count = parse_number(cycles)
                if count < 0 or count.denominator != 1:
                    raise BadInput(f"expected a whole number, 0 or more, not {count}")
            cycles = count.numerator
        families = _as_tuple(families, "families")
        if not all(isinstance(family, Family) for family in families):
            raise BadInput("families must be a list of Family objects")
        _require_unique((family.name for family in families), "families")
        unknowns = _names(_as_tuple(unknowns, "unknowns"), "unknowns")
        vars(self).update(
            parameters=_definitions({} if parameters is None else parameters, unknowns),
            unknowns=unknowns,
            families=families,
            cycles=cycles,
        )
        self.unperturbed()
        self.forms()
        if self.parameters.keys() & unknowns:
            self._perturbation(self.constants())

    def constants(self, free: Collection[str] = ()) -> dict[str, Value]:
        """Every name's value; those in `free`, and unknowns without a value, stay symbols."""
        values = {name: Value.unknown(name) for name in self.unknowns}
        declared = {*self.parameters, *self.unknowns}
        needs = {
            name: names_in(definition, declared) if isinstance(definition, str) else set()
            for name, definition in self.parameters.items()
        }
        try:
            order = list(TopologicalSorter(needs).static_order())
        except CycleError as error:
            circle = " -> ".join(reversed(error.args[1]))
            raise BadInput(f"parameters are defined in a circle: {circle}") from None
        # Every name is present from the start, so that words split the same way throughout.
        values |= {name: Value.unknown(name) for name in self.parameters}
        for name in order:
            if name in self.parameters and name not in free:
                given = self.parameters[name]
                with located(f"parameter {name!r}"):
                    values[name] = (
                        parse(given, values) if isinstance(given, str) else Value.of(given)
                    )
        return values

    def _parse(self, key: str, constants: Mapping[str, Value]) -> Value:
        with located(key):
            names = {**constants, **VARIABLES}
            return parse(getattr(self, key), names, first_integral=key == "hamiltonian")

    def _ratio(self, key: str, constants: Mapping[str, Value]) -> Ratio:
        value = self._parse(key, constants)
        if value.unknowns:
            raise BadInput(f"{key} depends on the unknown {value.unknowns[0]!r}; only f and g may")
        return value.part(), value.denominator

    def _perturbation(self, constants: Mapping[str, Value]) -> tuple[Value, Value]:
        f, g = self._parse("f", constants), self._parse("g", constants)
        for key, value in zip("fg", (f, g)):
            if not value.denominator.is_one():
                raise BadInput(
                    f"{key} must be a polynomial, but is divided by {quote(str(value.denominator))}"
                )
        return f, g

    def unperturbed(self) -> System:
        constants = self.constants(self.unknowns)
        return unperturbed_system(
            self._ratio("hamiltonian", constants), self._ratio("integrating_factor", constants)
        )

    def system(self) -> System:
        if missing := [name for name in self.unknowns if name not in self.parameters]:
            raise BadInput(
                f"no value for the unknowns {', '.join(missing)}: give values under [parameters] "
                "or with --set, or find them with `abelian solve` or `abelian design`"
            )
        f, g = self._perturbation(self.constants())
        return replace(self.unperturbed(), f=f.part(), g=g.part())

    def forms(self) -> list[tuple[fmpq_mpoly, fmpq_mpoly]]:
        """(f, g): the part free of unknowns, then the coefficient of each unknown."""
        f, g = self._perturbation(self.constants(self.unknowns))
        return [(f.part(name), g.part(name)) for name in ("", *self.unknowns)]

    def with_values(self, values: Mapping[str, Number]) -> "Problem":
        """The problem with these parameters or unknowns set. Its families stay as they are."""
        merged = overridden(self.parameters, self.unknowns, values)
        return replace(self, parameters=_definitions(merged, self.unknowns))


def _definitions(given: Mapping[str, Number], unknowns: Iterable[str]) -> dict[str, Fraction | str]:
    if not isinstance(given, Mapping):
        raise BadInput("parameters must be a table: [parameters], then one NAME = VALUE a line")
    names = _names(given, "parameters")
    declared = {*names, *unknowns}
    definitions = {}
    for name, value in zip(names, given.values()):
        with located(f"parameter {name!r}"):
            definition = _literal(value)
            if isinstance(definition, str):
                used = names_in(definition, declared | VARIABLES.keys())
                if used & VARIABLES.keys():
                    raise BadInput("a parameter is a number, and cannot depend on x or y")
                if not used:
                    definition = parse_number(definition)
            definitions[name] = definition
    return definitions


def overridden(
    parameters: Mapping[str, Number], unknowns: Iterable[str], values: Mapping[str, Number]
) -> dict[str, Number]:
    """The parameters with `values` put in, each of which must name a parameter or an unknown."""
    merged = dict(zip(_names(parameters, "parameters"), parameters.values()))
    known = list(dict.fromkeys([*merged, *_names(_as_tuple(unknowns, "unknowns"), "unknowns")]))
    for name, value in values.items():
        if not isinstance(name, str) or normal(name) not in known:
            choices = f"its names are {', '.join(known)}" if known else "it has none"
            raise BadInput(
                f"cannot set {quote(name)}{suggestion(str(name), known)}: "
                f"the problem has no such parameter; {choices}"
            )
        merged[normal(name)] = value
    return merged
