"""A problem's formulas as they were given, and what they come to at its parameters."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import zip_longest
from math import lcm
from typing import Any, NamedTuple

from flint import fmpq_mpoly

from ..errors import BadInput
from ..exact.plane import Form
from . import integral, latex
from .equations.field import Equations
from .equations.reading import beside, equations, key_of
from .equations.terms import Definition
from .formula.calls import refuse_calls
from .formula.evaluate import Names, evaluate, lifted
from .formula.names import COORDINATES, EPSILONS, reached
from .formula.parser import formula
from .formula.tokens import Scope
from .formula.tree import Formula
from .messages import located
from .orders.expansion import Expansion, Monomial, expand, listed, terms_of
from .parameters import Definitions, constants, tree_of
from .printing import TEXT, Style
from .rates import Rates, of_equations, perturbed
from .system import ZERO, System, common_denominator, primitive, require_degree
from .values.elementary import Sum
from .values.value import EPSILON, VARIABLES, Pair, Value, degree_in_eps

DEFAULTS = {"hamiltonian": "", "integrating_factor": "1", "f": "0", "g": "0"}

_CONCRETE = (
    "the system is concrete: it has no small parameter, or eps has a value, so it has no Abelian "
    "integrals. `prove` takes it as it is; for them, write it as x' = X + eps*f, y' = Y + eps*g, "
    "and give eps no value"
)
_NOT_POLYNOMIAL = (
    "system: for small eps it must enter polynomially, as in x' = X + eps*f + eps^2*g, and here it "
    "is in a denominator. Give it a value, as with --epsilon 0.1 or --set eps=0.1, to prove the "
    "cycles of that one system"
)


class _Fields(NamedTuple):
    given: Rates  # the equations' field, with the small parameter; or f and g, if they are given
    unperturbed: Pair | None  # the equations' field at eps = 0, where eps enters polynomially
    perturbation: Pair | None  # the rest, divided by eps: f and g


def _numerators(value: Value, symbol: str, below: fmpq_mpoly) -> Iterable[fmpq_mpoly]:
    """Those of one part of the value, by powers of eps, over a multiple of its denominator."""
    if below.is_one() and value.below.is_one():
        return value.powers(symbol)
    factor, rest = divmod(below, value.denominator)
    if not rest.is_zero():
        raise BadInput("the value of an unknown must be a number")
    tops = [top * factor for top in value.powers(symbol)]
    require_degree(*tops)
    return tops


@dataclass(frozen=True)
class Statement:
    """`formulas` are by their keys. Beside a system, f and g (in x and y) replace its own."""

    system: str | None
    formulas: Mapping[str, str] = field(compare=False)
    parameters: Definitions = field(compare=False)
    unknowns: tuple[str, ...] = field(compare=False)
    chosen: frozenset[str] = field(default=frozenset(), compare=False)  # as by --set

    def __reduce__(self) -> tuple[Any, ...]:
        return Statement, (self.system, self.formulas, self.parameters, self.unknowns, self.chosen)

    def validated(self) -> "Statement":
        """All but a first integral that is missing, which only some commands need."""
        self._refuse_calls()
        _ = self._unperturbed, self._parts, self._valued_parts
        return self

    @cached_property
    def _defined(self) -> dict[str, Definition]:
        """The parameters that are formulas, and the system's terms."""
        formulas = {
            name: Definition((), tree_of(given, self._declared, self.system))
            for name, given in self.parameters.items()
            if isinstance(given, str)
        }
        return {**formulas, **(self.equations.terms if self.equations else {})}

    def _stated_trees(self) -> Iterator[tuple[str, Formula]]:
        """Each with its key."""
        for pair in self.equations.sides if self.equations else ():
            yield from (("system", side) for side in pair)
        yield from ((key, self.tree(key)) for key in self.formulas)

    def _refuse_calls(self) -> None:
        if not (uses := {name: each.uses for name, each in self._defined.items()}):
            return
        variables = self.equations.coordinates if self.equations else VARIABLES
        bodies = (
            (f"parameter {name!r}" if name in self.parameters else "system", each.body)
            for name, each in self._defined.items()
        )
        for place, tree in *self._stated_trees(), *bodies:
            if any(each.name in uses for each in tree.applied):
                with located(place):
                    refuse_calls(tree, uses, variables)

    def uses(self, names: Iterable[str] | None = None) -> set[str]:
        """These names and all that they are defined from; by default, all in any formula."""
        if names is None:
            defining = (name for each in self._defined.values() for name in each.uses)
            names = [*defining, *(n for _, t in self._stated_trees() for n in t.root.names)]
        return reached(names, {name: each.uses for name, each in self._defined.items()})

    @cached_property
    def _free(self) -> Names:
        """The constants, with the unknowns as symbols."""
        symbols = {name: Value.symbol(name) for name in self.unknowns}
        return constants(self.parameters, self.unknowns, self.system, symbols)

    @cached_property
    def _declared(self) -> frozenset[str]:
        return frozenset([*self.parameters, *self.unknowns])

    @cached_property
    def equations(self) -> Equations | None:
        with located(key_of(self.system)):
            return None if self.system is None else equations(self.system, self._declared)

    @cached_property
    def epsilon(self) -> dict[str, str | None]:
        """For an eps in the equations that is not declared, the other spelling that is."""
        stated = self.equations.names - {*self.equations.variables} if self.equations else ()
        used = [name for name in EPSILONS if name in stated]
        declared = [name for name in EPSILONS if name in self._declared]
        if self.equations and (unknown := {*declared} & {*self.unknowns}):
            raise BadInput(f"unknowns: {min(unknown)} is the small parameter; choose another name")
        if not (missing := [name for name in used if name not in declared]):
            return {}
        if len(used) > 1 or len(declared) > 1:
            names = " and ".join(used if used[1:] else declared)
            raise BadInput(f"system: {names} both name the small parameter; rename one")
        return {missing[0]: declared[0] if declared else None}

    @property
    def variables(self) -> tuple[str, str]:
        """For x and y. Those of polar form are no such names, and beside x, y is x' already."""
        stated = self.equations
        if not stated or stated.polar or stated.variables == ("x", "x'"):
            return COORDINATES
        return stated.variables

    @property
    def concrete(self) -> bool:
        return self.system is not None and None not in self.epsilon.values()

    @property
    def integral_key(self) -> str | None:
        return next((k for k in ("hamiltonian", "first_integral") if k in self.formulas), None)

    def tree(self, key: str) -> Formula:
        with located(key):
            if self.system is not None and key not in "fg":
                return beside(self.formulas[key], key, self.system, self._declared)
            return formula(self.formulas.get(key, "0"), Scope(self._declared | {*VARIABLES}, key))

    def _sum(self, key: str | None) -> Sum | None:
        if key is None or key not in self.formulas:
            return None
        coordinates = self.equations.coordinates if self.equations else VARIABLES
        tree = self.tree(key)
        with located(key):
            return lifted(evaluate(tree, {**self._free, **coordinates}))

    @property
    def complete(self) -> bool:
        """Whether the equations state the whole field, with no f and g beside them."""
        return self.system is not None and "f" not in self.formulas

    def stated(self, names: Names, small: Value) -> Rates:
        """The equations' field, with this for the small parameter."""
        assert self.equations
        spelt = {used: names[name] if name else small for used, name in self.epsilon.items()}
        return of_equations(self.equations, {**names, **spelt})

    def _split(self, names: Names) -> _Fields:
        unperturbed = None
        if self.equations:
            given = self.stated(names, EPSILON)
            first, second = (v.split() for v in given.values) if given.values else (None, None)
            if not (first and second):
                return _Fields(given, None, None)
            unperturbed = first[0], second[0]
            if self.complete:
                return _Fields(given, unperturbed, (first[1], second[1]))
        given = perturbed([self.tree(key) for key in "fg"], names)
        return _Fields(given, unperturbed, given.values)

    @cached_property
    def _parts(self) -> _Fields:
        return self._split(self._free)

    @cached_property
    def _valued_parts(self) -> _Fields:
        if not self.parameters.keys() & self.unknowns:
            return self._parts
        return self._split(constants(self.parameters, self.unknowns, self.system))

    @property
    def rates(self) -> Rates:
        """Those that were given, at the values of those unknowns that have one."""
        return self._valued_parts.given

    @cached_property
    def _unperturbed(self) -> System | str:
        """Or why there is none."""
        H, key = None, self.integral_key
        if key and (value := self._sum(key)):
            with located(key):
                H = integral.first_integral(value)
        mu = self._sum("integrating_factor")
        _, field, perturbation = self._parts
        if self.concrete or self.equations and not field:
            return _CONCRETE if self.concrete else _NOT_POLYNOMIAL
        others = common_denominator(v.denominator for v in perturbation or ())
        if not field:
            assert H
            return integral.from_integral(H, mu, others)
        if symbols := field[0].symbols + field[1].symbols:
            raise BadInput(f"system: the unknown {symbols[0]!r} may stand only in terms with eps")
        try:
            return integral.from_field(field, H, mu, others)
        except integral.NeedsIntegral as error:
            return str(error)

    @property
    def integrable(self) -> bool:
        return isinstance(self._unperturbed, System) and bool(self._parts.perturbation)

    def conservative_part(self) -> System:
        """The field at eps = 0, whatever the perturbation is."""
        if isinstance(self._unperturbed, str):
            raise BadInput(self._unperturbed)
        return self._unperturbed

    def unperturbed(self) -> System:
        if not (self.concrete or self._parts.given.values):
            raise BadInput(
                "the theorems for small eps are about polynomial and rational fields, and this one "
                f"is outside them, since it has {', '.join(self._parts.given.steps.functions)}. "
                "Prove its cycles at one value of eps, as with --epsilon 0.1, or for an interval, "
                "as with --range eps=0.05:0.1"
            )
        return self.conservative_part()

    def _terms(self, fields: _Fields) -> Iterator[tuple[Monomial, Form]]:
        """The numerators of the terms with eps, over the system's D."""
        D = self.unperturbed().D
        assert fields.perturbation
        for name in ("", *self.unknowns):
            f, g = (_numerators(v, name, D) for v in fields.perturbation)
            for power, form in enumerate(zip_longest(f, g, fillvalue=ZERO), 1):
                if any(map(len, form)):
                    yield Monomial(power, (name,) if name else ()), form

    @cached_property
    def general_expansion(self) -> Expansion:
        """For all values of the unknowns."""
        return expand(self.unperturbed(), dict(self._terms(self._parts)))

    @cached_property
    def expansion(self) -> Expansion:
        """At the values of those unknowns that have one."""
        if not self.parameters.keys() & self.unknowns:
            return self.general_expansion
        return expand(self.unperturbed(), dict(self._terms(self._valued_parts)))

    @property
    def missing(self) -> list[str]:
        """The unknowns that have no value."""
        return [name for name in self.unknowns if name not in self.parameters]

    def require_values(self, but: str | None = None) -> None:
        if missing := [name for name in self.missing if name != but]:
            raise BadInput(
                f"no value for the unknowns {', '.join(missing)}: give values under "
                "[parameters] or with --set, or find them with `abelian solve` or `abelian design`"
            )

    def terms(self, general: bool) -> dict[Monomial, Form]:
        """Those with eps, as given: for all values of the unknowns, or at their values."""
        self.unperturbed()
        if not general:
            self.require_values()
        return dict(self._terms(self._parts if general else self._valued_parts))

    @property
    def linear(self) -> bool:
        """Whether eps enters linearly, at the values of those unknowns that have one."""
        parts = self._valued_parts.perturbation
        return bool(parts) and all(degree_in_eps(p) < 1 for v in parts or () for p in v.polynomials)

    def forms(self, general: bool) -> list[Form]:
        terms = self.terms(general)
        if any(power > 1 for power, _ in terms):
            raise BadInput("system: it has higher powers of eps, so it is not x' = X + eps*f")
        return listed(terms_of(terms, 1), self.unknowns)

    def printed(self, values: Iterable[Value], style: Style = TEXT) -> list[str]:
        """With eps, and with the unknowns that have no value."""
        texts = []
        for v in values:
            scale = lcm(*(int(c.q) for c in v.below.coeffs()))
            parts = (v.top(name) * scale for name in ("", *self.unknowns))
            texts.append(style.combination(parts, self.unknowns, v.below * scale))
        return texts

    @cached_property
    def texts(self) -> dict[str, str]:
        """H, mu, f and g in x and y. Those derived from a system hold its parameters' values."""
        if self.system is None:
            given = {
                k.replace("first_integral", "hamiltonian"): v for k, v in self.formulas.items()
            }
            return DEFAULTS | given
        texts = dict(DEFAULTS)
        if isinstance(s := self._unperturbed, System):
            texts["hamiltonian"] = TEXT.first_integral((s.P, s.Q), s.darboux)
            texts["integrating_factor"] = TEXT.times_weight(s.given_factor, s.darboux)
        if not self.concrete and self._parts.perturbation:
            for key, text in zip("fg", self.printed(self._parts.perturbation)):
                texts[key] = self.formulas.get(key) or text
        return texts

    def latex(self) -> str | None:
        """The equations in x and y, with the unknowns that have no value as symbols."""
        _, field, perturbation = self._valued_parts
        if not (perturbation and self.linear):
            return None  # a notebook then shows the equations as they were typed
        f, g, *unperturbed = self.printed((*perturbation, *(field or ())), latex.LATEX)
        rows: list[tuple[str, str]] = []
        if isinstance(s := self._unperturbed, System):
            unperturbed = [latex.ratio(*primitive(p, s.D)) for p in (s.X, s.Y)]
            rows += ("H", latex.first_integral(s)), (r"\mu", latex.integrating_factor(s))
        if not self.concrete:
            unperturbed = [rf"{v} + \varepsilon {name}" for v, name in zip(unperturbed, "fg")]
            rows[:0] = ("f", f), ("g", g)
        return latex.aligned([*zip((r"\dot x", r"\dot y"), unperturbed), *rows])
