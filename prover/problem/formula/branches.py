"""The trees of conditions, and of the functions that choose a value by them."""

from collections.abc import Sequence
from typing import TypeAlias

from ...errors import BadInput
from .text import Place
from .tree import Node

COMPARISONS = ("<", ">", "<=", ">=", "==", "!=")
LOGIC = ("and", "or", "not")
_NO_VALUE = "its conditions leave a region without a value; end them with a branch for all the rest"

Item: TypeAlias = "Node | list[Item]"


def is_condition(item: Item) -> bool:
    return isinstance(item, Node) and item.kind in (*COMPARISONS, *LOGIC, "true")


def chosen(pairs: Sequence[tuple[Node, Node]], rest: Node | None, place: Place) -> Node:
    """The value after the first condition that holds. A number is one that holds unless it is 0."""
    node = rest or Node("outside", place, label=_NO_VALUE)
    for condition, value in reversed(pairs):
        node = value if condition.kind == "true" else Node("if", place, [condition, value, node])
    return node


def piecewise(items: list[Item], square: bool, place: Place) -> Node:
    """sympy's ((a, p), (b, q)), Mathematica's [{{a, p}}, b], or Maple's (p, a, q, b, c)."""
    rest = None
    if all(isinstance(item, Node) for item in items):
        pairs: list[Item] = [[value, test] for test, value in zip(items[::2], items[1::2])]
        rest = items[-1] if len(items) % 2 else None
    elif square and isinstance(items[0], list) and len(items) < 3:
        pairs, rest = items[0], items[1] if items[1:] else Node("number", place)
    else:
        pairs = items
    found = []
    for pair in pairs:
        match pair:
            case [Node() as value, Node() as test] if is_condition(test):
                found.append((test, value))
    if not found or len(found) < len(pairs) or isinstance(rest, list):
        raise BadInput(
            "each branch is a value with its condition, as in Piecewise((x, x > 0), ...)"
        )
    return chosen(found, rest, place)
