"""Exact points, numbers and polynomials of the plane."""

from collections.abc import Mapping
from fractions import Fraction

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

CTX = fmpq_mpoly_ctx.get(("x", "y"), "lex")
Point = tuple[Fraction, Fraction]
Enclosure = tuple[Fraction, Fraction]
Form = tuple[fmpq_mpoly, fmpq_mpoly]


def exact(value: Fraction) -> fmpq:
    return fmpq(value.numerator, value.denominator)


def rational(value: fmpq) -> Fraction:
    return Fraction(int(value.p), int(value.q))


def from_terms(terms: Mapping[tuple[int, int], Fraction]) -> fmpq_mpoly:
    return CTX.from_dict({monomial: exact(c) for monomial, c in terms.items()})
