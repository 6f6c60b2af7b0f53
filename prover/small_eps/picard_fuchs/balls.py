"""Between Arb's balls and exact numbers."""

from collections.abc import Sequence
from fractions import Fraction
from math import inf, log2
from typing import Any

from flint import arb, arb_mat

from ...exact.plane import Enclosure, exact


def ball(value: Fraction) -> arb:
    return arb(exact(value))


def between(enclosure: Enclosure) -> arb:
    return ball(enclosure[0]).union(ball(enclosure[1]))


def column(entries: Sequence[Any]) -> arb_mat:
    return arb_mat(len(entries), 1, list(entries))


def sizes(matrix: arb_mat) -> arb_mat:
    return arb_mat(matrix.nrows(), matrix.ncols(), [abs(c) for c in matrix.entries()])


def orthogonalising(rows: arb_mat) -> arb_mat:
    """Lower triangular with a unit diagonal: it takes these rows to about orthogonal ones."""
    n, gram = rows.nrows(), (rows.mid() * rows.mid().transpose()).mid()
    found: list[tuple[arb_mat, arb_mat]] = []  # each row, and what projects on its image
    for k in range(n):
        row = arb_mat([[int(i == k) for i in range(n)]])
        for earlier, projection in found:
            row = (row - row * projection * earlier).mid()
        products = gram * row.transpose()
        square = (row * products)[0, 0]
        found.append((row, (products / square).mid() if square > 0 else products * 0))
    return arb_mat([row.entries() for row, _ in found])


def largest(balls: Sequence[arb]) -> arb:
    """An upper bound of their sizes."""
    return max(c.abs_upper() for c in balls)


def bits_of(value: arb) -> float:
    """The binary logarithm of an upper bound of its size, whatever the range of floats."""
    if not value.is_finite():
        return inf
    mantissa, exponent = value.abs_upper().man_exp()
    return log2(int(mantissa)) + int(exponent) if mantissa else -inf


def units(value: arb, bits: int) -> int:
    """The midpoint in units of 2**-bits, rounded down."""
    mantissa, exponent = value.mid().man_exp()
    shift = int(exponent) + bits
    return int(mantissa) << shift if shift >= 0 else int(mantissa) >> -shift


def sign_of(value: arb) -> int:
    """0 unless the ball shows one."""
    return 1 if value > 0 else -1 if value < 0 else 0
