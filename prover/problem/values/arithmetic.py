"""Arithmetic on values, within limits that keep any formula quick to read or to refuse."""

from collections.abc import Sequence
from math import log2

from flint import fmpq_mpoly

from ...errors import BadInput
from ..system import DEGREE_LIMIT
from .value import DIGIT_LIMIT, PLAIN, TOO_LARGE, Value, degree_in_eps, degree_in_plane

WORK_LIMIT = 1_000_000  # coefficients computed for one formula
BITS = DIGIT_LIMIT * log2(10) + 1e-6
ANGLE = "the angle"  # the symbol for that of polar form; no name has a space
ONLY_TRIGONOMETRIC = "in polar form the angle may stand only in cos, sin and their like"
_CARRY = 20  # bits that adding up the terms of a product can gain, within the degree limit
_PAIRS = 100  # products of two terms that take about as long as one coefficient is allowed


def _require_degree(*factors: fmpq_mpoly, power: int = 1) -> None:
    """Of their product, in the plane and in the small parameter apart."""
    if sum(p.total_degree() for p in factors) * power <= DEGREE_LIMIT:
        return
    for degree in degree_in_plane, degree_in_eps:
        if sum(map(degree, factors)) * power > DEGREE_LIMIT:
            raise BadInput(f"past the degree limit of {DEGREE_LIMIT}")


def require_no_symbol(symbols: Sequence[str]) -> None:
    if ANGLE in symbols:
        raise BadInput(ONLY_TRIGONOMETRIC)
    if symbols:
        what = symbols[0] if symbols[0].endswith("'") else f"the unknown {symbols[0]!r}"
        raise BadInput(f"{what} must enter linearly")


def require_plain(value: Value) -> None:
    require_no_symbol(value.symbols)


class Arithmetic:
    def __init__(self) -> None:
        self.work = 0

    def spend(self, work: int) -> None:
        self.work += work
        if self.work > WORK_LIMIT:
            raise BadInput("the formula is past the work limit; expand or simplify it")

    def _value(self, parts: dict[str, fmpq_mpoly], below: fmpq_mpoly, size: float) -> Value:
        """In lowest terms. `size` bounds the bits if there is nothing to cancel."""
        if below.is_one() and size <= BITS:
            return Value(parts, below, size)
        value = Value.reduced(parts, below)
        if (size := value.bits()) > BITS:
            raise BadInput(TOO_LARGE)
        return Value(value.parts, value.below, size)

    def _product(self, p: fmpq_mpoly, q: fmpq_mpoly) -> fmpq_mpoly:
        _require_degree(p, q)
        self.spend(len(p) * len(q) // _PAIRS)
        return p * q

    def add(self, a: Value, b: Value) -> Value:
        parts, others, below = dict(a.parts), b.parts, a.below
        if below != b.below:
            common = below.gcd(b.below)
            for_a, for_b = b.below / common, below / common
            parts = {key: self._product(p, for_a) for key, p in parts.items()}
            others = {key: self._product(p, for_b) for key, p in others.items()}
            below = self._product(below, for_a)
        for key, p in others.items():
            parts[key] = parts[key] + p if key in parts else p
            self.spend(len(parts[key]) + 1)
        return self._value(parts, below, a.size + b.size + 1)

    def multiply(self, a: Value, b: Value) -> Value:
        if b.symbols:
            require_plain(a)
            a, b = b, a
        parts = {key: self._product(p, b.top()) for key, p in a.parts.items()}
        self.spend(sum(len(p) + 1 for p in parts.values()))
        below = a.below if b.below.is_one() else self._product(a.below, b.below)
        return self._value(parts, below, a.size + b.size + _CARRY)

    def invert(self, value: Value) -> Value:
        require_plain(value)
        self.spend(len(value.top()) + len(value.below))
        return self._value({PLAIN: value.below}, value.top(), value.size)

    def raised(self, base: Value, n: int) -> Value:
        if n == 1:
            return base
        require_plain(base)
        if n < 0:
            base, n = self.invert(base), -n
        for p in base.polynomials:
            _require_degree(p, power=n)
        # Refused before it is computed. Its numbers may yet cancel, hence the margin.
        if n > 2 * BITS or base.size * n > BITS and base.bits() * n > 2 * BITS:
            raise BadInput(TOO_LARGE)
        top, below = base.top() ** n, base.below**n
        self.spend(len(top) + len(below))
        return self._value({PLAIN: top}, below, (base.size + _CARRY) * max(n, 1))
