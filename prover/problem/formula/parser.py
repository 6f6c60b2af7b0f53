r"""Formulas as mathematicians type them, read into trees.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed | power}
signed  = {"+" | "-"} power
power   = atom ["^" signed | superscript] | "e" "^" signed
atom    = number | name | "(" choice ")" | "|" sum "|" | function power | "\frac" atom atom
        | (name | function) "(" choice {"," choice} ")"
choice  = logic ["if" logic "else" choice | "?" choice ":" choice]
logic   = test {("and" | "or") test}
test    = ["not"] sum {("<" | ">" | "≤" | "≥" | "≠" | "==") sum}
"""

from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache
from typing import NoReturn, TypeVar

from ...errors import BadInput
from ..messages import quote
from ..values.value import decimal
from . import labels
from .branches import Item, chosen, is_condition, piecewise
from .calls import applications
from .conditions import AND, NOT, OR, OTHERWISE
from .escapes import refuse_lost_backslash
from .functions import ARITIES, CIRCULAR, INVERSES, PART, TIME
from .names import NAME
from .notation import bare, plain, tightened
from .text import Text, fail
from .tokens import CONDITIONAL, RELATIONS, Scope, Token, function_names, tokens, unexpected
from .tree import Formula, Node

NESTING_LIMIT = 50

