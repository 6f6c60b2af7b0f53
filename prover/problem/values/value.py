"""The value of a rational formula: a rational function, linear in its symbols.

Its variables are x and y, the small parameter, and the radius r = sqrt(x^2 + y^2), which polar
equations need on the way and which must cancel in the end.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache, reduce
from math import lcm, log2

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from ...errors import BadInput
from ...exact.plane import CTX, exact, rational
from ..system import Ratio

DIGIT_LIMIT = 600
TOO_LARGE = f"a number is past the limit of {DIGIT_LIMIT} digits"
RING = fmpq_mpoly_ctx.get(("x", "y", "eps", "r"), "lex")
UNIT = RING.constant(1)
PLAIN = ""  # the key of the part that no unknown or derivative multiplies
_LARGEST = 10**DIGIT_LIMIT


def decimal(text: str) -> Fraction:
    """A signed DECIMAL, measured before it is expanded."""
    exponent = text.lower().partition("e")[2] or "0"
    if len(text) > 2 * DIGIT_LIMIT or abs(int(exponent)) > 2 * DIGIT_LIMIT:
        raise BadInput(TOO_LARGE)
    return bounded(Fraction(text))


def bounded(number: Fraction) -> Fraction:
    if max(abs(number.numerator), number.denominator) > _LARGEST:
        raise BadInput(TOO_LARGE)
    return number


def degree_in_eps(p: fmpq_mpoly) -> int:
    return int(p.degrees()[2])


def degree_in_plane(p: fmpq_mpoly) -> int:
    if degree_in_eps(p) <= 0:
        return int(p.total_degree())
    return int(max(i + j + k for i, j, _, k in p.monoms()))


def _planar(p: fmpq_mpoly) -> fmpq_mpoly:
    assert max(p.degrees()[2:]) <= 0, "projecting would set eps or r to 0"
    return p.project_to_context(CTX)


@dataclass(frozen=True)
class Value:
    """The sum of symbol * parts[symbol], over a monic `below` that shares no factor with them."""

    parts: Mapping[str, fmpq_mpoly]
    below: fmpq_mpoly = field(default_factory=lambda: UNIT)
    size: float = field(default=float("inf"), compare=False)  # at least `bits()`, and quicker

    @staticmethod
    @lru_cache(maxsize=4096)
    def of(number: Fraction) -> "Value":
        size = max(number.numerator.bit_length(), number.denominator.bit_length())
        return Value({PLAIN: RING.constant(exact(number))}, UNIT, size)

    @staticmethod
    @lru_cache(maxsize=4096)
    def symbol(name: str) -> "Value":
        return Value({name: UNIT}, UNIT, 0)

    @staticmethod
    def polynomial(p: fmpq_mpoly) -> "Value":
        """From one in x and y."""
        return Value({PLAIN: p.project_to_context(RING)})

    @staticmethod
    def reduced(parts: Mapping[str, fmpq_mpoly], below: fmpq_mpoly) -> "Value":
        if below.is_zero():
            raise BadInput("division by zero")
        if below.is_one():
            return Value(parts)
        common = reduce(fmpq_mpoly.gcd, parts.values(), below)
        common *= (below / common).leading_coefficient()
        return Value({key: p / common for key, p in parts.items()}, below / common)

    def top(self, symbol: str = PLAIN) -> fmpq_mpoly:
        return self.parts.get(symbol, _NOUGHT)

    def part(self, symbol: str = PLAIN) -> fmpq_mpoly:
        """As a polynomial in x and y, for a value that has no other variable."""
        return _planar(self.top(symbol))

    def powers(self, symbol: str = PLAIN) -> Iterator[fmpq_mpoly]:
        """The coefficients of 1, eps, eps^2 and so on in one part, as polynomials in x and y."""
        p = self.top(symbol)
        while degree_in_eps(p) > 0:
            p, lowest = divmod(p, EPSILON.top())
            yield _planar(lowest)
        yield _planar(p)

    @property
    def denominator(self) -> fmpq_mpoly:
        """As a polynomial in x and y, for a value that has no other variable."""
        return _planar(self.below)

    @property
    def ratio(self) -> Ratio:
        return self.part(), self.denominator

    @property
    def symbols(self) -> list[str]:
        return [name for name in self.parts if name]

    @property
    def polynomials(self) -> list[fmpq_mpoly]:
        return [*self.parts.values(), self.below]

    @property
    def degree(self) -> int:
        return max(map(degree_in_plane, self.polynomials))

    def bits(self) -> float:
        """The size of the coefficients over one denominator."""
        coefficients = [c for p in self.polynomials for c in p.coeffs()]
        common = lcm(*{int(c.q) for c in coefficients})
        return log2(int(max(map(abs, coefficients)) * common))

    def is_zero(self) -> bool:
        return all(p.is_zero() for p in self.parts.values())

    def number(self) -> Fraction | None:
        if self.symbols or not (self.top().is_constant() and self.below.is_constant()):
            return None
        return rational(self.top()(0, 0, 0, 0))

    def at(self, epsilon: fmpq) -> "Value":
        """With this value for the small parameter."""
        parts = {key: p.subs({"eps": epsilon}) for key, p in self.parts.items()}
        return Value.reduced(parts, self.below.subs({"eps": epsilon}))

    def split(self) -> tuple["Value", "Value"] | None:
        """a and b in a + eps*b, with a free of eps; None if eps is in the denominator.

        Each keeps only the symbols that it depends on.
        """
        if degree_in_eps(self.below):
            return None
        free = {key: p.subs({"eps": 0}) for key, p in self.parts.items()}
        small = {key: (p - free[key]) / EPSILON.top() for key, p in self.parts.items()}
        a, b = ({key: p for key, p in each.items() if not p.is_zero()} for each in (free, small))
        return Value.reduced(a, self.below), Value.reduced(b, self.below)

    def __neg__(self) -> "Value":
        return Value({key: -p for key, p in self.parts.items()}, self.below, self.size)


Pair = tuple[Value, Value]
_NOUGHT = RING.constant(0)
X, Y, EPSILON, RADIUS = (Value({PLAIN: variable}, UNIT, 0) for variable in RING.gens())
VARIABLES = {"x": X, "y": Y}
