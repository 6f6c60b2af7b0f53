"""The `system` key: its text as two equations of first order, or one of second."""

import re
from collections.abc import Collection
from functools import lru_cache

from ...errors import BadInput
from ..formula import labels
from ..formula.conditions import OTHERWISE
from ..formula.escapes import refuse_lost_backslash
from ..formula.names import COORDINATES, EPSILONS, NAME, products
from ..formula.notation import plain, tightened
from ..formula.parser import from_plain
from ..formula.text import BREAK, Text
from ..formula.tokens import CONDITION, CONDITIONAL, Scope, function_names
from ..formula.tree import Formula, Node
from ..messages import NAME_LIMIT, Taken, normal
from ..values.polar import TRIGONOMETRIC
from . import programs, splitting, terms, vectors
from .derivatives import Derivatives
from .field import Equations
from .model import ModelText

_RADII = {"r", "R", "rho", "ρ", "varrho", "rad", "radius", "A", "a", "amplitude"}
_ANGLES = {*"θφψΘΦΨ", "theta", "phi", "psi", "Theta", "Phi", "Psi", "vartheta", "varphi"}
_ANGLES |= {*"αβγχ", "alpha", "beta", "gamma", "chi", "th", "angle", "phase"}
_SHAPES = "give two equations of first order, as in x' = y; y' = -x, or one of second order"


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
            raise Taken(f"{name} is both a variable and a parameter; rename one")
    first, *others = sorted(orders) if orders.keys() == {*COORDINATES} else orders
    return first, others[0] if others else f"{first}'"


def _angle(variables: Collection[str]) -> str:
    """The variable named as an angle, if the other is named as a radius. Either may be indexed."""
    stems = {re.sub(r"_?\d+$", "", name): name for name in variables}
    return min((stems[s] for s in stems.keys() & _ANGLES if stems.keys() & _RADII), default="")


def _functions_of(node: Node, angle: str) -> set[str]:
    """The trigonometric functions of the angle, and the angle itself if it stands outside them."""
    if node.kind in TRIGONOMETRIC and angle in node.names:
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


def _timeless(text: Text, variables: tuple[str, str], derivatives: Derivatives) -> Text:
    """Also h for h(t), where a line names the term h(t) = x(t)^2."""
    text = derivatives.timeless(text, variables)
    time = min(derivatives.times, default="t")
    named = re.findall(rf"(?<!\w)({NAME})[(\[]{time}_?[)\]] *+:?=([^;\n]*+)", text.plain)
    if timed := [name for name, body in named if time not in re.findall(NAME, body)]:
        return text.sub(rf"(?<![^\W\d])({'|'.join(timed)})[(\[]{time}_?[)\]]", rf"\1{BREAK}")
    return text


def _read(
    text: Text, variables: tuple[str, str], names: frozenset[str], derivatives: Derivatives
) -> Equations:
    if others := derivatives.variables - {*variables}:
        raise BadInput(f"the derivative of {min(others)} is not that of one variable; expand it")
    statements = splitting.statements(_timeless(text, variables, derivatives))
    pairs = [pair for each in statements for pair in splitting.sides_of(each)]
    pairs, lines = terms.separated(pairs, names, variables)
    if len(pairs) != 2 - variables[1].endswith("'"):
        advice = ", and no initial values" * (len(pairs) > 1)
        raise BadInput(f"it has {len(pairs)} equation{'s' * (len(pairs) != 1)}; {_SHAPES}{advice}")
    angle, time = _angle(variables), min(derivatives.times, default="t")
    known = {*names, *lines, *variables, *(f"{name}'" for name in variables)}
    known |= {*(() if lines.keys() & EPSILONS else EPSILONS), *(COORDINATES if angle else ())}
    functions = frozenset(name for name, line in lines.items() if line.arguments)
    scope = Scope(frozenset(known), "system", variables, functions, angle, time)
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


def _refuse_conditions(text: Text, names: Collection[str]) -> None:
    """All but those in brackets or on a line with two branches, which the parser reads."""
    depth, start = 0, 0
    for line in text.plain.split("\n"):
        branched = re.search(rf"\belse\b(?! ?:)|{OTHERWISE}", line)
        for mark in re.finditer(rf"([(\[{{])|([)\]}}])|{CONDITION.pattern}", line):
            depth += bool(mark[1]) - bool(mark[2])
            if not (mark.lastindex or mark[0] in names or branched or depth > 0):
                text.fail(start + mark.start(), CONDITIONAL)
        start += len(line) + 1


def key_of(system: str | None) -> str:
    """That under which a file states it. A model file has none."""
    return "" if isinstance(system, ModelText) else "system"


@lru_cache(maxsize=64, typed=True)
def equations(typed: str, names: frozenset[str]) -> Equations:
    """`names` are those of the parameters and unknowns."""
    if isinstance(typed, ModelText):
        return typed.equations(names)
    text = Text.of(typed)
    refuse_lost_backslash(typed, names, equations=True)
    found, derivatives = labels.Labels(names), Derivatives(names)
    text = found.without(programs.without_frame(tightened(plain(text, names)), names))
    _refuse_conditions(text, names)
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
