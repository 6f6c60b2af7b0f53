"""The value of a rational formula: a rational function of x and y, linear in its symbols."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache
from math import lcm, log2

from flint import fmpq_mpoly

from ...errors import BadInput
from ...exact.plane import CTX, exact, rational

DIGIT_LIMIT = 600
TOO_LARGE = f"a number is past the limit of {DIGIT_LIMIT} digits"
ONE, ZERO = CTX.constant(1), CTX.constant(0)
_LARGEST = 10**DIGIT_LIMIT

# An unknown or a derivative ("" for neither), and whether the small parameter multiplies it.
Key = tuple[str, bool]
PLAIN: Key = ("", False)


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


@dataclass(frozen=True)
class Value:
    """The sum of key * parts[key], over a monic denominator that shares no factor with them."""

    parts: Mapping[Key, fmpq_mpoly]
    denominator: fmpq_mpoly = field(default_factory=lambda: ONE)
    size: float = field(default=float("inf"), compare=False)  # at least `bits()`, and quicker

    @staticmethod
    @lru_cache(maxsize=4096)
    def of(number: Fraction) -> "Value":
        size = max(number.numerator.bit_length(), number.denominator.bit_length())
        return Value({PLAIN: CTX.constant(exact(number))}, ONE, size)

    @staticmethod
    @lru_cache(maxsize=4096)
    def symbol(name: str) -> "Value":
        return Value({(name, False): ONE}, ONE, 0)

    def part(self, symbol: str = "", small: bool = False) -> fmpq_mpoly:
        return self.parts.get((symbol, small), ZERO)

    @property
    def symbols(self) -> list[str]:
        return [name for name, _ in self.parts if name]

    @property
    def small(self) -> bool:
        return any(small for _, small in self.parts)

    @property
    def polynomials(self) -> list[fmpq_mpoly]:
        return [*self.parts.values(), self.denominator]

    @property
    def degree(self) -> int:
        return int(max(p.total_degree() for p in self.polynomials))

    def bits(self) -> float:
        """The size of the coefficients over one denominator."""
        coefficients = [c for p in self.polynomials for c in p.coeffs()]
        common = lcm(*{int(c.q) for c in coefficients})
        return log2(int(max(map(abs, coefficients)) * common))

    def is_zero(self) -> bool:
        return all(p.is_zero() for p in self.parts.values())

    def number(self) -> Fraction | None:
        if self.parts.keys() - {PLAIN} or self.degree:
            return None
        return rational(self.part()(0, 0))

    def split(self) -> tuple["Value", "Value"]:
        """Of a polynomial: the part free of the small parameter, and its coefficient."""
        free, small = (
            Value({(name, False): p for (name, has), p in self.parts.items() if has == wanted})
            for wanted in (False, True)
        )
        return free, small

    def __neg__(self) -> "Value":
        return Value({key: -p for key, p in self.parts.items()}, self.denominator, self.size)


X, Y = (Value({PLAIN: variable}, ONE, 0) for variable in CTX.gens())
VARIABLES = {"x": X, "y": Y}
EPSILON = Value({("", True): ONE}, ONE, 0)
