"""Formulas as mathematicians type them, read into exact rational functions of x and y.

sum     = product {("+" | "-") product}
product = signed {("*" | "/") signed | power}
signed  = {"+" | "-"} power
power   = atom ["^" signed | superscript]
atom    = number | name | "(" sum ")"
"""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from difflib import get_close_matches
from fractions import Fraction
from functools import cached_property, reduce
from math import lcm, log2
from typing import NamedTuple, NoReturn

from flint import fmpq, fmpq_mpoly

from .errors import BadInput
from .system import CTX, DEGREE_LIMIT

LENGTH_LIMIT = 50_000
NAME_LIMIT = 100
NESTING_LIMIT = 50
DIGIT_LIMIT = 600
WORK_LIMIT = 1_000_000  # coefficients computed for one formula

TOO_LARGE = f"a number is past the limit of {DIGIT_LIMIT} digits"
DECIMAL = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?"
SPELLINGS = str.maketrans(
    dict.fromkeys("−–‐‑", "-")
    | dict.fromkeys("·⋅∙×∗", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("\u200b\u2060\ufeff", " ")
)
_RAISED, _FRACTIONS = "⁰¹²³⁴⁵⁶⁷⁸⁹", "¼-¾⅐-⅞"
NAME = rf"[^\W\d{_RAISED}{_FRACTIONS}][^\W{_RAISED}{_FRACTIONS}]*"
_TOKEN = re.compile(
    rf"(?P<number>{DECIMAL}|[{_FRACTIONS}])|(?P<superscript>[⁺⁻]?[{_RAISED}]+)|(?P<name>{NAME})"
    r"|\*\*|\S"
)
_BRACKETS = {"(": ")", "[": "]", "{": "}"}
_FUNCTION = re.compile(r"(?:arc|a)?(?:sin|cos|tan|cot)h?|exp|log|ln|sqrt|abs")
_SUPPORTED = "only polynomials in x and y and their quotients are supported"
_ONE, _ZERO = CTX.constant(1), CTX.constant(0)


def quote(value: object) -> str:
    """A user's value, short enough for a message."""
    if isinstance(value, str):
        return repr(value if len(value) <= 60 else value[:57] + "...")
    return f"a value of type {type(value).__name__}"


def _spelt_out(name: str) -> str:
    """λ as lambda, so that either suggests the other."""
    letter = unicodedata.name(name, "") if len(name) == 1 else ""
    return (letter.rpartition(" ")[2] or name).lower().replace("lamda", "lambda")


def suggestion(word: str, choices: Iterable[str]) -> str:
    spelt = {_spelt_out(choice): choice for choice in sorted(choices, reverse=True)}
    close = get_close_matches(_spelt_out(word[:NAME_LIMIT]), spelt, n=1)
    return f" (did you mean {spelt[close[0]]!r}?)" if close else ""


def normal(name: str) -> str:
    """One spelling for letters that look alike, and a₁ as a1."""
    return unicodedata.normalize("NFKC", name)


@contextmanager
def located(place: str) -> Iterator[None]:
    try:
        yield
    except BadInput as error:
        raise BadInput(f"{place}: {error}") from None


def decimal(text: str) -> Fraction:
    """A signed DECIMAL, measured before it is expanded."""
    exponent = text.lower().partition("e")[2] or "0"
    if len(text) > 2 * DIGIT_LIMIT or abs(int(exponent)) > 2 * DIGIT_LIMIT:
        raise BadInput(TOO_LARGE)
    return bounded(Fraction(text))


def bounded(number: Fraction) -> Fraction:
    if max(abs(number.numerator), number.denominator) > 10**DIGIT_LIMIT:
        raise BadInput(TOO_LARGE)
    return number


@dataclass(frozen=True)
class Value:
    """(parts[""] + the sum of unknown * parts[unknown]) / denominator, which is monic."""

    parts: Mapping[str, fmpq_mpoly]
    denominator: fmpq_mpoly = field(default_factory=lambda: _ONE)

    @staticmethod
    def of(number: Fraction) -> "Value":
        return Value({"": CTX.constant(fmpq(number.numerator, number.denominator))})

    @staticmethod
    def unknown(name: str) -> "Value":
        return Value({name: _ONE})

    def part(self, unknown: str = "") -> fmpq_mpoly:
        return self.parts.get(unknown, _ZERO)

    @property
    def unknowns(self) -> list[str]:
        return [name for name in self.parts if name]

    @property
    def polynomials(self) -> list[fmpq_mpoly]:
        return [*self.parts.values(), self.denominator]

    @property
    def degree(self) -> int:
        return max(int(p.total_degree()) for p in self.polynomials)

    @cached_property
    def bits(self) -> float:
        """The size of the coefficients over one denominator; at most additive in products."""
        coefficients = [c for p in self.polynomials for c in p.coeffs()]
        common = lcm(*{int(c.q) for c in coefficients})
        return log2(int(max(map(abs, coefficients)) * common))

    def number(self) -> Fraction | None:
        if self.degree or self.unknowns:
            return None
        constant = self.part()(0, 0)
        return Fraction(int(constant.p), int(constant.q))


VARIABLES = {name: Value({"": variable}) for name, variable in zip("xy", CTX.gens())}
_BITS = DIGIT_LIMIT * log2(10) + 1e-6


class _Token(NamedTuple):
    kind: str  # number, superscript, name, end, or the symbol itself
    text: str
    start: int


def _fail(text: str, start: int, message: str) -> NoReturn:
    near = " ".join(text[max(start - 15, 0) : start + 20].split())
    raise BadInput(f"at character {start + 1}, near {near!r}: {message}")


def _factors(word: str, names: Collection[str]) -> list[list[str]]:
    """Up to two ways to write the word as a product of names."""
    ways: list[list[list[str]]] = [[[]]]
    for end in range(1, len(word) + 1):
        starts = (i for i in range(end) if ways[i] and word[i:end] in names)
        ways.append([[*way, word[i:end]] for i in starts for way in ways[i]][:2])
    return ways[-1]


def _split(word: str, names: Collection[str], called: bool) -> list[str]:
    if word in names or word == "sqrt":
        return [word]
    if len(word) > NAME_LIMIT:
        raise BadInput(f"a name is past the limit of {NAME_LIMIT} characters")
    ways = _factors(word, names)
    # Even where e and p are parameters, exp(y) is not e*x*p*y.
    function = _FUNCTION.fullmatch(word) or ((called or not ways) and _FUNCTION.search(word))
    if function and (called or word.endswith((function[0], function[0] + "x", function[0] + "y"))):
        advice = {
            "exp": "If H = exp(R) with R rational, use R as the first integral",
            "log": "If H is a sum of rational multiples of logarithms, a power of exp(H) is "
            "rational: for log(A) + log(B)/2 use A^2*B",
        }.get(function[0].replace("ln", "log"), "A Taylor polynomial can stand in for it")
        raise BadInput(f"cannot use the function {function[0]}: {_SUPPORTED}. {advice}")
    if len(ways) == 2:
        raise BadInput(f"{word!r} is ambiguous: write {' or '.join(map('*'.join, ways))}")
    if ways:
        return ways[0]
    if power := re.fullmatch(r"([xy])([0-9]+)", word):
        raise BadInput(f"unknown name {word!r}; for a power write {power[1]}^{power[2]}")
    if word in ("pi", "π", "inf", "nan"):
        raise BadInput(f"{word} is not a rational number; write a decimal or a fraction")
    advice = "; give it a value under [parameters]" if names else " where a number is needed"
    raise BadInput(f"unknown name {word!r}{suggestion(word, names)}{advice}")


def _tokens(text: str, names: Collection[str]) -> Iterator[_Token]:
    if len(text) > LENGTH_LIMIT:
        raise BadInput(f"the formula is past the limit of {LENGTH_LIMIT} characters")
    plain = text.translate(SPELLINGS)
    for match in _TOKEN.finditer(plain):
        word, start = normal(match[0]).translate(SPELLINGS), match.start()
        kind = match.lastgroup or word.replace("**", "^")
        if kind == "name":
            try:
                factors = _split(word, names, plain.startswith("(", match.end()))
            except BadInput as error:
                _fail(text, start, str(error))
            yield from (_Token(kind, factor, start) for factor in factors)
            continue
        if kind == "number" and (e := re.search("([eE])[-+]", word)) and e[1] in names:
            product, other = word.replace(e[1], "*" + e[1]), word.replace(e[1], "*10^")
            _fail(
                text, start, f"{word} is ambiguous, as {e[1]} is a name: write {product} or {other}"
            )
        if kind == ",":
            _fail(text, start, "a comma; write decimals with a point (0.95), and digits ungrouped")
        if not match.lastgroup and kind not in set("+-*/^()[]{}"):
            advice = {
                "=": "; give only the right-hand side",
                "\\": "; LaTeX commands are not read, so write lambda, a*b and (a)/(b)",
                "√": f"; {_SUPPORTED}",
            }.get(kind, "")
            _fail(text, start, f"unexpected {match[0]!r}{advice}")
        yield _Token(kind, word, start)
    yield _Token("end", "", len(text))


def names_in(text: str, names: Collection[str]) -> set[str]:
    return {t.text for t in _tokens(text, names) if t.kind == "name" and t.text in names}


def parse(text: str, names: Mapping[str, Value], *, first_integral: bool = False) -> Value:
    """The formula's value in lowest terms. A first integral gets advice on fractional powers."""
    return _Parser(text, names, first_integral).formula()


class _Parser:
    def __init__(self, text: str, names: Mapping[str, Value], first_integral: bool) -> None:
        self.text, self.names, self.first_integral = text, names, first_integral
        self.tokens = list(_tokens(text, names))[::-1]
        self.depth = self.work = 0
        # Fractional powers are always refused, but reading on finds the power that clears them.
        self.roots: list[tuple[_Token, int]] = []

    @property
    def next(self) -> _Token:
        return self.tokens[-1]

    def fail(self, token: _Token, message: str) -> NoReturn:
        _fail(self.text, token.start, message)

    def formula(self) -> Value:
        value = self.sum()
        if self.next.kind != "end":
            self.fail(self.next, f"unexpected {quote(self.next.text)}")
        if self.roots:
            n = lcm(*(index for _, index in self.roots))
            self.fail(
                self.roots[0][0],
                f"a fractional power: {_SUPPORTED}. H^{n} is rational: use it as the first "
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
                self.fail(token, f"an exponent must be a fixed whole number: {_SUPPORTED}")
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

    def literal(self, token: _Token) -> Value:
        try:
            return Value.of(Fraction(token.text) if "/" in token.text else decimal(token.text))
        except BadInput as error:
            self.fail(token, str(error))

    def note_root(self, token: _Token, base: Value, index: int, roots_before: int) -> None:
        self.refuse_roots(roots_before)
        if not base.degree:
            self.fail(token, "a fractional power of a number; write a decimal or a fraction")
        self.roots.append((token, index))
        if not self.first_integral or lcm(*(n for _, n in self.roots)) > DEGREE_LIMIT:
            self.refuse_roots(0)

    def refuse_roots(self, allowed: int) -> None:
        if len(self.roots) > allowed:
            self.fail(self.roots[allowed][0], f"a fractional power: {_SUPPORTED}")

    def afford(self, token: _Token, degree: int, bits: float) -> None:
        """Refuse a result before computing it. Its numbers may yet cancel, hence the margin."""
        if degree > DEGREE_LIMIT:
            self.fail(token, f"past the degree limit of {DEGREE_LIMIT}")
        if bits > 2 * _BITS:
            self.fail(token, TOO_LARGE)

    def reduced(self, token: _Token, parts: dict[str, fmpq_mpoly], below: fmpq_mpoly) -> Value:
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

    def add(self, token: _Token, a: Value, b: Value) -> Value:
        common = a.denominator.gcd(b.denominator)
        for_a, for_b = b.denominator / common, a.denominator / common
        degree = max(a.degree + for_a.total_degree(), b.degree + for_b.total_degree())
        self.afford(token, int(degree), a.bits + b.bits)
        parts = {k: a.part(k) * for_a + b.part(k) * for_b for k in {**a.parts, **b.parts}}
        return self.reduced(token, parts, a.denominator * for_a)

    def multiply(self, token: _Token, a: Value, b: Value) -> Value:
        if b.unknowns:
            a, b = b, a
        self.require_known(token, b)
        above = max(p.total_degree() for p in a.parts.values()) + b.part().total_degree()
        below = a.denominator.total_degree() + b.denominator.total_degree()
        self.afford(token, int(max(above, below)), a.bits + b.bits)
        parts = {k: p * b.part() for k, p in a.parts.items()}
        return self.reduced(token, parts, a.denominator * b.denominator)

    def invert(self, token: _Token, value: Value) -> Value:
        self.require_known(token, value)
        if value.part().is_zero():
            self.fail(token, "division by zero")
        return self.reduced(token, {"": value.denominator}, value.part())

    def raised(self, token: _Token, base: Value, n: int) -> Value:
        if n == 1:
            return base
        self.require_known(token, base)
        if n < 0:
            base, n = self.invert(token, base), -n
        self.afford(token, base.degree * n, max(base.bits, 1) * min(n, 10**9))
        return self.reduced(token, {"": base.part() ** n}, base.denominator**n)

    def require_known(self, token: _Token, value: Value) -> None:
        if value.unknowns:
            self.fail(token, f"the unknown {value.unknowns[0]!r} must enter linearly")
