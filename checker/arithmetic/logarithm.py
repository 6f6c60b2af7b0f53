"""Lemma D1: exact bounds of the logarithm of a rational, and from them rough ones of exp."""

from functools import lru_cache

from ..statement import Enclosure
from .exact import Q, Rational


@lru_cache(maxsize=16)  # every logarithm needs that of 2
def _series(z: Rational, bits: int) -> tuple[int, int]:
    """Bounds of 2**bits · (z + z³/3 + z⁵/5 + …), for 0 ≤ z ≤ 1/3."""
    power = (z.numerator << bits) // z.denominator
    square, total, n = power * power >> bits, 0, 0
    while power:
        total += power // (2 * n + 1)
        power, n = power * square >> bits, n + 1
    return total, total + 3 * n + 3


def log_bounds(r: Rational, bits: int) -> Enclosure:
    """Of log r, for r > 0."""
    e = r.numerator.bit_length() - r.denominator.bit_length()
    m = r / Q(2) ** e  # between 1/2 and 2
    lo, hi = _series(abs(m - 1) / (m + 1), bits)
    if m < 1:
        lo, hi = -hi, -lo
    least, most = sorted(e * end for end in _series(Q(1, 3), bits))
    return Q(2 * (lo + least), 1 << bits), Q(2 * (hi + most), 1 << bits)


def exp_below(z: Rational, bits: int) -> Rational:
    """A lower bound of exp z, from exp r ≥ 1 + r. It is within 9% if |z| ≤ 2048."""
    power = Q(2) ** ((z * Q(1442695, 10**6) + Q(1, 2)) // 1)  # about the nearest to exp z
    return power * (1 + z - log_bounds(power, bits)[1])
