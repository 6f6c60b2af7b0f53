"""A problem: formulas, parameters and the ovals to use, validated when built."""

import copy
import dataclasses
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from flint import fmpq_mpoly

from ..errors import BadInput, CannotProve
from ..exact.plane import Form, Point, exact
from .family import Family, points
from .formula.names import COORDINATES, EPSILONS, require_unique
from .messages import brief, located, quote
from .notes import notes
from .objects import Number, Printer, as_tuple, parse_integer, parse_number
from .orders.expansion import listed
from .orders.remarks import not_linear
from .parameters import Definitions, constants, definitions, names_of, redefined, settings
from .rectangle import Rectangle, rectangle
from .statement import DEFAULTS, Statement
from .system import System
from .values.value import Value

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
        self._state(Statement(typed, formulas, defined, names))
        equations = self.statement.equations
        variables = (
            (*equations.coordinates, *equations.terms, *EPSILONS) if equations else COORDINATES
        )
        printer.require_names({*defined, *names, *variables})
        through = as_tuple(through, "through")
        near = points(through, "through", constants(defined, names, typed)) if through else ()
        vars(self).update(
            unknowns=names, families=families, cycles=cycles, through=near, within=None
        )
        vars(self).update(within=self.confined(within).within)

    def _state(self, statement: Statement) -> None:
        texts = statement.validated().texts
        vars(self).update(texts, parameters=statement.parameters, statement=statement)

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
        vars(problem).update(
            within=rectangle(within, self.variables, self.constants(), self.within)
        )
        return problem

    @property
    def notes(self) -> tuple[str, ...]:
        """Plain lines on how the problem was read."""
        return tuple(notes(self.statement))

    def constants(self, free: Collection[str] = ()) -> dict[str, Value]:
        """Every name's value; those in `free`, and unknowns without a value, stay symbols."""
        return constants(self.parameters, self.unknowns, self.statement.system, free)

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
        if self.concrete and epsilon is not None:
            raise BadInput(
                "the system is concrete already, so it takes no epsilon; --set changes a parameter"
            )
        if not self.concrete and epsilon is None:
            raise BadInput("the system has a small parameter; give it a value with --epsilon")
        with located("epsilon"):
            size = exact(parse_number(0 if epsilon is None else epsilon))
        return self.statement.field_at(size)

    def with_values(self, values: Mapping[Any, Number]) -> "Problem":
        """The problem with these parameters or unknowns set. Its families stay as they are."""
        old = self.statement
        known = dict.fromkeys([*self.parameters, *self.unknowns])
        new = settings(values, known, None if "f" in old.formulas else old.system)
        problem = copy.copy(self)
        parameters = redefined(self.parameters, self.unknowns, new, old.system)
        problem._state(replace(old, parameters=parameters))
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
        return self.statement.latex()
