"""Quotients that are 0/0 where u = 0, such as u/(exp(u) - 1), restated with exprel(u).

exprel(u) = (exp(u) - 1)/u is entire and positive. Each factor f that vanishes with some u is
u times a function that does not, and that u then cancels with the other side of the quotient.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from flint import fmpq_mpoly

from .algebra import Algebra
from .table import ONE, ZERO, Atom, coefficients

_VANISHING = ("exp", "power", "sinh", "tanh")


class _Zero(NamedTuple):
    """factor = u * exprel(u) * weight / (offset + exp(shift)), or with no divisor if no shift."""

    factor: fmpq_mpoly
    u: fmpq_mpoly
    weight: fmpq_mpoly
    offset: int = 0
    shift: fmpq_mpoly | None = None


class Continuing(Algebra):
    def __init__(self) -> None:
        super().__init__()
        self._poles = cache(lambda inverse: list(self._zeros(inverse.arguments[0])))

    def _logarithm(self, monomial: fmpq_mpoly) -> fmpq_mpoly | None:
        """Of a product of exponentials."""
        total = ZERO
        for k, n in next(self.terms(monomial))[1]:
            match self.atoms[k - 3] if k >= 3 else None:
                case Atom("exp", (u,)):
                    total += n * u
                case Atom("power", (base, u)) if base.is_constant():
                    total += n * u * self.add("log", base).value
                case _:
                    return None
        return total

    def _zeros(self, p: fmpq_mpoly) -> Iterator[_Zero]:
        if not self.within(p := self.opened(p), *_VANISHING):
            return
        for f, _ in p.factor()[1]:
            match self.lone(f):
                case Atom("sinh", (u,)):
                    yield _Zero(f, 2 * u, ONE / 2, 0, u)
                case Atom("tanh", (u,)):
                    yield _Zero(f, 2 * u, ONE, 1, 2 * u)
            if len(f) == 2 and not sum(f.coeffs()):
                lower = f.context().term(1, f.monomial(1))
                a, b = self._logarithm(f + lower), self._logarithm(lower)
                if a is not None and b is not None and self.ball(a - b) is None:
                    yield _Zero(f, a - b, lower)

    def _rest(self, zero: _Zero) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        """The factor over its u, as a numerator and a denominator."""
        below = ONE if zero.shift is None else zero.offset + self.add("exp", zero.shift).value
        return zero.weight * self.add("exprel", self.tidy(zero.u)).value, below

    def _over_one_denominator(self, p: fmpq_mpoly) -> fmpq_mpoly:
        """So that v/k - 4 has the factor v - 4k, where k is a parameter."""
        for inverse in self.within(p, "inverse"):
            if not inverse.moves and len(parts := coefficients(p, inverse.value)) == 2:
                p = (parts[0] * inverse.arguments[0] + parts[1]) * inverse.value
        return p

    def _reduced(self, p: fmpq_mpoly, u: fmpq_mpoly) -> tuple[fmpq_mpoly, fmpq_mpoly] | None:
        """p/u in lower terms, if they share a factor that can be 0."""
        written = [self._over_one_denominator(self.opened(each)) for each in (p, u)]
        for a, b in (p, u), written:
            common = a.gcd(b)
            for inverse in self.within(common, "inverse"):
                common /= common.gcd(inverse.value)
            if self.ball(common) is None and (self.moves(common) or not self.moves(b)):
                return a / a.gcd(b), b / a.gcd(b)
        return None

    def _continued(self, c: fmpq_mpoly, inverse: Atom) -> fmpq_mpoly | None:
        """c times the inverse, if a zero cancels."""
        [below] = inverse.arguments
        for zero in self._poles(inverse):
            if found := self._reduced(c, zero.u):
                top, bottom = self._rest(zero)
                divisors = found[1], top, self.opened(below) / zero.factor
                return self._quotient(found[0] * bottom, divisors)
        for zero in self._zeros(c):
            if found := self._reduced(below, zero.u):
                top, bottom = self._rest(zero)
                others = self.opened(c) / zero.factor
                return self._quotient(others * found[1] * top, (found[0], bottom))
        return None

    def _quotient(self, top: fmpq_mpoly, divisors: tuple[fmpq_mpoly, ...]) -> fmpq_mpoly:
        for divisor in divisors:
            top *= self.invert(divisor)
        return self.tidy(top)

    def cancelled(self, c: fmpq_mpoly, inverse: Atom, n: int) -> fmpq_mpoly:
        plain = super().cancelled(c, inverse, n)
        if plain != c * inverse.value**n or (found := self._continued(c, inverse)) is None:
            return plain
        self.restated.add(inverse)
        return self.tidy(found * inverse.value ** (n - 1))

    def may_cancel(self, p: fmpq_mpoly) -> bool:
        return any(map(self._poles, self.within(p, "inverse")))
