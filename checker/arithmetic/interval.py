"""Intervals whose ends are rounded outward: Lemma E1 of docs/soundness-elementary.md."""

from collections.abc import Iterable
from typing import NamedTuple

from ..errors import Unreadable
from .exact import Q, Rational

MAGNITUDE = 4096  # no value is above 2**MAGNITUDE, and none is resolved below its inverse


def rescaling(size: int, exponent: int, denominator: int, bits: int) -> tuple[int, int, int]:
    """(up, divisor, e), such that z · 2**exponent/denominator is (z << up)/divisor · 2**e.

    The quotient has about that many `bits` if z is `size`.
    """
    magnitude = exponent + size.bit_length() - denominator.bit_length()
    if size and magnitude > MAGNITUDE:
        raise Unreadable(f"a value of the field is past the limit of 2^{MAGNITUDE}")
    e = max(magnitude if size else 0, -MAGNITUDE) - bits
    return max(exponent - e, 0), denominator << max(e - exponent, 0), e


class Interval(NamedTuple):
    """From lo · 2**exponent to hi · 2**exponent. Results keep about `precision` bits."""

    lo: int
    hi: int
    exponent: int
    precision: int

    def rounded(self, denominator: int = 1) -> "Interval":
        """Of the interval over a positive integer."""
        lo, hi, exponent, precision = self
        up, divisor, e = rescaling(max(-lo, hi), exponent, denominator, precision)
        return Interval((lo << up) // divisor, -((-hi << up) // divisor), e, precision)

    def ends(self) -> tuple[Rational, Rational]:
        lo, hi, e, _ = self
        return (Q(lo << e), Q(hi << e)) if e >= 0 else (Q(lo, 1 << -e), Q(hi, 1 << -e))

    def range(self) -> "Interval":
        return self

    def size(self) -> Rational:
        return max(map(abs, self.ends()))

    def sign(self) -> int:
        return (self.lo > 0) - (self.hi < 0)

    def times(self, other: "Interval") -> "Interval":
        a, b, e, precision = self
        products = a * other.lo, a * other.hi, b * other.lo, b * other.hi
        return Interval(min(products), max(products), e + other.exponent, precision).rounded()

    def square(self) -> "Interval":
        square = self.times(self)
        return square._replace(lo=max(square.lo, 0))

    def combination(self, terms: Iterable[tuple[int, "Interval"]], denominator: int) -> "Interval":
        """Σ factor · interval / denominator, at this one's precision."""
        pairs = list(terms)
        lo, hi, least = 0, 0, min((z.exponent for _, z in pairs), default=0)
        for factor, (a, b, e, _) in pairs:
            lo += factor * (a if factor > 0 else b) << e - least
            hi += factor * (b if factor > 0 else a) << e - least
        return Interval(lo, hi, least, self.precision).rounded(denominator)


def between(lo: Rational, hi: Rational, precision: int) -> Interval:
    (a, p), (b, q) = lo.as_integer_ratio(), hi.as_integer_ratio()
    return Interval(a * q, b * p, 0, precision).rounded(p * q)
