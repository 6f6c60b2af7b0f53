"""The value of a formula: a rational function of x and y, linear in the unknowns."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from math import lcm, log2

from flint import fmpq, fmpq_mpoly

from ..errors import BadInput
from ..exact.plane import CTX

DIGIT_LIMIT = 600
TOO_LARGE = f"a number is past the limit of {DIGIT_LIMIT} digits"
ONE, _ZERO = CTX.constant(1), CTX.constant(0)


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
    denominator: fmpq_mpoly = field(default_factory=lambda: ONE)

    @staticmethod
    def of(number: Fraction) -> "Value":
        return Value({"": CTX.constant(fmpq(number.numerator, number.denominator))})

    @staticmethod
    def unknown(name: str) -> "Value":
        return Value({name: ONE})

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
