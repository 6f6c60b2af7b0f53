"""A problem's field as a function of one parameter, for `--range`."""

import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from graphlib import TopologicalSorter
from math import lcm
from typing import Any, NamedTuple

from flint import fmpq, fmpq_mpoly

from ..errors import BadInput
from ..exact.decimals import level_text
from ..exact.plane import CTX, exact
from .file import load, load_declaring
from .formula.evaluate import evaluate, lifted, rational_value
from .formula.names import EPSILONS, SYMBOL, valid_names
from .messages import brief, located, quote, suggestion
from .model import Number, Problem, parse_number
from .objects import as_name, as_tuple, named_interval
from .parameters import tree_of
from .printing import TEXT
from .statement import Statement
from .system import DEGREE_LIMIT, primitive
from .values.arithmetic import Arithmetic
from .values.polar import cartesian
from .values.value import EPSILON, PLAIN, RING, VARIABLES, Value, degree_in_eps, degree_in_plane

SHOWN = 400  # characters of a formula
Monomials = dict[tuple[int, int, int], fmpq]  # by the powers of x, y and the parameter
Pair = tuple[Value, Value]


class ParameterSpan(NamedTuple):
    """The values of a parameter from `start` up to `end`."""

    name: str
    start: Fraction
    end: Fraction

    @property
    def stand_in(self) -> Fraction:
        """A value for a file that lacks one, at which a formula is unlikely to have a pole."""
        return self.start + (self.end - self.start) * 61 / 127

    def __str__(self) -> str:
        return f"{self.name}={level_text(self.start)}:{level_text(self.end)}"


def as_span(given: str | Sequence[object]) -> ParameterSpan:
    """From "NAME=FROM:TO", or from those three."""
    parts = named_interval(given) if isinstance(given, str) else as_tuple(given, "range")
    if not parts or len(parts) != 3:
        raise BadInput(f"--range takes NAME=FROM:TO, as in mu=0.1:10, not {quote(given)}")
    [name] = valid_names([as_name(parts[0])], "--range")
    with located("--range"):
        span = ParameterSpan(name, parse_number(parts[1]), parse_number(parts[2]))
        if not SYMBOL.fullmatch(name):
            raise BadInput(
                f"a certificate cannot hold the name {quote(name)}; rename the parameter, with "
                "ASCII or plain Greek letters"
            )
        if span.start == span.end:
            raise BadInput("FROM and TO are equal; for one value, use --set or --epsilon")
        if span.start > span.end:
            raise BadInput(
                f"the range must rise, as in {ParameterSpan(name, span.end, span.start)}"
            )
    return span


def load_for(
    source: str | os.PathLike[str], values: Mapping[Any, Number], span: ParameterSpan
) -> Problem:
    """The file need not give the parameter a value, nor one at which the field is defined."""
    with suppress(BadInput):
        return load(source, values)
    return load_declaring(source, values, span.name, span.stand_in)


@dataclass(frozen=True)
class RangedField:
    """x' = X/D, y' = Y/D, in lowest terms as polynomials in x, y and the parameter `name`."""

    name: str
    polynomials: tuple[Monomials, ...]  # X, Y and D

    @property
    def degrees(self) -> tuple[int, int]:
        """In the plane, and in the parameter."""
        powers = [monomial for terms in self.polynomials for monomial in terms]
        return max(i + j for i, j, _ in powers), max(k for _, _, k in powers)

    def whole(self) -> list[fmpq_mpoly]:
        """In the ring of `Value`, where eps stands for the parameter."""
        return [RING.from_dict({(*k, 0): c for k, c in p.items()}) for p in self.polynomials]

    def equations(self) -> list[str]:
        """As text, each in its own lowest terms."""
        *tops, D = self.whole()
        rates = (TEXT.ratio(*primitive(top, D)) for top in tops)
        named = (brief(rate.replace("eps", self.name), SHOWN) for rate in rates)
        return [f"{z}' = {rate}" for z, rate in zip("xy", named)]

    def at(self, value: Fraction) -> list[fmpq_mpoly]:
        return [p.subs({"eps": exact(value)}).project_to_context(CTX) for p in self.whole()]


def declared_name(problem: Problem, name: str) -> str | None:
    """The problem's own spelling of a parameter's name; None for a small parameter."""
    known = [*dict.fromkeys([*problem.parameters, *problem.unknowns])]
    if name in known:
        return name
    if name in EPSILONS and not problem.concrete:
        return None
    if name in EPSILONS and (spelt := [other for other in EPSILONS if other in known]):
        return spelt[0]
    known += ["eps"] * (not problem.concrete)
    raise BadInput(
        f"--range: the problem has no parameter {quote(name)}{suggestion(name, known)}; "
        + (f"its names are {', '.join(known)}" if known else "it has none")
    )


