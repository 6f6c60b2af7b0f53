"""Elementary functions on intervals: Lemma E3 of docs/soundness-elementary.md.

exp, sin and exprel are Σ a_k z^k/k! with |a_k| ≤ 1, and a derivative shifts the a_k by its order.
"""

from functools import lru_cache
from math import ceil

from ..errors import Unreadable, require
from .exact import Q, Rational
from .interval import Interval, between
from .logarithm import log_bounds

ARGUMENT = 1024  # of these three; exp of it is past any double


def argument_size(z: Rational) -> int:
    if abs(z) > ARGUMENT:
        raise Unreadable(f"the argument of a function is past the limit of {ARGUMENT}")
    return int(ceil(abs(z)))


@lru_cache(maxsize=64)
def _terms(z: Rational, precision: int) -> tuple[list[int], int, int]:
    """2**bits · z^k/k!, as far as they matter; a bound of the error of any such sum; and bits."""
    size, (p, q) = argument_size(z), abs(z).as_integer_ratio()
    bits = precision + 4 * size + 16
    terms = [1 << bits]
    while terms[-1] or len(terms) <= 2 * size:
        terms.append(terms[-1] * p // (q * len(terms)))
    if z < 0:
        terms[1::2] = [-term for term in terms[1::2]]
    return terms, 2 * len(terms) + 2 << 2 * size, bits


def entire_at(function: str, order: int, z: Rational, precision: int) -> Interval:
    terms, error, bits = _terms(z, precision)
    if function == "exp":
        total = sum(terms)
    elif function == "sin":
        total = sum(terms[(1 - order) % 4 :: 4]) - sum(terms[(3 - order) % 4 :: 4])
    else:
        total = sum([term // k for k, term in enumerate(terms, order + 1)])
    return Interval(total - error, total + error, -bits, precision).rounded()


def _hull(first: Interval, last: Interval) -> Interval:
    least = min(first.exponent, last.exponent)
    lo, hi = first.lo << first.exponent - least, last.hi << last.exponent - least
    return Interval(lo, hi, least, first.precision).rounded()


def entire(function: str, order: int, z: Interval) -> Interval:
    """Every derivative of exp and exprel rises, and none of sin is above 1 in size."""
    (lo, hi), precision = z.ends(), z.precision
    if function != "sin":
        return _hull(*(entire_at(function, order, end, precision) for end in (lo, hi)))
    middle, half = (lo + hi) / 2, (hi - lo) / 2
    value, slope = (entire_at(function, order + k, middle, precision) for k in (0, 1))
    (least, most), reach = value.ends(), half * (slope.size() + half / 2)
    return between(max(least - reach, Q(-1)), min(most + reach, Q(1)), precision)


def inverse(z: Interval) -> Interval:
    require(z.sign() != 0, "domain", "a divisor may be 0")
    return z._replace(exponent=-z.exponent).rounded(z.lo * z.hi)


def log(z: Interval) -> Interval:
    require(z.lo > 0, "domain", "the argument of a logarithm, root or power may not be positive")
    lo, hi = (log_bounds(end, z.precision + 32) for end in z.ends())
    return between(lo[0], hi[1], z.precision)


def _atan(z: Rational, bits: int) -> int:
    """2**bits · atan z, to within 12 (bits + 4), by Euler's series."""
    if z < 0:
        return -_atan(-z, bits)
    if z > 1:
        return 2 * _atan(Q(1), bits) - _atan(1 / z, bits)
    (p, q), total, k = z.as_integer_ratio(), 0, 0
    term = (p * q << bits) // (p * p + q * q)
    while term:
        total, k = total + term, k + 1
        term = term * 2 * k * p * p // ((2 * k + 1) * (p * p + q * q))
    return total


def atan(z: Interval) -> Interval:
    bits = z.precision + 32
    lo, hi = (_atan(end, bits) for end in z.ends())
    return Interval(lo - 12 * (bits + 4), hi + 12 * (bits + 4), -bits, z.precision).rounded()
