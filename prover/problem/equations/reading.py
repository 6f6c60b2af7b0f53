"""The `system` key: two equations of first order, or one of second, solved for the field."""

import re
from collections.abc import Collection, Mapping
from functools import lru_cache
from typing import NamedTuple

from ...errors import BadInput
from ..formula import labels
from ..formula.escapes import refuse_lost_backslash
from ..formula.evaluate import rational_value
from ..formula.names import COORDINATES, EPSILONS, NAME, products
from ..formula.notation import plain, tightened
from ..formula.parser import Formula, Node, from_plain
from ..formula.text import Text
from ..formula.tokens import CONDITION, CONDITIONAL, Scope, function_names
from ..messages import NAME_LIMIT, normal
from ..values.arithmetic import ANGLE, Arithmetic
from ..values.polar import TRIGONOMETRIC, cartesian, cartesian_field
from ..values.value import PLAIN, RADIUS, VARIABLES, Value, X, Y
from . import splitting, terms, vectors
from .derivatives import Derivatives
from .terms import Definition

_RADII = {"r", "R", "rho", "ρ", "varrho", "rad", "radius", "A", "a", "amplitude"}
_ANGLES = {*"θφψΘΦΨ", "theta", "phi", "psi", "Theta", "Phi", "Psi", "vartheta", "varphi"}
_ANGLES |= {"th", "angle", "phase"}
_SHAPES = "give two equations of first order, as in x' = y; y' = -x, or one of second order"


class Equations(NamedTuple):
    variables: tuple[str, str]  # those that play x and y; of second order, such as u and u'
    sides: tuple[tuple[Formula, Formula], ...]
    times: frozenset[str]
    scope: Scope
    terms: Mapping[str, Definition]
    labels: tuple[str, ...] = ()  # those that were dropped

    @property
    def polar(self) -> bool:
        """Then the variables are the radius and the angle, and x and y are Cartesian."""
        return bool(self.scope.angle)

    @property
    def names(self) -> set[str]:
        return {name for pair in self.sides for side in pair for name in side.root.names}

    @property
    def coordinates(self) -> dict[str, Value]:
        """The names that a first integral or a parameter may use for the variables."""
        if self.polar:
            return dict(zip(self.variables, (RADIUS, Value.symbol(ANGLE)))) | VARIABLES
        implied = {"y": Y} if self.variables == ("x", "x'") else {}
        return dict(zip(self.variables, (X, Y))) | implied

    def field(self, constants: Mapping[str, Value]) -> tuple[Value, Value]:
        """x' and y', linear in the unknowns."""
        rates = [f"{name}'" for name in self.variables]
        names = {**constants, **{rate: Value.symbol(rate) for rate in rates}, **self.coordinates}
        sides = [(rational_value(a, names), rational_value(b, names)) for a, b in self.sides]
        if len(sides) == 1:
            sides.insert(0, (Value.symbol(rates[0]), Y))
        first, second = _solved(sides, rates)
        if self.polar:
            return cartesian_field(first, second)
        return cartesian(first), cartesian(second)


def _solved(sides: list[tuple[Value, Value]], rates: list[str]) -> tuple[Value, Value]:
    explicit = [b for r in rates for a, b in sides if a is Value.symbol(r)]
    if (
        len(explicit) == 2
        and sides[0][0] is not sides[1][0]
        and not any(rate in value.symbols for value in explicit for rate in rates)
    ):
        return explicit[0], explicit[1]
    arithmetic = Arithmetic()

    def coefficients(value: Value) -> list[Value]:
        """Those of x' and y' in the numerator, and the rest."""
        rest = {key: p for key, p in value.parts.items() if key not in rates}
        return [*(Value({PLAIN: value.top(rate)}) for rate in rates), Value(rest)]

    rows = [coefficients(arithmetic.add(a, -b)) for a, b in sides]

    def minor(i: int, j: int) -> Value:
        down, up = (arithmetic.multiply(rows[0][m], rows[1][n]) for m, n in ((i, j), (j, i)))
        return arithmetic.add(down, -up)

    if (determinant := minor(0, 1)).is_zero():
        raise BadInput(f"the equations do not determine {' and '.join(rates)}")
    scale = arithmetic.invert(determinant)
    return arithmetic.multiply(minor(1, 2), scale), arithmetic.multiply(minor(2, 0), scale)


def _last_factors(words: Collection[str], names: Collection[str]) -> dict[str, str]:
    """The variable that ends each word, where mx'' and xx' are products."""
    found: dict[str, str] = {}
    for word in sorted(words, key=len):
        known = {*names, *EPSILONS, *found.values()}
        ends = (word[i:] for i in reversed(range(len(word))) if re.fullmatch(NAME, word[i:]))
        found[word] = next(
            (e for e in ends if e not in names and products(word[: -len(e)], known | {e})), word
        )
    return found


def _variables(primed: list[tuple[str, int]], names: Collection[str]) -> tuple[str, str]:
    orders: dict[str, int] = {}
    for name, order in primed:
        orders[name] = max(order, orders.get(name, 0))
    if sorted(orders.values()) not in ([1, 1], [2]):
        found = ", ".join(name + "'" * order for name, order in list(orders.items())[:5])
        raise BadInput(
            f"it has {'only ' * (len(orders) == 1)}{found or 'no derivative'}; {_SHAPES}"
        )
    for name in orders:
        if name in names:
            raise BadInput(f"{name} is both a variable and a parameter; rename one")
    first, *others = sorted(orders) if orders.keys() == {*COORDINATES} else orders
    return first, others[0] if others else f"{first}'"