_Item = TypeVar("_Item")
_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_FACTORS = {"name", "function", "e", "pi", "time", r"\frac", r"\sqrt", *_BRACKETS}
_TWO_ARGUMENTS = {  # whose order differs from one language to another
    "log": "for the base b, write log(u)/log(b)",
    "atan": "for the angle of the point (x, y), write atan2(y, x)",
}
_LABELS = dict.fromkeys(["hamiltonian", "first_integral"], "[Hh]_?0?")
_LABELS |= {"integrating_factor": "mu|μ|µ", "f": "f", "g": "g"}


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
    applied = tuple(applications(parser.tokens[::-1], text.typed, scope))
    root = parser.choice()
    if is_condition(root):
        fail(text.typed, root.start, CONDITIONAL)
    if parser.next.kind != "end":
        parser.fail(parser.next, unexpected(parser.next.text[:60]))
    return Formula(text.typed, root, scope.key, applied)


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
        self.last = self.tokens.pop() if self.tokens[1:2] else self.next  # the end stays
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
        return Node("+", first.start, terms) if terms[1:] else terms[0]

    def choice(self) -> Node:
        first = self.logic()
        if self.next.kind not in ("if", "?"):
            return first
        self.descend()
        mark = self.pop()
        second = self.logic() if mark.kind == "if" else self.choice()
        if self.pop().kind != ("else" if mark.kind == "if" else OTHERWISE):
            self.fail(mark, CONDITIONAL)
        pair = (second, first) if mark.kind == "if" else (first, second)
        node = chosen([pair], self.choice(), mark.start)
        self.depth -= 1
        return node

    def logic(self) -> Node:
        start, groups = self.next.start, [[self.test()]]
        while self.next.kind in (AND, OR):
            groups += [[]] * (self.pop().kind == OR)
            groups[-1].append(self.test())
        either = [Node("and", start, group) if group[1:] else group[0] for group in groups]
        return Node("or", start, either) if either[1:] else either[0]

    def test(self) -> Node:
        if self.next.kind == "true":
            return Node("true", self.pop().start)
        negation = self.pop() if self.next.kind == NOT else None
        node, tests = self.sum(), []
        while self.next.kind in RELATIONS:
            mark, left = self.pop(), node
            tests.append(Node(RELATIONS[mark.kind], mark.start, [left, node := self.sum()]))
        if tests:
            node = Node("and", tests[0].start, tests) if tests[1:] else tests[0]
        return Node("not", negation.start, [node]) if negation else node

    def product(self) -> Node:
        first, factors = self.next, [self.signed()]
        while True:
            token = self.next
            if token.kind == "*":
                self.pop()
                factors.append(self.signed())
            elif token.kind == "/":
                self.pop()
                factors.append(Node("/", token.start, [self.divisor()]))
            elif token.kind == "number":
                self.fail(token, f"an operator is missing before {quote(token.text)}")
            elif self.at_factor():
                self.refuse_index()
                self.refuse_mixed_number()
                factors.append(self.power())
            else:
                return Node("*", first.start, factors) if factors[1:] else factors[0]

    def divisor(self) -> Node:
        """A space ends a divisor that is a number, or a constant in brackets: 1/2 x is x/2."""
        first, divisor = self.next, self.signed()
        constant = not any(name.rstrip("'") in self.scope.variables for name in divisor.names)
        ended = divisor.kind == "number" or first.kind in _BRACKETS and constant
        if self.at_factor() and not (ended and self.next.spaced):
            self.fail(self.next, "a product after / is ambiguous: for 1/2x write (1/2)x or 1/(2x)")
        return divisor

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
        return Node("-", first.start, [node]) if negative else node

    def power(self) -> Node:
        if [token.kind for token in self.ahead(2)] == ["e", "^"]:
            return self.exponential()
        node = self.atom()
        if self.next.kind == "superscript":
            return Node("^", self.next.start, [node, self.literal(self.pop())])
        if self.next.kind == "^":
            self.refuse_part()
            return Node("^", self.next.start, [node, self.exponent()])
        return node

    def refuse_part(self) -> None:
        """x^+ - y is a difference with the positive part of x, and no power."""
        sign, after = [*self.ahead(3), self.next, self.next][1:3]
        loose = sign.kind == "-" and (after.spaced or after.kind in ("+", "-"))
        if (loose or sign.kind == "+") and after.kind != "number":
            self.fail(self.next, PART)

    def exponent(self) -> Node:
        self.descend()
        self.pop()
        node = self.signed()
        self.depth -= 1
        return node

    def exponential(self) -> Node:
        token = self.pop()
        exponent = self.exponent()
        if self.at_factor() and not self.next.spaced and self.last.kind in ("name", "number", "pi"):
            self.fail(self.next, "the exponent is ambiguous: for e^2x write e^(2x)")
        return Node("exp", token.start, [exponent])

    def descend(self) -> None:
        self.depth += 1
        if self.depth > NESTING_LIMIT:
            self.fail(self.next, f"past the nesting limit of {NESTING_LIMIT}")

    def atom(self) -> Node:
        self.descend()
        before, token = self.last, self.pop()
        if token.kind == "number":
            node = self.literal(token)
        elif token.kind == "pi":
            node = Node("pi", token.start)
        elif token.kind == "e":
            one = Node("number", token.start, number=1)
            node = Node("exp", token.start, [one], label=token.text)
        elif token.kind == "time":
            node = Node("outside", token.start, label=TIME)
        elif token.kind == "name" and token.text in self.scope.functions:
            node = self.raised(token, self.defined)
        elif token.kind == "name":
            node = Node("name", token.start, label=token.text)
        elif token.kind in _BRACKETS:
            node = self.enclosed(token, _BRACKETS[token.kind])
            if is_condition(node) and before.kind in ("name", "number", *_BRACKETS.values()):
                self.fail(token, CONDITIONAL)  # it may be a remark, as (mu > 0) is
        elif token.kind == "|":
            node = Node("abs", token.start, [self.enclosed(token, "|")])
            if is_condition(node.operands[0]):
                self.fail(token, "between comparisons write || or `or`, and not |")
        elif token.kind == r"\frac":
            node = Node(
                "*", token.start, [self.argument(), Node("/", token.start, [self.argument()])]
            )
        elif token.kind == r"\sqrt":
            index = self.atom() if self.next.kind == "[" else Node("number", token.start, number=2)
            node = Node("^", token.start, [self.operand(token), Node("/", token.start, [index])])
        elif token.kind == "function":
            node = self.raised(token, self.call)
        else:
            found = quote(token.text) if token.text else "the end"
            self.fail(token, f"expected a number, a name or '(', but found {found}")
        self.depth -= 1
        return node

    def enclosed(self, token: Token, closing: str) -> Node:
        outer, self.closing = self.closing, closing
        node = self.choice()
        if self.next.kind == r"\over":
            node = Node("*", token.start, [node, Node("/", self.pop().start, [self.sum()])])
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

    def listed(self, function: Token, item: Callable[[], _Item]) -> list[_Item]:
        if (opening := self.pop()).kind not in _BRACKETS:
            name = function.text
            self.fail(function, f"{name} is a function; give its arguments, as in {name}(...)")
        outer, self.closing = self.closing, _BRACKETS[opening.kind]
        found = [item()]
        while self.next.kind == ",":
            self.pop()
            found.append(item())
        if self.pop().kind != self.closing:
            self.fail(opening, f"this {opening.kind!r} lacks its {self.closing!r}")
        self.closing = outer
        return found

    def raised(self, token: Token, applied: Callable[[Token], Node]) -> Node:
        """A function's value, or its power if that stands before the argument, as in m^3(V)."""
        power, name = None, token.text
        if self.next.kind in ("^", "superscript"):
            mark = self.pop()
            if mark.kind == "superscript" or self.next.kind != "-":
                power = self.atom() if mark.kind == "^" else self.literal(mark)
            if not power or power.kind != "number" or power.number < 1:
                advice = f"; for its inverse write arc{name}" * (name in CIRCULAR)
                self.fail(token, f"a power of {name} must be a positive whole number{advice}")
        node = applied(token)
        return Node("^", token.start, [node, power]) if power else node

    def defined(self, token: Token) -> Node:
        function = Node("name", token.start, label=token.text)
        return Node("call", token.start, [function, *self.listed(token, self.choice)])

    def circular(self, token: Token) -> Node:
        """Also as books have it: in cos^2 3θ sin θ, a variable ends each argument."""
        name, bracketed = token.text, self.next.kind in _BRACKETS
        factors = [self.operand(token) if bracketed else self.atom()]
        if not bracketed:
            ends = {self.scope.angle} if self.scope.angle else {*self.scope.variables}
            while not ends & {*factors[-1].names} and self.next.kind in ("name", "pi", "time"):
                apart = self.next.spaced and self.last.kind == "name" or self.last.kind == "}"
                if apart and self.next.text in self.scope.variables and not self.scope.angle:
                    break  # cos α x is often a rotation's term
                factors.append(self.atom())
            goes_on = self.next.kind == "*" or self.at_factor() and self.next.kind != "function"
            if self.next.kind in ("/", "^", "superscript") or (
                goes_on and self.last.text != self.scope.angle
            ):
                self.fail(token, f"it is ambiguous how far {name} reaches; use brackets")
        return Node(
            name, token.start, [Node("*", token.start, factors) if factors[1:] else factors[0]]
        )

    def at_list(self) -> bool:
        depth = 0
        for token in reversed(self.tokens):
            depth += (token.kind in _BRACKETS) - (token.kind in _BRACKETS.values())
            if depth < 1:
                break
            if token.kind == "," and (depth == 1 or self.ahead(2)[1].kind == self.next.kind == "{"):
                return True
        return False

    def item(self) -> Item:
        """A formula, or a list in brackets."""
        if not self.at_list():
            return self.choice()
        self.descend()
        items = self.listed(self.next, self.item)
        self.depth -= 1
        return items

    def call(self, token: Token) -> Node:
        name = token.text
        if name in (*CIRCULAR, *INVERSES):
            return self.circular(token)
        if name == "piecewise":
            square, items = self.next.kind == "[", self.listed(token, self.item)
            try:
                return piecewise(items, square, token.start)
            except BadInput as error:
                self.fail(token, str(error))
        if name == "heaviside" and self.next.kind in _BRACKETS:
            square, (u, *others) = self.next.kind == "[", self.listed(token, self.choice)
            if others and (square or others[1:] or {*others[0].names} & {*self.scope.variables}):
                self.fail(token, "a step takes one argument; for several, multiply their steps")
            return Node(name, token.start, [u, *others])  # with any value at 0
        if name in ARITIES:
            given, count = self.listed(token, self.choice), ARITIES[name]
            if len(given) != count and (count or len(given) < 2):
                self.fail(token, f"{name} takes {count or 'two or more'} arguments")
            if name == "ifelse":
                return chosen([(given[0], given[1])], given[2], token.start)
            if name == "boole":
                return given[0]
            return Node("^" if name == "pow" else name, token.start, given)
        operand = self.operand(token)
        if index := {"sqrt": 2, "cbrt": 3}.get(name):
            return operand.root(index)
        return Node(name, token.start, [operand])

    def operand(self, function: Token) -> Node:
        if self.at_list():
            advice = _TWO_ARGUMENTS.get(function.text, "write decimals with a point (0.95)")
            self.fail(function, f"{function.text} takes one argument; {advice}")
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
        return Node("number", token.start, number=number)
