"""Arithmetic on formulas with logarithms, exponentials and fractional powers.

Logarithms and powers are of absolute values, and an odd root is the real one. So each result
equals the formula as typed wherever that is defined.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq, fmpq_mpoly

from ...errors import BadInput
from ...exact.plane import exact, rational
from ..darboux import Factors
from ..messages import IRRATIONAL
from ..system import DEGREE_LIMIT
from .arithmetic import Arithmetic
from .powers import Pairs, Powers, absorbed, merged, number_power, scaled
from .value import Value

TERM_LIMIT = 8
OUTSIDE = (
    "is not supported: a first integral must be R + a*log(f) + ..., or c + R*exp(S)*f^a*..., "
    "with R, S and f rational functions, and a and c rational numbers"
)
_0, _1 = Value.of(Fraction(0)), Value.of(Fraction(1))


class Term(NamedTuple):
    """factor * exp(exponent) * the product of |f|^b over (b, f) in powers."""

    factor: Value
    exponent: Value = _0
    powers: Factors = ()


class Sum(NamedTuple):
    """rational + the terms + the sum of a*log|f| over (a, f) in logs.

    No term is rational, nor a rational multiple of another, where those in `positive` are
    positive, as they must be for the formula to be real.
    """

    rational: Value
    terms: tuple[Term, ...] = ()
    logs: Factors = ()
    positive: tuple[fmpq_mpoly, ...] = ()

    def as_rational(self) -> Value | None:
        return None if self.terms or self.logs else self.rational


class SumArithmetic:
    def __init__(self, arithmetic: Arithmetic) -> None:
        self.arithmetic, self.powers = arithmetic, Powers(arithmetic)

    def ratio(self, a: Term, b: Term, positive: Iterable[fmpq_mpoly]) -> Value | None:
        """a over b, less b's factor, if that is rational."""
        if not self.arithmetic.add(a.exponent, -b.exponent).is_zero():
            return None
        ratio = self.powers.rational(merged(a.powers + scaled(b.powers, fmpq(-1))), positive)
        return None if ratio is None else self.arithmetic.multiply(a.factor, ratio)

    def _sum(self, terms: Iterable[Term], logs: Pairs, positive: Iterable[fmpq_mpoly]) -> Sum:
        positive = tuple({str(f): f for f in positive}.values())
        kept = [Term(_0)]
        for term in terms:
            for i, other in enumerate(kept):
                if (ratio := self.ratio(term, other, positive)) is not None:
                    kept[i] = other._replace(factor=self.arithmetic.add(other.factor, ratio))
                    break
            else:
                kept.append(term)
            if len(kept) > TERM_LIMIT:
                raise BadInput(f"a sum of unlike roots or exponentials {OUTSIDE}")
        terms = tuple(term for term in kept[1:] if not term.factor.is_zero())
        logs = merged(logs)
        for factors in logs, *(term.powers for term in terms):
            if sum(f.total_degree() for _, f in factors) > DEGREE_LIMIT:
                raise BadInput(f"the bases together are past the degree limit of {DEGREE_LIMIT}")
        return Sum(kept[0].factor, terms, logs, positive)

    def _term(self, factor: Value, exponent: Value, powers: Pairs) -> Term:
        """With no constant and no even power among the powers."""
        if (constant := exponent.number()) not in (None, 0):
            raise BadInput(f"exp({constant}) {IRRATIONAL}")
        factors = merged(powers)
        bases = [(b, f) for b, f in factors if not f.is_constant()]
        constants = [(b, f) for b, f in factors if f.is_constant()]
        if (number := number_power((b, f(0, 0)) for b, f in constants)) is not None:
            factor, constants = self.arithmetic.multiply(factor, Value.of(rational(number))), []
        even = [(b, f) for b, f in bases if b.q == 1 and b.p % 2 == 0]
        if even and (power := self.powers.rational(even, ())):
            factor = self.arithmetic.multiply(factor, power)
            bases = [pair for pair in bases if pair not in even]
        kept, left = absorbed(bases + constants)
        if left:
            b, f = left[0]
            root = f"sqrt({f})" if 2 * b == 1 else f"({f})^({b})"
            raise BadInput(f"{root if len(root) < 60 else 'a constant factor'} {IRRATIONAL}")
        return Term(factor, exponent, kept)

    def _single(self, a: Sum, what: str) -> Term:
        if a.logs:
            raise BadInput(f"{what} of a logarithm {OUTSIDE}")
        if len(a.terms) + (not a.rational.is_zero()) > 1:
            raise BadInput(f"{what} of a sum with roots, exponentials or abs {OUTSIDE}")
        return a.terms[0] if a.terms else Term(a.rational)

    def add(self, a: Sum, b: Sum) -> Sum:
        terms = Term(a.rational), Term(b.rational), *a.terms, *b.terms
        return self._sum(terms, a.logs + b.logs, a.positive + b.positive)

    def multiply(self, a: Sum, b: Sum) -> Sum:
        if b.logs:
            a, b = b, a
        logs: Factors = ()
        if a.logs:
            if b.terms or b.logs or (number := b.rational.number()) is None:
                raise BadInput(f"a logarithm times anything but a number {OUTSIDE}")
            logs = scaled(a.logs, exact(number))
        terms = (
            self._term(
                self.arithmetic.multiply(s.factor, t.factor),
                self.arithmetic.add(s.exponent, t.exponent),
                s.powers + t.powers,
            )
            for s in (Term(a.rational), *a.terms)
            for t in (Term(b.rational), *b.terms)
        )
        return self._sum(terms, logs, a.positive + b.positive)

    def power(self, a: Sum, b: Fraction) -> Sum:
        if b == 1:
            return a
        if b in range(2, TERM_LIMIT) and a.terms:
            return self.multiply(a, self.power(a, b - 1))
        factor, exponent, powers = self._single(a, "a power")
        exponent = self.arithmetic.multiply(exponent, Value.of(b))
        powers, positive = scaled(powers, exact(b)), a.positive
        if b.denominator == 1:
            factor = self.arithmetic.raised(factor, b.numerator)
        elif factor.is_zero():
            factor = self.arithmetic.raised(factor, 1 if b > 0 else -1)
        else:
            size = self.powers.of(factor)
            powers += scaled(size, exact(b))
            if b.denominator % 2 == 0:
                positive += (factor.part() * factor.denominator,)
            if b.denominator % 2 and b.numerator % 2:  # it keeps the sign R/|R| of its base
                factor, _, inverse = self._sign(factor, size)
                powers += inverse
            else:
                factor = _1
        return self._sum([self._term(factor, exponent, powers)], (), positive)

    def _sign(self, value: Value, size: Factors) -> Term:
        if known := self.powers.sign(value.part() * value.denominator, ()):
            return Term(Value.of(Fraction(known)))
        return Term(value, _0, scaled(size, fmpq(-1)))

    def sign(self, a: Sum) -> Sum:
        factor = self._single(a, "the sign").factor
        if factor.is_zero():
            return a
        return self._sum([self._term(*self._sign(factor, self.powers.of(factor)))], (), a.positive)

    def abs(self, a: Sum) -> Sum:
        factor, exponent, powers = self._single(a, "the absolute value")
        if factor.is_zero():
            return a
        term = self._term(_1, exponent, powers + self.powers.of(factor))
        return self._sum([term], (), a.positive)

    def exp(self, a: Sum) -> Sum:
        if a.terms:
            raise BadInput(f"the exponential of a root, an exponential or abs {OUTSIDE}")
        return self._sum([self._term(_1, a.rational, a.logs)], (), a.positive)

    def log(self, a: Sum) -> Sum:
        factor, exponent, powers = self._single(a, "the logarithm")
        if factor.is_zero():
            raise BadInput("the logarithm of zero")
        positive = (*a.positive, factor.part() * factor.denominator)
        return self._sum([Term(exponent)], powers + self.powers.of(factor), positive)