def _functions_of(node: Node, angle: str) -> set[str]:
    """The trigonometric functions in a formula, and the angle itself if it stands outside them."""
    if node.kind in TRIGONOMETRIC:
        return {node.kind}
    if node.kind == "name":
        return {angle} & {*node.names}
    return {found for operand in node.operands for found in _functions_of(operand, angle)}


def _as_polar(stated: Equations) -> Equations:
    """Variables named as a radius and an angle are polar, unless the angle stands as a length."""
    angle = stated.scope.angle
    found = {f for pair in stated.sides for side in pair for f in _functions_of(side.root, angle)}
    if found == {angle} and not stated.names & {*COORDINATES}:
        return stated._replace(scope=stated.scope._replace(angle=""))
    [radius] = {*stated.variables} - {angle}
    return stated._replace(variables=(radius, angle))


def _read(
    text: Text, variables: tuple[str, str], names: frozenset[str], derivatives: Derivatives
) -> Equations:
    if others := derivatives.variables - {*variables}:
        raise BadInput(f"the derivative of {min(others)} is not that of one variable; expand it")
    statements = splitting.statements(derivatives.timeless(text, variables))
    pairs = [pair for each in statements for pair in splitting.sides_of(each)]
    pairs, lines = terms.separated(pairs, names, variables)
    if len(pairs) != 2 - variables[1].endswith("'"):
        advice = ", and no initial values" * (len(pairs) > 1)
        raise BadInput(f"it has {len(pairs)} equation{'s' * (len(pairs) != 1)}; {_SHAPES}{advice}")
    angle = min({*variables} & _ANGLES, default="") if {*variables} & _RADII else ""
    known = {*names, *lines, *variables, *(f"{name}'" for name in variables)}
    known |= {*(() if lines.keys() & EPSILONS else EPSILONS), *(COORDINATES if angle else ())}
    functions = frozenset(name for name, line in lines.items() if line.arguments)
    scope = Scope(frozenset(known), "system", variables, functions, angle)
    for each in statements:
        labels.refuse_leading(each, equation=True)
        labels.refuse_trailing(each, variables, function_names(scope))
    labels.refuse_list([each for each in statements if "'" in each.plain])
    defined = terms.definitions(lines, scope)
    left, right = (
        [terms.written_out(from_plain(side, scope), defined) for side in column]
        for column in zip(*pairs)
    )
    stated = Equations(
        variables, (*zip(left, right),), frozenset(derivatives.times), scope, defined
    )
    return _as_polar(stated) if angle else stated


def _from_primed(text: Text, names: frozenset[str], derivatives: Derivatives) -> Equations:
    if power := re.search(r"\^\{\([12]\)\}", text.plain):
        text.fail(power.start(), "x^{(2)} is ambiguous: write x^2 or x''")
    words = [(normal(m[1]), len(m[2])) for m in re.finditer(f"({NAME})('*+)", text.plain) if m[2]]
    if any(len(word) > NAME_LIMIT for word, _ in words):
        raise BadInput(f"a name is past the limit of {NAME_LIMIT} characters")
    try:
        return _read(text, _variables(words, names), names, derivatives)
    except BadInput:
        primed = {word for word, _ in words[:100]}
        factors = names | (terms.heads(text) - primed)
        last = _last_factors(primed - derivatives.variables, factors)
        if all(word == end for word, end in last.items()):
            raise
    variables = _variables([(last.get(word, word), order) for word, order in words], names)
    return _read(text, variables, names, derivatives)


@lru_cache(maxsize=64)
def equations(typed: str, names: frozenset[str]) -> Equations:
    """`names` are those of the parameters and unknowns."""
    text = Text.of(typed)
    refuse_lost_backslash(typed, names, equations=True)
    found, derivatives = labels.Labels(names), Derivatives(names)
    text = found.without(vectors.without_frame(tightened(plain(text, names))))
    if condition := next((m for m in CONDITION.finditer(text.plain) if m[0] not in names), None):
        text.fail(condition.start(), CONDITIONAL)
    text = derivatives.primed(terms.with_arguments(vectors.as_equations(text, names)))
    return _from_primed(text, names, derivatives)._replace(labels=tuple(found.dropped))


@lru_cache(maxsize=2048)
def beside(typed: str, key: str, system: str, names: frozenset[str]) -> Formula:
    """A formula in the variables and terms of a system: its first integral, or a parameter."""
    stated = equations(system, names)
    allowed = names | stated.coordinates.keys()
    scope = stated.scope._replace(names=allowed | stated.terms.keys(), key=key)
    derivatives = Derivatives(scope.names)
    text = Text.of(typed)
    refuse_lost_backslash(typed, scope.names, equations=False)
    derivatives.times |= stated.times
    text = derivatives.primed(plain(text, scope.names))
    tree = from_plain(derivatives.timeless(text, stated.variables), scope)
    tree = terms.written_out(tree, stated.terms)
    if others := {*tree.root.names} - allowed:
        raise BadInput(f"it uses a term with {min(others)}, which belongs in the equations alone")
    return tree
