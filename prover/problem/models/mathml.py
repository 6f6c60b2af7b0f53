"""SBML's formulas, from libSBML's trees."""

from collections.abc import Callable, Set
from fractions import Fraction
from itertools import pairwise
from math import isfinite
from typing import Any

import libsbml

from ...errors import BadInput
from ..equations.model import changes_the_flow, difference, named, number, outside, quotient
from ..formula.branches import chosen
from ..formula.functions import CIRCULAR, TIME, unsupported
from ..formula.tree import Node
from ..values.value import decimal

_KINDS = {value: name[4:].lower() for name, value in vars(libsbml).items() if name[:4] == "AST_"}
_UNARY = {name: name for name in (*CIRCULAR, "exp", "abs", "floor")}
_UNARY |= {f"arc{name}": f"a{name}" for name in CIRCULAR if name != "cot"}
_UNARY |= {"ln": "log", "ceiling": "ceil"}
_RELATIONS = {"eq": "==", "neq": "!=", "lt": "<", "gt": ">", "leq": "<=", "geq": ">="}
_CONSTANTS = {"constant_true": 1, "constant_false": 0, "name_avogadro": 602214179 * 10**15}


def exact(value: float) -> Fraction | None:
    """As it prints, since libSBML keeps only the double. It has nan for a value that is unset."""
    return decimal(repr(value)) if isfinite(value) else None


def _number(tree: Any, kind: str) -> Fraction | None:
    if kind == "integer":
        return Fraction(tree.getInteger())
    if kind == "rational":
        below = tree.getDenominator()
        return Fraction(tree.getNumerator(), below) if below else None
    if kind == "real_e" and isfinite(tree.getMantissa()):
        return decimal(repr(tree.getMantissa())) * decimal(f"1e{tree.getExponent()}")
    return exact(tree.getReal())


def _children(tree: Any) -> list[Any]:
    """libSBML may hold a long sum or product as a chain of pairs."""
    found, waiting = [], [tree]
    while waiting:
        each = waiting.pop()
        chained = each.getType() == tree.getType() in (libsbml.AST_PLUS, libsbml.AST_TIMES)
        if each is tree or chained:
            waiting += (each.getChild(k) for k in reversed(range(each.getNumChildren())))
        else:
            found.append(each)
    return found


def converted(
    tree: Any, place: str, name_of: Callable[[str], str], functions: Set[str], start: bool = False
) -> Node:
    """`name_of` gives the model's name for an id. At the `start`, time is 0."""
    if tree is None:
        return outside("it has no formula", place)
    kind = _KINDS.get(tree.getType(), "unknown").removeprefix("function_")
    if tree.isNumber():
        value = _number(tree, kind)
        return outside("a number is not finite", place) if value is None else number(value, place)
    given = [converted(child, place, name_of, functions, start) for child in _children(tree)]
    match kind, given:
        case "name", []:
            return named(name_of(tree.getName()), place)
        case "name_time", []:
            return number(0, place) if start else outside(TIME, place)
        case "function", _ if tree.getName() not in functions:
            raise BadInput(f"{place}: {tree.getName()} is no function")
        case "function", []:
            return named(tree.getName(), place)
        case "function", _:
            return Node("call", place, [named(tree.getName(), place), *given])
        case "delay", _:
            return outside(changes_the_flow("a delay"), place)
    return _operation(kind, given, place) or outside(unsupported(tree.getName() or kind), place)


def _operation(kind: str, given: list[Node], place: str) -> Node | None:
    group, _, operator = kind.partition("_")
    match kind, given:
        case _, [] if kind in _CONSTANTS:
            return number(_CONSTANTS[kind], place)
        case "constant_pi", []:
            return Node("pi", place)
        case "constant_e", []:
            return Node("exp", place, [number(1, place)])
        case "plus" | "times", [u]:
            return u
        case "plus" | "times", []:
            return number(int(kind == "times"), place)
        case "plus" | "times", _:
            return Node("+" if kind == "plus" else "*", place, given)
        case "minus", [u]:
            return Node("-", place, given)
        case "minus", [a, b]:
            return difference(a, b)
        case "divide", [a, b]:
            return quotient(a, b)
        case "power", [_, _]:
            return Node("^", place, given)
        case "root", [degree, u]:
            return Node("^", place, [u, Node("/", place, [degree])])
        case "log", [base, u]:
            return quotient(Node("log", place, [u]), Node("log", place, [base]))
        case "arccot", [u]:
            return Node("atan", place, [Node("/", place, given)])
        case _, [u] if kind in _UNARY:
            return Node(_UNARY[kind], place, given)
        case "min" | "max", [_, *_]:
            return Node(kind, place, given)
        case "piecewise", _:
            rest = given[-1] if len(given) % 2 else None
            return chosen([*zip(given[1::2], given[::2])], rest, place)
        case _, [_, _, *_] if group == "relational":
            relation = _RELATIONS[operator]
            tests = [Node(relation, place, pair) for pair in pairwise(given)]
            return Node("and", place, tests)
        case ("logical_and" | "logical_or", _) | ("logical_not", [_]):
            return Node(operator, place, given)
    if kind in (*_UNARY, "minus", "divide", "power", "root", "log") or group == "relational":
        raise BadInput(f"{place}: {kind} has the wrong number of arguments")
    return None
