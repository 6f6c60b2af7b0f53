"""XPPAUT's formulas. Its operators bind otherwise than in most languages, and all to the left.

sum     = product {("+" | "-" | "|") product}
product = signed {("*" | "/" | "&") signed}
signed  = {"+" | "-"} power
power   = atom {("^" | "**" | "<" | ">" | "<=" | ">=" | "==" | "!=") {"+" | "-"} atom}
atom    = number | name | "(" sum ")" | name "(" sum {"," sum} ")"
        | "if" "(" sum ")" "then" "(" sum ")" "else" "(" sum ")"
"""

import re
from collections.abc import Callable, Mapping
from typing import NoReturn

from ...errors import BadInput
from ..equations.model import changes_the_flow, difference, named, number, outside, quotient
from ..formula.branches import COMPARISONS
from ..formula.functions import TIME, unsupported
from ..formula.parser import NESTING_LIMIT
from ..formula.tokens import DECIMAL
from ..formula.tree import Node
from ..messages import quote, suggestion
from ..values.value import decimal

NAME = r"[A-Za-z_][A-Za-z0-9_]*+"
_TOKEN = re.compile(rf"(?>{DECIMAL})|{NAME}|\*\*|[<>=!]=|.")
_PLAIN = "sin cos tan asin acos atan sinh cosh tanh exp log log10 abs sign heav ceil not"
_UNARY = {name: name for name in _PLAIN.split()} | {"ln": "log", "flr": "floor"}
_ARITIES = dict.fromkeys([*_UNARY, "sqrt"], 1)
_ARITIES |= dict.fromkeys(["atan2", "max", "min", "mod"], 2)
_OUTSIDE = {name: changes_the_flow(f"noise ({name})") for name in ("ran", "normal", "poisson")}
_OUTSIDE |= {name: changes_the_flow(f"a delay ({name})") for name in ("delay", "del_shft")}
_OUTSIDE |= {name: changes_the_flow(f"an array's {name}") for name in ("shift", "ishift", "sum")}
_OUTSIDE |= {
    name: unsupported(name)
    for name in ("besselj", "bessely", "besseli", "erf", "erfc", "lgamma", "hom_bcs")
}
RESERVED = {*_ARITIES, *_OUTSIDE, "t", "pi", "if", "then", "else", "of"}


class Parser:
    def __init__(
        self,
        text: str,
        place: str,
        values: Mapping[str, str],
        functions: Mapping[str, str],
        refused: Mapping[str, str],
    ) -> None:
        """The names are by their lower case; those that are `refused` come with the reason."""
        self.tokens = ["", *reversed(_TOKEN.findall("".join(text.lower().split())))]
        self.place, self.values, self.functions = place, values, functions
        self.refused = {**_OUTSIDE, "t": TIME, **refused}
        self.depth = 0

    def whole(self) -> Node:
        node = self.sum()
        self.expect("")
        return node

    def take(self, *wanted: str) -> str | None:
        return self.tokens.pop() if self.tokens[-1] in wanted else None

    def lacks(self, what: str) -> NoReturn:
        found = quote(self.tokens[-1]) if self.tokens[-1] else "the end of the line"
        raise BadInput(f"expected {what}, but found {found}")

    def expect(self, token: str) -> None:
        if self.take(token) is None:
            self.lacks(repr(token) if token else "an operator")

    def descend(self) -> None:
        self.depth += 1
        if self.depth > NESTING_LIMIT:
            raise BadInput(f"past the nesting limit of {NESTING_LIMIT}")

    def chain(self, operators: str, logic: str, operand: Callable[[], Node]) -> Node:
        """`operators` are an operation, its inverse, and the sign of the `logic` of their rank."""
        outer, parts = self.depth, [operand()]
        while operator := self.take(*operators):
            node = operand()
            if operator == operators[2]:
                self.descend()
                parts = [Node(logic, self.place, [self.joined(operators[0], parts), node])]
            else:
                parts.append(
                    node if operator == operators[0] else Node(operator, self.place, [node])
                )
        self.depth = outer
        return self.joined(operators[0], parts)

    def joined(self, operator: str, parts: list[Node]) -> Node:
        return Node(operator, self.place, parts) if parts[1:] else parts[0]

    def sum(self) -> Node:
        return self.chain("+-|", "or", self.product)

    def product(self) -> Node:
        return self.chain("*/&", "and", lambda: self.signed(self.power))

    def signed(self, operand: Callable[[], Node]) -> Node:
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign == "-"
        return Node("-", self.place, [operand()]) if negative else operand()

    def power(self) -> Node:
        outer = self.depth
        self.descend()
        node = self.atom()
        while operator := self.take("^", "**", *COMPARISONS):
            self.descend()
            kind = operator if operator in COMPARISONS else "^"
            node = Node(kind, self.place, [node, self.signed(self.atom)])
        self.depth = outer
        return node

    def arguments(self, name: str, count: int | None = None) -> list[Node]:
        self.expect("(")
        found = [self.sum()]
        while self.take(","):
            found.append(self.sum())
        self.expect(")")
        if count not in (None, len(found)):
            raise BadInput(f"{name} takes {count} argument{'s' * (count != 1)}, not {len(found)}")
        return found

    def atom(self) -> Node:
        token = self.tokens[-1]
        if token == "(":
            return self.arguments("a bracket", 1)[0]
        if re.fullmatch(DECIMAL, token):
            return number(decimal(self.tokens.pop()), self.place)
        if not re.fullmatch(NAME, token):
            self.lacks("a number, a name or '('")
        self.tokens.pop()
        if token in self.values:
            return named(self.values[token], self.place)
        if token in self.refused:
            self.skip_arguments()
            return outside(self.refused[token], self.place)
        if token in self.functions:
            function = named(self.functions[token], self.place)
            return Node("call", self.place, [function, *self.arguments(token)])
        return self.built_in(token)

    def skip_arguments(self) -> None:
        """Also the second brackets of sum(a, b)of(c)."""
        depth = 0
        while depth or self.tokens[-1] in ("(", "of"):
            if not self.tokens[-1]:
                self.lacks("')'")
            token = self.tokens.pop()
            depth += (token == "(") - (token == ")")

    def built_in(self, name: str) -> Node:
        place = self.place
        if name == "pi":
            return Node("pi", place)
        if name == "if":
            parts = self.arguments(name, 1)
            for word in "then", "else":
                self.expect(word)
                parts += self.arguments(word, 1)
            return Node("if", place, parts)
        if name not in _ARITIES:
            known = [*self.values, *self.functions]
            raise BadInput(f"unknown name {quote(name)}{suggestion(name, known)}")
        given = self.arguments(name, _ARITIES[name])
        if name == "sqrt":
            return given[0].root(2)
        if name == "mod":
            a, b = given
            whole = Node("floor", place, [quotient(a, b)], label="mod")
            positive = Node(">", place, [b, number(0, place)])
            rest = difference(a, Node("*", place, [b, whole]))
            return Node(
                "if", place, [positive, rest, outside("mod needs a positive divisor", place)]
            )
        return Node(_UNARY.get(name, name), place, given)
