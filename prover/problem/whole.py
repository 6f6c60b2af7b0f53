"""A problem's whole field: at one value of eps, or with one parameter left free."""

from fractions import Fraction
from math import lcm

from ..errors import BadInput
from ..exact.field import Field, ring
from ..exact.plane import exact
from .formula.evaluate import Irrational, Names, evaluate, lifted
from .formula.names import EPSILONS
from .messages import NoSuchParameter, NotRational, located, quote, suggestion
from .parameters import constants, spelling
from .rates import Rates, perturbed
from .statement import Statement
from .system import DEGREE_LIMIT, common_denominator, require_degree
from .values.value import (
    EPSILON,
    PLAIN,
    RING,
    VARIABLES,
    Pair,
    Value,
    degree_in_eps,
    degree_in_plane,
)


def _unperturbed(statement: Statement, names: Names) -> Pair:
    """(-H_y, H_x)/mu."""
    keys = [k for k in (statement.integral_key, "integrating_factor") if k in statement.formulas]
    trees = [statement.tree(key) for key in keys if key]
    used = [names[name] for tree in trees for name in tree.root.names if name in names]
    if not any(
        isinstance(value, Irrational) or max(map(degree_in_eps, value.polynomials)) > 0
        for value in used
    ):
        s = statement.conservative_part()
        X, Y, D = (p.project_to_context(RING) for p in (s.X, s.Y, s.D))
        return Value.reduced({PLAIN: X}, D), Value.reduced({PLAIN: Y}, D)
    H, *factor = (lifted(evaluate(tree, {**names, **VARIABLES})).as_rational() for tree in trees)
    mu = factor[0] if factor else Value.of(Fraction(1))
    if not (H and mu):
        raise NotRational(
            "it stands in a first integral that is not rational; give a `system` instead"
        )
    P, Q = H.top(), H.below
    H_x, H_y = ((P.derivative(v) * Q - P * Q.derivative(v)) * mu.below for v in "xy")
    below = Q * Q * mu.top()
    return Value.reduced({PLAIN: -H_y}, below), Value.reduced({PLAIN: H_x}, below)


def _rates(statement: Statement, small: Value, ranged: str | None = None) -> Rates:
    statement.require_values(but=ranged)
    free = {ranged: EPSILON} if ranged else {}
    names = constants(statement.parameters, statement.unknowns, statement.system, free)
    if statement.complete:
        return statement.stated(names, small)
    start = statement.equations and statement.stated(names, Value.of(Fraction(0))).values
    field = *(start or _unperturbed(statement, names)), small
    return perturbed([statement.tree(key) for key in "fg"], names, field)


def field_at(statement: Statement, epsilon: Fraction) -> Field:
    """A rational one is in lowest terms. A concrete system ignores `epsilon`."""
    statement.require_values()
    rates = statement.rates
    if not statement.concrete:
        with located(f"at eps = {epsilon}"):
            if statement.complete and rates.values:
                first, second = (value.at(exact(epsilon)) for value in rates.values)
                rates = Rates((first, second))
            else:
                rates = _rates(statement, Value.of(epsilon))
    if not rates.values:
        return rates.steps.field(statement.variables, None)
    D = common_denominator(value.denominator for value in rates.values)
    X, Y = (value.part() * D / value.denominator for value in rates.values)
    require_degree(X, Y, D)
    return Field(X, Y, D)


def declared_name(statement: Statement, name: str) -> str | None:
    """The problem's own spelling of a parameter's name; None for a small parameter."""
    known = [*dict.fromkeys([*statement.parameters, *statement.unknowns])]
    if (own := spelling(name, statement.system)) in known:
        return own
    if name in EPSILONS and not statement.concrete:
        return None
    if name in EPSILONS and (spelt := [other for other in EPSILONS if other in known]):
        return spelt[0]
    known += ["eps"] * (not statement.concrete)
    raise NoSuchParameter(
        f"--range: the problem has no parameter {quote(name)}{suggestion(name, known)}; "
        + (f"its names are {', '.join(known)}" if known else "it declares none")
    )


def ranged_rates(statement: Statement, name: str, epsilon: Fraction | None) -> Rates:
    """`epsilon` is the value of the small parameter, where there is one and another is ranged."""
    ranged = declared_name(statement, name)
    if epsilon is not None and (statement.concrete or not ranged):
        raise BadInput(
            "--epsilon is for a small parameter beside the one that has the range, and this "
            "system has none; leave it out"
        )
    if epsilon is None and ranged and not statement.concrete:
        raise BadInput(f"the system has a small parameter beside {name}; give it with --epsilon")
    with located(f"with {name} as a variable"):
        rates = _rates(statement, EPSILON if epsilon is None else Value.of(epsilon), ranged)
    if not rates.has_parameter:
        raise BadInput(f"--range: the system does not depend on {name}")
    return rates


def field_over(statement: Statement, name: str, epsilon: Fraction | None) -> Field:
    """With that parameter as a variable. A rational one is in lowest terms."""
    rates = ranged_rates(statement, name, epsilon)
    if not rates.values:
        return rates.steps.field(statement.variables, name)
    first, second = (value.below for value in rates.values)
    D = first * second / first.gcd(second)
    D *= lcm(*(int(c.q) for c in D.coeffs()))
    whole = [*(value.top() * D / value.below for value in rates.values), D]
    if max(f(p) for p in whole for f in (degree_in_plane, degree_in_eps)) > DEGREE_LIMIT:
        raise BadInput(f"the field is past the degree limit of {DEGREE_LIMIT}")
    own = ring(parameter=True)
    X, Y, D = (p.compose(*own.gens(), own.constant(0), ctx=own) for p in whole)
    return Field(X, Y, D, parameter=name)
