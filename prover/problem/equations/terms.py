"""Lines of a system that name a term or a function, as in uptake(s) = s/(1 + s)."""

import re
from collections.abc import Collection, Mapping
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

from ...errors import BadInput
from ..formula.names import COUNT_LIMIT, NAME, products, spellings
from ..formula.notation import BLANK, GAP
from ..formula.parser import from_plain
from ..formula.text import BREAK, Place, Text, fail
from ..formula.tokens import Scope
from ..formula.tree import Formula, Node
from ..messages import Taken, normal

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
    body: Formula
    squared: bool = False  # then the body is the term's square

    @property
    def uses(self) -> list[str]:
        return [name for name in self.body.root.names if name not in self.arguments]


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
            kind = Taken if name in names else BadInput
            left.fail(head.start(1), kind(f"{name} is defined twice: here, and {where}"))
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
        tree = from_plain(body, inner)
        applied = tuple(each for each in tree.applied if each.name not in arguments)
        found[name] = Definition(arguments, tree._replace(applied=applied), squared)
    return require_no_circle(found)


def require_no_circle(found: dict[str, Definition]) -> dict[str, Definition]:
    try:
        TopologicalSorter({name: each.uses for name, each in found.items()}).prepare()
    except CycleError as error:
        circle = " -> ".join(reversed(error.args[1]))
        raise BadInput(f"terms are defined in a circle: {circle}") from None
    return found


def _of_square(node: Node, terms: Mapping[str, Definition]) -> Node:
    """After r^2 = s, an even power of r is one of s, whatever the sign of s."""
    if node.kind == "^":
        base, power = node.operands
        even = power.kind == "number" and power.number % 2 == 0
        if even and base.kind == "term" and terms[base.label].squared:
            half = Node("number", node.start, number=power.number / 2)
            return Node("^", node.start, [base.operands[0].operands[0], half])
    return node


def written_out(formula: Formula, terms: Mapping[str, Definition]) -> Formula:
    """With each term and call replaced by its definition. A fault in one is placed at its use."""
    size = 0

    def visit(node: Node, bound: Mapping[str, Node], place: Place | None, depth: int) -> Node:
        nonlocal size
        start = node.start if place is None or isinstance(node.start, str) else place
        if (size := size + 1) > SIZE_LIMIT or depth > DEPTH_LIMIT:
            fail(formula.typed, start, "with its terms written out, the formula is too large")
        name = node.names[0] if node.kind in ("name", "call") else ""
        if name in bound:  # copied, so that its size and depth count at each use
            return copied(bound[name], depth)
        if name and name not in terms:
            return node
        given = node.operands[node.kind == "call" :]
        operands = [visit(operand, bound, place, depth + 1) for operand in given]
        if not name:
            return _of_square(Node(node.kind, start, operands, node.number, node.label), terms)
        arguments, body, squared = terms[name]
        if len(operands) != len(arguments):
            takes = f"{len(arguments)} argument{'s' * (len(arguments) != 1)}"
            shape = f"{name}({', '.join(arguments)})"
            fail(formula.typed, start, f"{shape} takes {takes}, but is given {len(operands)}")
        inner = visit(body.root, dict(zip(arguments, operands)), start, depth + 1)
        kind = "result" if arguments else "term"
        return Node(kind, start, [inner.root(2) if squared else inner], label=name)

    def copied(node: Node, depth: int) -> Node:
        return node if node.kind == "name" else visit(node, {}, None, depth)

    if not terms.keys() & {*formula.root.names}:
        return formula
    return formula._replace(root=visit(formula.root, {}, None, 0))
