"""A problem: formulas, parameters and the ovals to use, validated when built."""

import copy
import dataclasses
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from flint import fmpq_mpoly

from ..errors import BadInput, CannotProve
from ..exact.field import Field
from ..exact.plane import Form, Point
from .family import Family, points
from .formula.evaluate import Names
from .formula.names import COORDINATES, EPSILONS, require_unique
from .hints import Hints, hints
from .messages import UnknownName, brief, located, quote
from .notes import notes
from .objects import Number, Printer, as_tuple, parse_integer, parse_number
from .orders.expansion import listed
from .orders.remarks import not_linear
from .parameters import (
    Definitions,
    constants,
    definitions,
    names_of,
    no_such_parameter,
    redefined,
    settings,
)
from .rectangle import Rectangle, rectangle
from .statement import DEFAULTS, Statement
from .system import System
from .whole import field_at, field_over

__all__ = ["Family", "Number", "Problem", "parse_integer", "parse_number"]


def _require_one_form(formulas: Collection[str]) -> None:
    if "hamiltonian" in formulas and "first_integral" in formulas:
        raise BadInput("give `hamiltonian` or `first_integral`, not both")
    if "system" in formulas and ("f" in formulas or "g" in formulas):
        raise BadInput("`system` takes the place of f and g: put them in its equations, times eps")
    if not any(key in formulas for key in ("system", "hamiltonian", "first_integral")):
        raise BadInput(
            "`system` or `hamiltonian` is missing, as in system = \"x'' + x = eps(1 - x^2)x'\" or "
            'hamiltonian = "(x^2 + y^2)/2"'
        )


def _replaced(old: Statement, given: dict[str, str]) -> dict[str, str]:
    """The formulas after `dataclasses.replace`, which passes the unchanged ones too."""
    changed = {key: text for key, text in given.items() if text != old.texts.get(key)}
    kept = {**old.formulas, **({} if old.system is None else {"system": old.system})}
    if "system" in changed:
        _require_one_form(changed)
        return changed
    if "hamiltonian" in changed or "first_integral" in changed:
        kept.pop(old.integral_key or "", None)
    if old.system is None or changed.keys() <= {"first_integral"}:
        return kept | changed
    old.unperturbed()  # the others replace derived formulas, so there must be such
    if changed.keys() <= {"f", "g"}:
        return kept | {"f": given["f"], "g": given["g"]}
    _require_one_form(given)
    return given


def small_value(epsilon: Number | None) -> Fraction | None:
    with located("epsilon"):
        return None if epsilon is None else parse_number(epsilon)


def require_used(statement: Statement, names: Iterable[str], known: Collection[str]) -> None:
    """Of the names that were given a value, those that the problem did not declare."""
    if new := [name for name in names if name not in known]:
        used = statement.uses() | {*statement.epsilon.values()}
        if unused := [name for name in new if name not in used]:
            raise no_such_parameter(unused[0], known)