def _names(statement: Statement, ranged: str | None) -> dict[str, Value]:
    """Every parameter's value. The variable eps of a `Value` stands for the one that is ranged."""
    given, declared = statement.parameters, {*statement.parameters, *statement.unknowns}
    if missing := [name for name in statement.unknowns if name not in given and name != ranged]:
        raise BadInput(f"no value for the unknowns {', '.join(missing)}: give values with --set")
    values = {name: Value.of(v) for name, v in given.items() if isinstance(v, Fraction)}
    values |= {ranged: EPSILON} if ranged else {}
    trees = {
        name: tree_of(text, declared, statement.system)
        for name, text in given.items()
        if isinstance(text, str) and name != ranged
    }
    coordinates = statement.equations.coordinates if statement.equations else VARIABLES
    for name in TopologicalSorter({n: t.root.names for n, t in trees.items()}).static_order():
        if name in trees:
            with located(f"parameter {name!r}"):
                values[name] = rational_value(trees[name], values | coordinates)
    return values


def _unperturbed(statement: Statement, names: dict[str, Value]) -> Pair:
    """(-H_y, H_x)/mu."""
    keys = [k for k in (statement.integral_key, "integrating_factor") if k in statement.formulas]
    trees = [statement.tree(key) for key in keys if key]
    used = [names[name] for tree in trees for name in tree.root.names if name in names]
    if all(degree_in_eps(p) <= 0 for value in used for p in value.polynomials):
        s = statement.unperturbed()
        X, Y, D = (p.project_to_context(RING) for p in (s.X, s.Y, s.D))
        return Value.reduced({PLAIN: X}, D), Value.reduced({PLAIN: Y}, D)
    H, *factor = (lifted(evaluate(tree, names | VARIABLES)).as_rational() for tree in trees)
    mu = factor[0] if factor else Value.of(Fraction(1))
    if not (H and mu):
        raise BadInput(
            "it stands in a first integral that is not rational; give a `system` instead"
        )
    P, Q = H.top(), H.below
    H_x, H_y = ((P.derivative(v) * Q - P * Q.derivative(v)) * mu.below for v in "xy")
    below = Q * Q * mu.top()
    return Value.reduced({PLAIN: -H_y}, below), Value.reduced({PLAIN: H_x}, below)


def _field(statement: Statement, names: dict[str, Value], small: Value) -> Pair:
    if statement.equations:
        own = Value.of(Fraction(0)) if "f" in statement.formulas else small
        spelt = {used: names[name] if name else own for used, name in statement.epsilon.items()}
        X, Y = statement.equations.field(names | spelt)
        if own is small:
            return X, Y
    else:
        X, Y = _unperturbed(statement, names)
    f, g = (cartesian(rational_value(statement.tree(key), names | VARIABLES)) for key in "fg")
    add, multiply = (arithmetic := Arithmetic()).add, arithmetic.multiply
    return add(X, multiply(small, f)), add(Y, multiply(small, g))


def ranged_field(problem: Problem, name: str, epsilon: Number | None = None) -> RangedField:
    """`epsilon` is the value of the small parameter, where there is one and another is ranged."""
    ranged = declared_name(problem, name)
    if epsilon is not None and (problem.concrete or not ranged):
        raise BadInput(
            "--epsilon is for a small parameter beside the one that has the range, and this "
            "system has none; leave it out"
        )
    if epsilon is None and ranged and not problem.concrete:
        raise BadInput(f"the system has a small parameter beside {name}; give it with --epsilon")
    with located("epsilon"):
        small = EPSILON if epsilon is None else Value.of(parse_number(epsilon))
    with located(f"with {name} as a variable"):
        rates = _field(problem.statement, _names(problem.statement, ranged), small)
    first, second = (rate.below for rate in rates)
    D = first * second / first.gcd(second)
    D *= lcm(*(int(c.q) for c in D.coeffs()))
    whole = [*(rate.top() * D / rate.below for rate in rates), D]
    if max(map(degree_in_eps, whole)) < 1:
        raise BadInput(f"--range: the system does not depend on {name}")
    if max(f(p) for p in whole for f in (degree_in_plane, degree_in_eps)) > DEGREE_LIMIT:
        raise BadInput(f"the field is past the degree limit of {DEGREE_LIMIT}")
    terms = ({(int(i), int(j), int(k)): c for (i, j, k, _), c in p.terms()} for p in whole)
    return RangedField(name, tuple(terms))
