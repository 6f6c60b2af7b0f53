"""Lines of a system that name a term or a function, as in uptake(s) = s/(1 + s)."""

import re
from collections.abc import Collection, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from ...errors import BadInput
from ..formula.names import COUNT_LIMIT, NAME, products, spellings
from ..formula.notation import BLANK, GAP
from ..formula.parser import Formula, Node, from_plain
from ..formula.text import BREAK, Text, fail
from ..formula.tokens import Scope, Token
from ..messages import normal

SIZE_LIMIT = 100_000  # operations in a formula with its terms written out
DEPTH_LIMIT = 250  # of those within each other, which Python's stack must hold

_ARGUMENTS = rf"{GAP}{NAME}'?{GAP}(?:,{GAP}{NAME}'?{GAP})*+"
_HEAD = rf"({NAME}){GAP}(?:[(\[]({_ARGUMENTS})[)\]]|(\^2|²))?"

Sides = tuple[Text, Text]


class Line(NamedTuple):
    arguments: tuple[str, ...]
    body: Text
    squared: bool  # as in r^2 = x^2 + y^2


class Definition(NamedTuple):
    arguments: tuple[str, ...]
    root: Node


def with_arguments(text: Text) -> Text:
    """f(s) = ... for Maple's f := s -> ..., MATLAB's f = @(s) ... and Python's lambda."""
    ways = rf"@\(({_ARGUMENTS})\)|\(?({_ARGUMENTS})\)?{GAP}->|lambda ({_ARGUMENTS}):"
    return text.sub(
        rf"(?<!\w)({NAME}){GAP}:?={GAP}(?:{ways})", lambda m: f"{m[1]}({m[2] or m[3] or m[4]}) ="
    )


def heads(text: Text) -> set[str]:
    """The names that stand alone before an =, among which are those of the terms."""
    found = re.finditer(rf"(?:^|[\n;,:]){BLANK}*+{_HEAD}{GAP}:?=", text.plain)
    return {normal(match[1]) for match in found}


def separated(
    pairs: list[Sides], names: Collection[str], variables: Collection[str]
) -> tuple[list[Sides], dict[str, Line]]:
    """The differential equations, and the lines that name something."""
    equations, lines, known = [], {}, {*names, *variables}
    for left, right in pairs:
        head = re.fullmatch(rf"{BLANK}*+{_HEAD}{BLANK}*+", left.plain)
        name = normal(head[1]) if head else ""
        if name and name == right.plain.strip(f" \n{BREAK}"):  # as MATLAB's y1 = y(1) comes to
            continue
        in_use = products(name, known) or spellings(name, known)
        if not head or name in variables or "'" in right.plain and in_use:
            equations.append((left, right))
            continue
        if name in names or name in lines:
            where = "under [parameters] or as an unknown" if name in names else "on an earlier line"
            left.fail(head.start(1), f"{name} is defined twice: here, and {where}")
        words = re.findall(f"{NAME}'?", head[2] or "")
        arguments = tuple(normal(word).removesuffix("_") for word in words)  # Mathematica's s_
        if len({*arguments}) < len(arguments):
            left.fail(head.start(2), f"two arguments of {name} have the same name")
        lines[name] = Line(arguments, right, bool(head[3]))
    if len(lines) > COUNT_LIMIT:
        raise BadInput(f"past the limit of {COUNT_LIMIT} named terms")
    return equations, lines


def definitions(lines: Mapping[str, Line], scope: Scope) -> dict[str, Definition]:
    found = {}
    for name, (arguments, body, squared) in lines.items():
        inner = scope._replace(
            names=scope.names | {*arguments}, functions=scope.functions - {*arguments}
        )
        root = from_plain(body, inner).root
        if squared:
            root = root.root(2)
        found[name] = Definition(arguments, root)
    uses = {name: {*d.root.names} - {*d.arguments} for name, d in found.items()}
    try:
        TopologicalSorter({name: sorted(used) for name, used in uses.items()}).prepare()
    except CycleError as error:
        circle = " -> ".join(reversed(error.args[1]))
        raise BadInput(f"terms are defined in a circle: {circle}") from None
    return found


def written_out(formula: Formula, terms: Mapping[str, Definition]) -> Formula:
    """With each term and call replaced by its definition. A fault in one is placed at its use."""
    size = 0

    def visit(node: Node, bound: Mapping[str, Node], place: int | None, depth: int) -> Node:
        nonlocal size
        start, size = node.start if place is None else place, size + 1
        if size > SIZE_LIMIT or depth > DEPTH_LIMIT:
            fail(formula.typed, start, "with its terms written out, the formula is too large")
        name = node.names[0] if node.kind in ("name", "call") else ""
        if name in bound:  # copied, so that its size and depth count at each use
            return copied(bound[name], depth)
        if name and name not in terms:
            return node
        given = node.operands[node.kind == "call" :]
        operands = [visit(operand, bound, place, depth + 1) for operand in given]
        if not name:
            return Node(node.kind, Token(node.kind, "", start), operands, node.number)
        arguments, root = terms[name]
        if len(operands) != len(arguments):
            takes = f"{len(arguments)} argument{'s' * (len(arguments) != 1)}"
            shape = f"{name}({', '.join(arguments)})"
            fail(formula.typed, start, f"{shape} takes {takes}, but is given {len(operands)}")
        return visit(root, dict(zip(arguments, operands)), start, depth + 1)

    def copied(node: Node, depth: int) -> Node:
        return node if node.kind == "name" else visit(node, {}, None, depth)

    if not terms.keys() & {*formula.root.names}:
        return formula
    return formula._replace(root=visit(formula.root, {}, None, 0))