@dataclass(frozen=True, init=False, repr=False)
class Problem:
    """x' = -H_y/mu + eps f, y' = H_x/mu + eps g, or a `system`, with the keys of a problem file.

    A parameter defined from others is kept as its formula, so that it follows them. For a
    `system` the four formulas are the derived ones, and `hamiltonian` is "" where there is none.
    """

    hamiltonian: str
    f: str
    g: str
    integrating_factor: str
    parameters: Definitions = dataclasses.field(hash=False)
    unknowns: tuple[str, ...]
    families: tuple[Family, ...]
    cycles: int | None
    through: tuple[Point, ...]
    statement: Statement
    within: Rectangle | None

    def __init__(
        self,
        hamiltonian: Number | None = None,
        *,
        system: object = None,
        first_integral: Number | None = None,
        f: Number | None = None,
        g: Number | None = None,
        integrating_factor: Number | None = None,
        parameters: Mapping[Any, Number] | None = None,
        unknowns: Iterable[object] = (),
        families: Iterable[Family] = (),
        cycles: Number | None = None,
        through: Iterable[Iterable[Number]] = (),
        within: object = None,
        statement: Statement | None = None,
    ) -> None:
        """`statement` is for `dataclasses.replace` alone."""
        given = {"system": system, "first_integral": first_integral}
        given |= zip(DEFAULTS, (hamiltonian, integrating_factor, f, g))
        printer, formulas = Printer(), {}
        for key, value in given.items():
            if value is not None:
                with located(key):
                    formulas[key] = (printer.system if key == "system" else printer.formula)(value)
        if statement:
            formulas = _replaced(statement, formulas)
        else:
            _require_one_form(formulas)
        if cycles is not None:
            with located("cycles"):
                if (cycles := parse_integer(cycles)) < 0:
                    raise BadInput(f"expected a whole number, 0 or more, not {cycles}")
        families = as_tuple(families, "families")
        if not all(isinstance(family, Family) for family in families):
            raise BadInput("families must be a list of Family objects")
        require_unique((family.name for family in families), "families")
        names = names_of(unknowns, "unknowns")
        typed = formulas.pop("system", None)
        defined = definitions({} if parameters is None else parameters, names, typed)
        stated = Statement(
            typed, formulas, defined, names, statement.chosen if statement else frozenset()
        )
        if self._state(stated):
            own = stated.equations
            variables = (*own.coordinates, *own.terms, *EPSILONS) if own else COORDINATES
            printer.require_names({*defined, *names, *variables})
        through = as_tuple(through, "through")
        near = points(through, "through", constants(defined, names, typed)) if through else ()
        vars(self).update(
            unknowns=names, families=families, cycles=cycles, through=near, within=None
        )
        vars(self).update(within=self.confined(within).within)

    def _state(self, statement: Statement) -> bool:
        """Whether it could be read. A name without a value may yet get one, or a range."""
        vars(self).update(DEFAULTS, parameters=statement.parameters, statement=statement)
        try:
            _ = statement.equations
        except UnknownName:
            return False
        vars(self).update(statement.validated().texts)
        return True

    @property
    def concrete(self) -> bool:
        """Whether it is a `system` with no small parameter, or with a value for it."""
        return self.statement.concrete

    @property
    def variables(self) -> tuple[str, str]:
        """The user's names for x and y."""
        return self.statement.variables

    def confined(self, within: object) -> "Problem":
        """With these sides in place of those of its own rectangle; None changes nothing."""
        if within is None:
            return self
        problem = copy.copy(self)
        system = self.statement.system
        vars(problem).update(
            within=rectangle(within, self.variables, self.constants(), self.within, system)
        )
        return problem

    @property
    def hints(self) -> Hints:
        stated = self.statement.equations
        return hints(stated, self.constants()) if stated else Hints()

    @property
    def notes(self) -> tuple[str, ...]:
        """Plain lines on how the problem was read."""
        return tuple(notes(self.statement))

    def constants(self) -> Names:
        """Every name's value. Unknowns without one stay symbols."""
        return constants(self.parameters, self.unknowns, self.statement.system)

    def unperturbed(self) -> System:
        return self.statement.unperturbed()

    @property
    def linear(self) -> bool:
        """Whether the small parameter enters linearly."""
        return self.statement.linear

    def system(self) -> System:
        """As given, for a `linear` problem, at the values of the unknowns."""
        [(f, g), *_] = self.statement.forms(general=False)
        return replace(self.unperturbed(), f=f, g=g)

    def forms(self) -> list[Form]:
        """(f, g): the part free of unknowns, then the coefficient of each unknown; times D."""
        return self.statement.forms(general=True)

    @property
    def order(self) -> int:
        """The order in eps that I is of: the first that is not shown to vanish."""
        return self.statement.expansion.order

    def reduced_system(self) -> System:
        """The system of first order that has this I, at the values of the unknowns."""
        self.unperturbed()
        self.statement.require_values()
        return self.reduced_parts()[""]

    def reduced_parts(self) -> dict[str, System]:
        """The same by the unknowns that have no value, with "" for the part free of them."""
        system, names = self.unperturbed(), self.statement.missing
        forms = listed(self.statement.expansion.forms, names)
        return {name: replace(system, f=f, g=g) for name, (f, g) in zip(["", *names], forms)}

    def reduced_forms(self) -> list[Form]:
        """As `forms`, for the first order that does not vanish for all values of the unknowns."""
        if (expansion := self.statement.general_expansion).nonlinear:
            raise CannotProve(not_linear(expansion))
        return listed(expansion.forms, self.unknowns)

    def field(self, epsilon: Number | None = None) -> Form:
        """The whole field: of a concrete problem as it is, and of any other at this epsilon."""
        X, Y, D = self.rational_field(epsilon)
        if not D.is_one():
            raise BadInput(
                f"the field is not polynomial: it is divided by {quote(str(D))}; "
                "`rational_field` gives its numerators and its denominator"
            )
        return X, Y

    def rational_field(
        self, epsilon: Number | None = None
    ) -> tuple[fmpq_mpoly, fmpq_mpoly, fmpq_mpoly]:
        """(X, Y, D), with no factor common to all three, where the whole field is (X, Y)/D."""
        if (field := self.vector_field(epsilon)).steps:
            raise BadInput("the field is not rational; `vector_field` gives it with its steps")
        return field.X, field.Y, field.D

    def vector_field(self, epsilon: Number | None = None, free: str | None = None) -> Field:
        """The whole field, at this epsilon if it has one. The parameter `free` stays a variable."""
        size = small_value(epsilon)
        if free is not None:
            return field_over(self.statement, free, size)
        if self.concrete and epsilon is not None:
            raise BadInput(
                "the system is concrete already, so it takes no epsilon; --set changes a parameter"
            )
        if not self.concrete and epsilon is None:
            raise BadInput("the system has a small parameter; give it a value with --epsilon")
        return field_at(self.statement, size or Fraction(0))

    def with_values(self, values: Mapping[Any, Number]) -> "Problem":
        """The problem with these parameters or unknowns set. Its families stay as they are."""
        old = self.statement
        known = dict.fromkeys([*self.parameters, *self.unknowns])
        new = settings(values, known, old.system if old.complete else None)
        problem = copy.copy(self)
        parameters = redefined(self.parameters, self.unknowns, new, old.system)
        if problem._state(replace(old, parameters=parameters, chosen=old.chosen | {*new})):
            require_used(problem.statement, new, known)
        return problem

    def __repr__(self) -> str:
        stated = {"system": self.statement.system, **self.statement.formulas}
        shown = [f"{key}={brief(text.strip())!r}" for key, text in stated.items() if text]
        for key in "parameters", "unknowns":
            if names := getattr(self, key):
                shown.append(f"{key}: {brief(', '.join(names), 40)}")
        if self.families:
            shown.append(f"families: {brief(', '.join(repr(f.name) for f in self.families), 40)}")
        return f"<Problem {'; '.join(shown)}>"

    def _repr_latex_(self) -> str | None:
        try:
            return self.statement.latex()
        except UnknownName:
            return None
