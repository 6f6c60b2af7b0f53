"""Rational functions. Denominators stay products of powers, so no common divisor is sought."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from ...arithmetic.exact import Polynomial, Q, Rational, Terms
from ...arithmetic.ring import RING, X, Y
from .certificate import Point


def value(p: Polynomial, point: Point) -> Rational:
    return Q(sum(c * point[0] ** i * point[1] ** j for (i, j), c in p.items()))


@dataclass(frozen=True, eq=False)
class Quotient:
    """`top` over the polynomials of `bottom`, each to its power. A polynomial has none."""

    top: Polynomial
    bottom: Counter[Polynomial] = field(default_factory=Counter)

    def _over(self, bottom: Counter[Polynomial]) -> Polynomial:
        top = self.top
        for factor in (bottom - self.bottom).elements():
            top = top * factor
        return top

    def __add__(self, other: "Quotient") -> "Quotient":
        bottom = self.bottom | other.bottom
        return Quotient(self._over(bottom) + other._over(bottom), bottom)

    def __neg__(self) -> "Quotient":
        return Quotient(-self.top, self.bottom)

    def __sub__(self, other: "Quotient") -> "Quotient":
        return self + -other

    def __mul__(self, other: "Quotient") -> "Quotient":
        return Quotient(self.top * other.top, self.bottom + other.bottom)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Quotient) and not (self - other).top

    def diff(self, z: Polynomial) -> "Quotient":
        """Each power in the denominator rises by one."""
        total = Quotient(self.top.diff(z), self.bottom)
        for p, power in self.bottom.items():
            total -= Quotient(self.top * p.diff(z) * power, self.bottom + Counter([p]))
        return total

    def composed(self, psi: Sequence[Polynomial]) -> "Quotient":
        parts = self.top, *self.bottom.elements()
        top, *bottom = (p.compose([(X, psi[0]), (Y, psi[1])]) for p in parts)
        return Quotient(top, Counter(bottom))

    def at(self, point: Point) -> Rational:
        result = value(self.top, point)
        for factor in self.bottom.elements():
            result /= value(factor, point)
        return result


def over(top: Terms, bottom: Terms) -> Quotient:
    """The bottom is not 0."""
    p, q = RING.from_dict(top), RING.from_dict(bottom)
    return Quotient(p.quo_ground(q.LC)) if q.is_ground else Quotient(p, Counter([q]))


def bracket(H: Quotient, s: Quotient) -> Quotient:
    return H.diff(X) * s.diff(Y) - H.diff(Y) * s.diff(X)


def divergence(u: Quotient, v: Quotient) -> Quotient:
    return u.diff(X) + v.diff(Y)
