"""Formulas as mathematicians type them, read into exact rational functions of x and y.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed | power}
signed  = {"+" | "-"} power
power   = atom ["^" signed | superscript]
atom    = number | name | "(" sum ")"
"""

from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from math import lcm, log2
from typing import NoReturn

from flint import fmpq_mpoly

from ..errors import BadInput
from .messages import quote
from .system import DEGREE_LIMIT
from .tokens import SUPPORTED, Token, fail, tokens
from .value import DIGIT_LIMIT, TOO_LARGE, Value, decimal

NESTING_LIMIT = 50
WORK_LIMIT = 1_000_000  # coefficients computed for one formula

_BRACKETS = {"(": ")", "[": "]", "{": "}"}


_BITS = DIGIT_LIMIT * log2(10) + 1e-6


def parse(text: str, names: Mapping[str, Value], *, first_integral: bool = False) -> Value:
    """The formula's value in lowest terms. A first integral gets advice on fractional powers."""
    return _Parser(text, names, first_integral).formula()


class _Parser:
    def __init__(self, text: str, names: Mapping[str, Value], first_integral: bool) -> None:
        self.text, self.names, self.first_integral = text, names, first_integral
        self.tokens = list(tokens(text, names))[::-1]
        self.depth = self.work = 0
        # Fractional powers are always refused, but reading on finds the power that clears them.
        self.roots: list[tuple[Token, int]] = []

    @property
    def next(self) -> Token:
        return self.tokens[-1]

    def fail(self, token: Token, message: str) -> NoReturn:
        fail(self.text, token.start, message)

    def formula(self) -> Value:
        value = self.sum()
        if self.next.kind != "end":
            self.fail(self.next, f"unexpected {quote(self.next.text)}")
        if self.roots:
            n = lcm(*(index for _, index in self.roots))
            self.fail(
                self.roots[0][0],
                f"a fractional power: {SUPPORTED}. H^{n} is rational: use it as the first "
                f"integral, with the integrating factor multiplied by {n}*H^{n - 1} and each "
                f"level h replaced by h^{n}",
            )
        return value

    def sum(self) -> Value:
        roots = len(self.roots)
        value = self.product()
        while self.next.kind in ("+", "-"):
            value = self.add(self.next, value, self.product())  # the product takes the sign
            self.refuse_roots(roots)
        return value

    def product(self) -> Value:
        value, divided = self.signed(), False
        while True:
            token = self.next
            if token.kind in ("*", "/"):
                divided = self.tokens.pop().kind == "/"
                factor = self.signed()
                value = self.multiply(
                    token, value, self.invert(token, factor) if divided else factor
                )
            elif token.kind == "number":
                self.fail(token, f"an operator is missing before {quote(token.text)}")
            elif token.kind != "name" and token.kind not in _BRACKETS:
                return value
            elif divided:
                self.fail(token, "a product after / is ambiguous: for 1/2x write (1/2)x or 1/(2x)")
            else:
                value = self.multiply(token, value, self.power())

    def signed(self) -> Value:
        negative = False
        while self.next.kind in ("+", "-"):
            negative ^= self.tokens.pop().kind == "-"
        value = self.power()
        return (
            Value({k: -p for k, p in value.parts.items()}, value.denominator) if negative else value
        )

    def power(self) -> Value:
        self.depth += 1
        if self.depth > NESTING_LIMIT:
            self.fail(self.next, f"past the nesting limit of {NESTING_LIMIT}")
        roots = len(self.roots)
        value = self.atom()
        if self.next.kind in ("^", "superscript"):
            token, before = self.tokens.pop(), len(self.roots)
            exponent = (self.signed() if token.kind == "^" else self.literal(token)).number()
            self.refuse_roots(before)
            if exponent is None:
                self.fail(token, f"an exponent must be a fixed whole number: {SUPPORTED}")
            if exponent.denominator == 1:
                value = self.raised(token, value, exponent.numerator)
            else:
                self.note_root(token, value, exponent.denominator, roots)
        self.depth -= 1
        return value

    def atom(self) -> Value:
        token = self.tokens.pop()
        if token.kind == "number":
            return self.literal(token)
        if token.kind == "name" and token.text in self.names:
            return self.names[token.text]
        if token.kind == "name":  # sqrt, the only other name that is a token
            roots = len(self.roots)
            value = self.power()
            self.note_root(token, value, 2, roots)
            return value
        if token.kind not in _BRACKETS:
            found = quote(token.text) if token.text else "the end"
            self.fail(token, f"expected a number, a name or '(', but found {found}")
        value = self.sum()
        if self.tokens.pop().kind != _BRACKETS[token.kind]:
            self.fail(token, f"this {token.kind!r} lacks its {_BRACKETS[token.kind]!r}")
        return value

    def literal(self, token: Token) -> Value:
        try:
            return Value.of(Fraction(token.text) if "/" in token.text else decimal(token.text))
        except BadInput as error:
            self.fail(token, str(error))

    def note_root(self, token: Token, base: Value, index: int, roots_before: int) -> None:
        self.refuse_roots(roots_before)
        if not base.degree:
            self.fail(token, "a fractional power of a number; write a decimal or a fraction")
        self.roots.append((token, index))
        if not self.first_integral or lcm(*(n for _, n in self.roots)) > DEGREE_LIMIT:
            self.refuse_roots(0)

    def refuse_roots(self, allowed: int) -> None:
        if len(self.roots) > allowed:
            self.fail(self.roots[allowed][0], f"a fractional power: {SUPPORTED}")

    def afford(self, token: Token, degree: int, bits: float) -> None:
        """Refuse a result before computing it. Its numbers may yet cancel, hence the margin."""
        if degree > DEGREE_LIMIT:
            self.fail(token, f"past the degree limit of {DEGREE_LIMIT}")
        if bits > 2 * _BITS:
            self.fail(token, TOO_LARGE)

    def reduced(self, token: Token, parts: dict[str, fmpq_mpoly], below: fmpq_mpoly) -> Value:
        if not below.is_one():
            common = reduce(fmpq_mpoly.gcd, parts.values(), below) * below.leading_coefficient()
            parts, below = {k: p / common for k, p in parts.items()}, below / common
        value = Value(parts, below)
        self.work += sum(map(len, value.polynomials))
        if self.work > WORK_LIMIT:
            self.fail(token, "the formula is past the work limit; expand or simplify it")
        if value.bits > _BITS:
            self.fail(token, TOO_LARGE)
        return value

    def add(self, token: Token, a: Value, b: Value) -> Value:
        common = a.denominator.gcd(b.denominator)
        for_a, for_b = b.denominator / common, a.denominator / common
        degree = max(a.degree + for_a.total_degree(), b.degree + for_b.total_degree())
        self.afford(token, int(degree), a.bits + b.bits)
        parts = {k: a.part(k) * for_a + b.part(k) * for_b for k in {**a.parts, **b.parts}}
        return self.reduced(token, parts, a.denominator * for_a)

    def multiply(self, token: Token, a: Value, b: Value) -> Value:
        if b.unknowns:
            a, b = b, a
        self.require_known(token, b)
        above = max(p.total_degree() for p in a.parts.values()) + b.part().total_degree()
        below = a.denominator.total_degree() + b.denominator.total_degree()
        self.afford(token, int(max(above, below)), a.bits + b.bits)
        parts = {k: p * b.part() for k, p in a.parts.items()}
        return self.reduced(token, parts, a.denominator * b.denominator)

    def invert(self, token: Token, value: Value) -> Value:
        self.require_known(token, value)
        if value.part().is_zero():
            self.fail(token, "division by zero")
        return self.reduced(token, {"": value.denominator}, value.part())

    def raised(self, token: Token, base: Value, n: int) -> Value:
        if n == 1:
            return base
        self.require_known(token, base)
        if n < 0:
            base, n = self.invert(token, base), -n
        self.afford(token, base.degree * n, max(base.bits, 1) * min(n, 10**9))
        return self.reduced(token, {"": base.part() ** n}, base.denominator**n)

    def require_known(self, token: Token, value: Value) -> None:
        if value.unknowns:
            self.fail(token, f"the unknown {value.unknowns[0]!r} must enter linearly")
