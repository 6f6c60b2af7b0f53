r"""Formulas as mathematicians type them, read into trees.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed | power}
signed  = {"+" | "-"} power
power   = atom ["^" signed | superscript] | "e" "^" signed
atom    = number | name | "(" sum ")" | "|" sum "|" | function power | "\frac" atom atom
        | name "(" sum {"," sum} ")"
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, NoReturn

from ...errors import BadInput
from ..messages import quote
from ..values.elementary import Sum
from ..values.polar import TRIGONOMETRIC
from ..values.value import Value, decimal
from . import labels
from .escapes import refuse_lost_backslash
from .names import NAME
from .notation import bare, plain, tightened
from .text import Text, fail
from .tokens import Scope, Token, function_names, tokens, unexpected

NESTING_LIMIT = 50

_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_FACTORS = {"name", "function", "e", r"\frac", r"\sqrt", *_BRACKETS}
_LABELS = dict.fromkeys(["hamiltonian", "first_integral"], "[Hh]_?0?")
_LABELS |= {"integrating_factor": "mu|μ|µ", "f": "f", "g": "g"}


class Node:
    """A number, a name, or an operation on `operands`: + * - / ^ or a function.

    - and / have one operand, which they negate and invert. A call has the function's name as its
    first. A coefficient is a name that was written as if it were a function, as a is in a(x).
    """

    __slots__ = ("kind", "start", "operands", "number", "names", "memo")

    def __init__(
        self, kind: str, token: Token, operands: Iterable["Node"] = (), number: Fraction | int = 0
    ) -> None:
        self.kind, self.start, self.number = kind, token.start, Fraction(number)
        self.operands = tuple(operands)
        used = (name for operand in self.operands for name in operand.names)
        self.names: tuple[str, ...] = (token.text,) if kind == "name" else (*dict.fromkeys(used),)
        # The evaluator's: values of `names`, each with the value that the node then has.
        self.memo: tuple[tuple[list[Value], Value | Sum], ...] = ()

    def root(self, index: int) -> "Node":
        token = Token("^", "", self.start)
        return Node("^", token, [self, Node("number", token, number=Fraction(1, index))])


class Formula(NamedTuple):
    typed: str
    root: Node
    key: str


@lru_cache(maxsize=2048)
def formula(typed: str, scope: Scope) -> Formula:
    text = Text.of(typed)
    refuse_lost_backslash(typed, scope.names, equations=False)
    return from_plain(plain(text, scope.names), scope)


def from_plain(text: Text, scope: Scope) -> Formula:
    """The formula of a text whose notation is plain already."""
    if scope.key != "system":  # whose lines have been looked at whole
        text = tightened(text)
        labels.refuse_leading(text, equation=False)
        labels.refuse_trailing(_varying(text, scope), scope.variables, function_names(scope))
    parser = _Parser(bare(text, _LABELS.get(scope.key, ""), scope.names), scope)
    if parser.next.kind == "end":
        parser.fail(parser.next, "the formula is empty")
    root = parser.sum()
    if parser.next.kind != "end":
        parser.fail(parser.next, unexpected(parser.next.text[:60]))
    return Formula(text.typed, root, scope.key)


def _varying(text: Text, scope: Scope) -> Text:
    """Without a last term such as + a (2), which a label could not spoil: it is a constant."""
    constant = rf"(?:^|[-+]) ?({NAME}) \(\d+\)\Z"
    return text.sub(constant, lambda m: "" if m[1] in scope.names - {*scope.variables} else m[0])


class _Parser:
    def __init__(self, text: Text, scope: Scope) -> None:
        self.typed, self.scope = text.typed, scope
        self.tokens = list(tokens(text, scope))[::-1]
        self.last = self.tokens[0]
        self.depth = 0
        self.closing = ""  # the innermost open bracket's mate

    @property
    def next(self) -> Token:
        return self.tokens[-1]

    def pop(self) -> Token:
        self.last = self.tokens.pop()
        return self.last

    def ahead(self, count: int) -> list[Token]:
        return self.tokens[: -count - 1 : -1]

    def fail(self, token: Token, message: str) -> NoReturn:
        fail(self.typed, token.start, message)

    def at_factor(self) -> bool:
        return self.next.kind in _FACTORS or self.next.kind == "|" != self.closing

    def sum(self) -> Node:
        first, terms = self.next, [self.product()]
        while self.next.kind in ("+", "-"):
            terms.append(self.product())  # the product takes the sign
        return Node("+", first, terms) if terms[1:] else terms[0]

    def product(self) -> Node:
        first, factors = self.next, [self.signed()]
        while True:
            token = self.next
            if token.kind == "*":
                self.pop()
                factors.append(self.signed())
            elif token.kind == "/":
                self.pop()
                factors.append(Node("/", token, [self.divisor()]))
            elif token.kind == "number":
                self.fail(token, f"an operator is missing before {quote(token.text)}")
            elif self.at_factor():
                self.refuse_index()
                self.refuse_mixed_number()
                factors.append(self.power())
            else:
                return Node("*", first, factors) if factors[1:] else factors[0]

    def divisor(self) -> Node:
        """A space ends a divisor that is a number, or a constant in brackets: 1/2 x is x/2."""
        first, divisor = self.next, self.signed()
        constant = not any(name.rstrip("'") in self.scope.variables for name in divisor.names)
        ended = divisor.kind == "number" or first.kind in _BRACKETS and constant
        if self.at_factor() and not (ended and self.next.spaced):
            self.fail(self.next, "a product after / is ambiguous: for 1/2x write (1/2)x or 1/(2x)")
        return divisor

    def at_argument(self) -> bool:
        """Whether the parser is between the name and the brackets of a(x)."""
        kinds = [token.kind for token in (self.last, *self.ahead(3))]
        called = kinds in (["name", "(", "name", ")"], ["name", "[", "name", "]"])
        return called and self.last.text not in self.scope.variables

    def refuse_index(self) -> None:
        """a[1], a(1), a{1}, a[[1]] and a[n] are elements of a list to most who write them."""
        name, opening = self.last, self.next
        if name.kind != "name" or opening.kind not in _BRACKETS or len(self.tokens) < 4:
            return
        inside = self.ahead(4)[1:]
        index, closing = inside[1:] if opening.kind == inside[0].kind == "[" else inside[:2]
        whole = index.kind == "number" and index.text.isdigit()
        named = index.kind == "name" and index.text not in self.scope.variables
        indexed = whole or named if opening.kind == "[" else whole and not opening.spaced
        if indexed and closing.kind == _BRACKETS[opening.kind]:
            a, i = name.text, index.text
            self.fail(
                opening,
                f"{a}{opening.kind}{i}{closing.kind} is ambiguous, as {a} is not a list: give each "
                f"element a name of its own, such as {a}{i}, or write {a}*{i} for the product",
            )

    def refuse_mixed_number(self) -> None:
        if self.next.kind != r"\frac" or not self.last.text.isdigit() or self.last.kind != "number":
            return
        digits = "".join(token.text for token in self.ahead(7)[1:] if token.kind not in "{}")
        if digits.isdigit() or self.ahead(2)[1].kind == "number":
            self.fail(self.next, r"2\frac{1}{2} is ambiguous: write 5/2, or 2*\frac{1}{2}")

    def signed(self) -> Node:
        first, negative = self.next, False
        while self.next.kind in ("+", "-"):
            negative ^= self.pop().kind == "-"
        node = self.power()
        return Node("-", first, [node]) if negative else node

    def power(self) -> Node:
        if self.next.kind == "e":
            return self.exponential()
        node = self.atom()
        if self.next.kind == "superscript":
            return Node("^", self.next, [node, self.literal(self.pop())])
        if self.next.kind == "^":
            return Node("^", self.next, [node, self.exponent()])
        return node

    def exponent(self) -> Node:
        self.descend()
        self.pop()
        node = self.signed()
        self.depth -= 1
        return node

    def exponential(self) -> Node:
        token = self.pop()
        exponent = self.exponent()
        if self.at_factor() and not self.next.spaced and self.last.kind in ("name", "number"):
            self.fail(self.next, "the exponent is ambiguous: for e^2x write e^(2x)")
        return Node("exp", token, [exponent])

    def descend(self) -> None:
        self.depth += 1
        if self.depth > NESTING_LIMIT:
            self.fail(self.next, f"past the nesting limit of {NESTING_LIMIT}")

    def atom(self) -> Node:
        self.descend()
        token = self.pop()
        if token.kind == "number":
            node = self.literal(token)
        elif token.kind == "name" and token.text in self.scope.functions:
            node = Node("call", token, [Node("name", token), *self.arguments(token)])
        elif token.kind == "name":
            node = Node("name", token)
            if self.at_argument():
                node = Node("coefficient", token, [node])
        elif token.kind in _BRACKETS:
            node = self.enclosed(token, _BRACKETS[token.kind])
        elif token.kind == "|":
            node = Node("abs", token, [self.enclosed(token, "|")])
        elif token.kind == r"\frac":
            node = Node("*", token, [self.argument(), Node("/", token, [self.argument()])])
        elif token.kind == r"\sqrt":
            index = self.atom() if self.next.kind == "[" else Node("number", token, number=2)
            node = Node("^", token, [self.operand(token), Node("/", token, [index])])
        elif token.kind == "function":
            node = self.call(token)
        else:
            found = quote(token.text) if token.text else "the end"
            self.fail(token, f"expected a number, a name or '(', but found {found}")
        self.depth -= 1
        return node

    def enclosed(self, token: Token, closing: str) -> Node:
        outer, self.closing = self.closing, closing
        node = self.sum()
        if self.next.kind == r"\over":
            node = Node("*", token, [node, Node("/", self.pop(), [self.sum()])])
        if self.next.kind == ",":
            self.fail(self.next, unexpected(","))
        if self.pop().kind != closing:
            self.fail(token, f"this {token.kind!r} lacks its {closing!r}")
        self.closing = outer
        return node

    def argument(self) -> Node:
        r"""One argument of \frac, which takes a single digit where there are no braces."""
        token = self.next
        if token.kind == "number" and len(token.text) > 1:
            if not token.text.isdigit():
                self.fail(token, r"put each argument of \frac in braces")
            self.tokens[-1:] = (token._replace(text=t) for t in (token.text[1:], token.text[0]))
        return self.atom()

    def arguments(self, function: Token) -> list[Node]:
        if (opening := self.pop()).kind not in _BRACKETS:
            name = function.text
            self.fail(function, f"{name} is a function; give its arguments, as in {name}(...)")
        outer, self.closing = self.closing, _BRACKETS[opening.kind]
        found = [self.sum()]
        while self.next.kind == ",":
            self.pop()
            found.append(self.sum())
        if self.pop().kind != self.closing:
            self.fail(opening, f"this {opening.kind!r} lacks its {self.closing!r}")
        self.closing = outer
        return found

    def trigonometric(self, token: Token) -> Node:
        """Also as books have it: in cos^2 3θ sin θ, the angle ends each argument."""
        power = None
        if self.next.kind in ("^", "superscript"):
            mark = self.pop()
            power = self.atom() if mark.kind == "^" else self.literal(mark)
            if power.kind != "number" or power.number < 1:
                self.fail(token, f"a power of {token.text} must be a positive whole number")
        factors = [self.atom()]
        if self.last.kind not in _BRACKETS.values():
            while self.last.text != self.scope.angle and self.next.kind == "name":
                factors.append(self.atom())
            if self.next.kind in ("/", "^", "superscript"):
                self.fail(token, f"it is ambiguous how far {token.text} reaches; use brackets")
        node = Node(token.text, token, [Node("*", token, factors) if factors[1:] else factors[0]])
        return Node("^", token, [node, power]) if power else node

    def call(self, token: Token) -> Node:
        if token.text in TRIGONOMETRIC:
            return self.trigonometric(token)
        operand = self.operand(token)
        if index := {"sqrt": 2, "cbrt": 3}.get(token.text):
            return operand.root(index)
        return Node(token.text, token, [operand])

    def operand(self, function: Token) -> Node:
        if self.next.kind in (*_BRACKETS, "|"):
            return self.atom()
        node = self.power()
        if self.at_factor() or self.next.kind in ("*", "/"):
            self.fail(function, f"it is ambiguous how far {function.text} reaches; use brackets")
        return node

    def literal(self, token: Token) -> Node:
        try:
            text = token.text
            number = Fraction(text) if "/" in text else decimal(text.replace("*^", "e"))
        except BadInput as error:
            self.fail(token, str(error))
        except ValueError:
            self.fail(token, f"{quote(token.text)} has two exponents")
        return Node("number", token, number=number)
