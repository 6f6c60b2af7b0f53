"""Lemmas C4 and C5: a disc carries the moments from one end of its diameter to the other."""

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

from ...arithmetic.exact import Q, Rational
from ...arithmetic.ring import RING
from ...errors import require
from .certificate import Disc
from .frame import Eigenframe, Enclosed, Spectrum, dominance, rounded
from .matrices import Matrix, Vector, dot, scaled, times

GROWTH = 64  # no useful disc comes near it, and a larger bound would make long numbers
EIGHTH = Q(17, 15)  # more than exp(1/8)


class Expansion(NamedTuple):
    """On |z| ≤ 1, u is within error · weights of Σ series[k] z^k, in the disc's units.

    Its k-th derivative is within rate^k times that, for each k that the disc's pieces need.
    """

    series: list[Vector]
    error: int
    rate: int
    singular: int
    exit: Enclosed  # u at z = 1


def evaluated(coefficients: Sequence[int], h: Rational) -> Rational:
    return sum(c * h**k for k, c in enumerate(coefficients))


def alone(spectrum: Spectrum, singular: int, factor: Vector, ends: Sequence[Rational]) -> None:
    """Lemma C5: the `singular` eigenvalues in a disc are one real number."""
    require(bool(factor) == (singular > 1), "alone", "only a multiple point takes a factor")
    if factor:
        changes = evaluated(factor, ends[0]) * evaluated(factor, ends[1]) < 0
        require(changes, "alone", "the factor does not change sign across the disc")
        multiple, divisor = (
            RING.from_dict({(k, 0): c for k, c in enumerate(p) if c})
            for p in (spectrum.polynomial, factor)
        )
        for _ in range(singular):
            multiple, remainder = multiple.div(divisor)
            require(
                not remainder, "alone", "the disc may hold two singular points, or complex ones"
            )


def _series(Z: Matrix, B: Matrix, R: Matrix, disc: Disc) -> tuple[list[Vector], list[Rational]]:
    """A polynomial p, and a bound of each entry of (Z + z)p' - Bp on the disc, in its units."""
    bits, series, residual = disc.bits, [disc.start], [0] * len(Z)
    longest = max(bits, *(c.bit_length() for c in disc.start)) + bits
    blur = 0  # by the rounding of Z and B
    for k in range(disc.terms):
        a = series[k]
        size = sum(map(abs, a))
        require(size.bit_length() <= longest, "series", "its coefficients grow too long")
        blur += (k + 1) * size
        b = [c - (k * own << bits) for c, own in zip(times(B, a), a)]
        if k + 1 < disc.terms:
            series.append([(c >> 2 * bits) // (k + 1) for c in times(R, b)])
            b = [c - (k + 1) * d for c, d in zip(b, times(Z, series[-1]))]
        residual = [total + abs(c) for total, c in zip(residual, b)]
    return series, [Q(total + blur, 1 << bits) for total in residual]


def carry(frame: Eigenframe, level: Rational, entry: Enclosed, disc: Disc) -> Expansion:
    """Lemma C4. `entry` holds u at `level`, which is z = -1; the disc's own end is z = 1."""
    bits, weights, one = disc.bits, disc.weights, 1 << disc.bits
    *exact, denominator = frame.pencil((disc.to + level) / 2, (disc.to - level) / 2)
    Z, B = (rounded(matrix, denominator, bits) for matrix in exact)
    R, inverse, growth, singular = dominance(Z, scaled(Z, 0, one), [B], weights, bits)
    require(max(inverse, growth) <= GROWTH, "dominance", "errors may grow too fast")
    series, residual = _series(Z, B, R, disc)
    signs, columns = [(-1) ** k for k in range(len(series))], list(zip(*series))
    start = max(
        (abs(dot(column, signs) - middle * one) + radius * one) / weight
        for column, middle, radius, weight in zip(columns, *entry, weights)
    )
    path = Q(13, 4) if singular else 2  # half of the circle, or a chord
    drift = path * inverse * max(c / weight for c, weight in zip(residual, weights))
    error = ceil((start + drift) * EIGHTH ** ceil(8 * path * growth))
    order = len(disc.pieces) + max(piece.zeros for pieces in disc.pieces for piece in pieces)
    rate = disc.terms + ceil(growth + order * inverse) + 1
    exit_ = Enclosed([Q(sum(c), one) for c in columns], [Q(error * w, one) for w in weights])
    return Expansion(series, error, rate, singular, exit_)
