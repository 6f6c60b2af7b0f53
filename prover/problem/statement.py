"""A problem's formulas as they were given, and what they come to at its parameters."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from ..errors import BadInput
from ..exact.plane import Form
from . import integral, latex
from .equations.reading import Equations, beside, equations
from .formula.evaluate import evaluate, lifted, rational_value
from .formula.names import EPSILONS
from .formula.parser import Formula, formula
from .formula.tokens import Scope
from .messages import located, quote
from .parameters import Definitions, constants
from .printing import TEXT
from .system import System
from .values.elementary import Sum
from .values.value import EPSILON, VARIABLES, Value

DEFAULTS = {"hamiltonian": "", "integrating_factor": "1", "f": "0", "g": "0"}

Pair = tuple[Value, Value]


@dataclass(frozen=True)
class Statement:
    """`formulas` are by their keys. Beside a system, f and g (in x and y) replace its own."""

    system: str | None
    formulas: Mapping[str, str] = field(compare=False)
    parameters: Definitions = field(compare=False)
    unknowns: tuple[str, ...] = field(compare=False)

    def __reduce__(self) -> tuple[Any, ...]:
        return Statement, (self.system, self.formulas, self.parameters, self.unknowns)

    def validated(self) -> "Statement":
        """All but a first integral that is missing, which only some commands need."""
        _ = self._unperturbed, self._parts
        if self.parameters.keys() & self.unknowns:
            _ = self._valued_parts
        return self

    @cached_property
    def _free(self) -> dict[str, Value]:
        """The constants, with the unknowns as symbols."""
        return constants(self.parameters, self.unknowns, set(self.unknowns))

    @cached_property
    def _declared(self) -> frozenset[str]:
        return frozenset(self._free)

    @cached_property
    def equations(self) -> Equations | None:
        with located("system"):
            return None if self.system is None else equations(self.system, self._declared)

    @cached_property
    def epsilon(self) -> dict[str, str | None]:
        """For an eps in the equations that is not declared, the other spelling that is."""
        used = [name for name in EPSILONS if self.equations and name in self.equations.names]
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
    def concrete(self) -> bool:
        return self.system is not None and None not in self.epsilon.values()

    @property
    def integral_key(self) -> str | None:
        return next((k for k in ("hamiltonian", "first_integral") if k in self.formulas), None)

    def tree(self, key: str) -> Formula:
        if self.system is None or key in "fg":
            return formula(self.formulas.get(key, "0"), Scope(self._declared | {*VARIABLES}, key))
        return beside(self.formulas[key], key, self.system, self._declared)

    def _sum(self, key: str | None) -> Sum | None:
        if key is None or key not in self.formulas:
            return None
        coordinates = self.equations.coordinates if self.equations else VARIABLES
        with located(key):
            return lifted(evaluate(self.tree(key), self._free | coordinates))

    def _polynomial(self, key: str, names: Mapping[str, Value]) -> Value:
        with located(key):
            value = rational_value(self.tree(key), {**names, **VARIABLES})
        if not value.denominator.is_one():
            raise BadInput(
                f"{key} must be a polynomial, but is divided by {quote(str(value.denominator))}"
            )
        return value

    def _split(self, names: Mapping[str, Value]) -> tuple[Pair | None, Pair]:
        """The equations' field without the small parameter, and (f, g)."""
        if self.equations:
            small = {used: names[name] if name else EPSILON for used, name in self.epsilon.items()}
            with located("system"):
                (X, f), (Y, g) = (v.split() for v in self.equations.field({**names, **small}))
            if "f" not in self.formulas:
                return (X, Y), (f, g)
        f, g = self._polynomial("f", names), self._polynomial("g", names)
        return (X, Y) if self.equations else None, (f, g)

    @cached_property
    def _parts(self) -> tuple[Pair | None, Pair]:
        return self._split(self._free)

    @cached_property
    def _valued_parts(self) -> tuple[Pair | None, Pair]:
        return self._split(constants(self.parameters, self.unknowns))

    @cached_property
    def _unperturbed(self) -> System | str:
        """Or why there is none."""
        H, key = None, self.integral_key
        if key and (value := self._sum(key)):
            with located(key):
                H = integral.first_integral(value)
        mu = self._sum("integrating_factor")
        if H and not self.equations:
            return integral.from_integral(H, mu)
        field = self._parts[0]
        assert field
        if self.concrete:
            return (
                "the system is concrete: it has no small parameter, or eps has a value, so it has "
                "no Abelian integrals. `prove` takes it as it is; for them, write it as "
                "x' = X + eps*f, y' = Y + eps*g, and give eps no value"
            )
        if symbols := field[0].symbols + field[1].symbols:
            raise BadInput(f"system: the unknown {symbols[0]!r} may stand only in terms with eps")
        try:
            return integral.from_field((field[0].part(), field[1].part()), H, mu)
        except integral.NeedsIntegral as error:
            return str(error)

    @property
    def integrable(self) -> bool:
        return isinstance(self._unperturbed, System)

    def unperturbed(self) -> System:
        if isinstance(self._unperturbed, str):
            raise BadInput(self._unperturbed)
        return self._unperturbed

    def forms(self) -> list[Form]:
        if self.concrete:
            self.unperturbed()
        f, g = self._parts[1]
        return [(f.part(name), g.part(name)) for name in ("", *self.unknowns)]

    def polynomials(self) -> tuple[Form, Form]:
        """(X, Y) and (f, g), at the values of the unknowns."""
        if missing := [name for name in self.unknowns if name not in self.parameters]:
            raise BadInput(
                f"no value for the unknowns {', '.join(missing)}: give values under [parameters] "
                "or with --set, or find them with `abelian solve` or `abelian design`"
            )
        field, (f, g) = self._valued_parts if self.unknowns else self._parts
        if field:
            return (field[0].part(), field[1].part()), (f.part(), g.part())
        return (self.unperturbed().X, self.unperturbed().Y), (f.part(), g.part())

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
            texts["integrating_factor"] = TEXT.times_weight((s.U, s.V), s.darboux)
        if not self.concrete:
            for key, parts in zip("fg", zip(*self.forms())):
                texts[key] = self.formulas.get(key) or TEXT.combination(parts, self.unknowns)
        return texts

    def latex(self) -> str:
        """The equations in x and y, with the unknowns that have no value as symbols."""
        field, perturbation = self._valued_parts
        f, g, *unperturbed = (
            latex.LATEX.combination((v.part(name) for name in ("", *self.unknowns)), self.unknowns)
            for v in (*perturbation, *(field or ()))
        )
        rows: list[tuple[str, str]] = []
        if isinstance(s := self._unperturbed, System):
            unperturbed = [latex.polynomial(s.X), latex.polynomial(s.Y)]
            rows += ("H", latex.first_integral(s)), (r"\mu", latex.integrating_factor(s))
        if not self.concrete:
            unperturbed = [rf"{v} + \varepsilon {name}" for v, name in zip(unperturbed, "fg")]
            rows[:0] = ("f", f), ("g", g)
        return latex.aligned([*zip((r"\dot x", r"\dot y"), unperturbed), *rows])
