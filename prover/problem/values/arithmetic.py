"""Arithmetic on values, within limits that keep any formula quick to read or to refuse."""

from functools import reduce
from math import log2

from flint import fmpq_mpoly

from ...errors import BadInput
from ..system import DEGREE_LIMIT
from .value import DIGIT_LIMIT, ONE, PLAIN, TOO_LARGE, Key, Value

WORK_LIMIT = 1_000_000  # coefficients computed for one formula
BITS = DIGIT_LIMIT * log2(10) + 1e-6
NOT_LINEAR = (
    "the small parameter must enter linearly, as in x' = X + eps*f; or give it a value, as with "
    "--set eps=0.1, to prove the cycles of that one system"
)
_CARRY = 11  # bits that adding up the terms of a product can gain, within the degree limit


def _require_degree(degree: int) -> None:
    if degree > DEGREE_LIMIT:
        raise BadInput(f"past the degree limit of {DEGREE_LIMIT}")


def _refuse_symbols(value: Value) -> None:
    if value.symbols:
        name = value.symbols[0]
        what = name if name.endswith("'") else f"the unknown {name!r}"
        raise BadInput(f"{what} must enter linearly")


def require_plain(value: Value) -> None:
    _refuse_symbols(value)
    if value.small:
        raise BadInput(NOT_LINEAR)


class Arithmetic:
    def __init__(self) -> None:
        self.work = 0

    def spend(self, work: int) -> None:
        self.work += work
        if self.work > WORK_LIMIT:
            raise BadInput("the formula is past the work limit; expand or simplify it")

    def _value(self, parts: dict[Key, fmpq_mpoly], below: fmpq_mpoly, size: float) -> Value:
        """In lowest terms. `size` bounds the bits if there is nothing to cancel."""
        if not below.is_one():
            common = reduce(fmpq_mpoly.gcd, parts.values(), below) * below.leading_coefficient()
            parts, below = {k: p / common for k, p in parts.items()}, below / common
            size = float("inf")
        if size > BITS and (size := Value(parts, below).bits()) > BITS:
            raise BadInput(TOO_LARGE)
        return Value(parts, below, size)

    def add(self, a: Value, b: Value) -> Value:
        parts, for_b, below = dict(a.parts), ONE, a.denominator
        if below != b.denominator:
            common = below.gcd(b.denominator)
            for_a, for_b = b.denominator / common, below / common
            _require_degree(a.degree + int(for_a.total_degree()))
            _require_degree(b.degree + int(for_b.total_degree()))
            parts, below = {k: p * for_a for k, p in parts.items()}, below * for_a
        for key, p in b.parts.items():
            parts[key] = parts[key] + p * for_b if key in parts else p * for_b
            self.spend(len(parts[key]) + 1)
        return self._value(parts, below, a.size + b.size + 1)

    def multiply(self, a: Value, b: Value) -> Value:
        if a.symbols and b.symbols:
            _refuse_symbols(a)
        if a.small and b.small:
            raise BadInput(NOT_LINEAR)
        below = a.denominator * b.denominator
        _require_degree(int(below.total_degree()))
        parts: dict[Key, fmpq_mpoly] = {}
        for (m, small_a), p in a.parts.items():
            for (n, small_b), q in b.parts.items():
                _require_degree(int(p.total_degree() + q.total_degree()))
                key = m or n, small_a or small_b
                parts[key] = parts[key] + p * q if key in parts else p * q
                self.spend(len(parts[key]) + 1)
        return self._value(parts, below, a.size + b.size + _CARRY)

    def invert(self, value: Value) -> Value:
        require_plain(value)
        if value.is_zero():
            raise BadInput("division by zero")
        self.spend(len(value.part()) + len(value.denominator))
        return self._value({PLAIN: value.denominator}, value.part(), value.size)

    def raised(self, base: Value, n: int) -> Value:
        if n == 1:
            return base
        require_plain(base)
        if n < 0:
            base, n = self.invert(base), -n
        _require_degree(base.degree * n)
        # Refused before it is computed. Its numbers may yet cancel, hence the margin.
        if n > 2 * BITS or base.size * n > BITS and base.bits() * n > 2 * BITS:
            raise BadInput(TOO_LARGE)
        top, below = base.part() ** n, base.denominator**n
        self.spend(len(top) + len(below))
        return self._value({PLAIN: top}, below, (base.size + _CARRY) * max(n, 1))
