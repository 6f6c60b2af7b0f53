"""Lemmas C9 and C10: no Wronskian vanishes beyond the last disc, and the family ends there."""

from collections.abc import Iterator, Sequence
from math import ceil, floor
from typing import NamedTuple

from ...arithmetic.exact import Q, Rational
from ...errors import require
from .certificate import Term
from .matrices import Vector, dot, inverse
from .solutions import Asymptotic
from .wronskian import Ball, leading_minors

NOTHING = 0, 0


class _Entry(NamedTuple):
    """constant + slope · log τ + a rest, which is at most small[0], and small[1]/|log τ|."""

    constant: tuple[Rational, Rational]
    slope: tuple[Rational, Rational]
    small: list[Rational]


def _most(power: Rational, logarithms: int) -> Rational:
    """A bound of τ^power |log τ|^logarithms on (0, 1], for a positive power. 3/8 > 1/e."""
    return (Q(3 * logarithms, 8) / power) ** logarithms


def _combined(functions: Sequence[Asymptotic], weights: Vector) -> Asymptotic:
    sizes = list(map(abs, weights))
    terms = {}
    for term in {term for function in functions for term in function.terms}:
        middles, radii = zip(*(function.terms.get(term, NOTHING) for function in functions))
        terms[term] = dot(weights, middles), dot(sizes, radii)
    return Asymptotic(terms, dot(sizes, (function.rest for function in functions)))


def _column(
    function: Asymptotic, scale: Sequence[Term], order: Rational, powers: Sequence[Term]
) -> Iterator[_Entry]:
    """Entry i is (θ - λ_1)...(θ - λ_(i-1)) of the function, divided by the i-th power of τ."""
    terms, rest = function
    for (exponent, _), (power, _) in zip(scale, powers):
        later = [(p - power, j, abs(c) + r) for (p, j), (c, r) in terms.items() if p > power]
        later.append((order - power, 0, rest))
        small = [sum(size * _most(p, j + more) for p, j, size in later) for more in (0, 1)]
        yield _Entry(terms.get((power, 0), NOTHING), terms.get((power, 1), NOTHING), small)
        applied = {
            (p, j): ((p - exponent) * c, abs(p - exponent) * r)
            for (p, j), (c, r) in terms.items()
            if p != exponent
        }
        for (p, j), (c, r) in terms.items():
            if j:
                middle, radius = applied.get((p, 0), NOTHING)
                applied[p, 0] = middle + c, radius + r
        terms, rest = applied, rest * (len(scale) + order - exponent)


def _ball(middle: Rational, *radii: Rational) -> Ball:
    return Ball([floor(middle)], ceil(sum(radii)) + 1)


def _sign(columns: Sequence[Sequence[Ball]]) -> int:
    *_, determinant = leading_minors(columns)
    return determinant.sign(Q(0), Q(1))


def no_zero(functions: Sequence[Asymptotic], order: Rational) -> None:
    """Lemma C9: the Wronskian of the functions has no zero for 0 < τ ≤ 1."""
    present = {(p, i) for function in functions for p, j in function.terms for i in range(j + 1)}
    scale = sorted(present, key=lambda term: (term[0], -term[1]))[: len(functions)]
    require(len(scale) == len(functions), "limit", "the order is too low to tell its sign")
    # Any combinations will do. These make the leading coefficients nearly a unit matrix.
    combinations, _ = inverse(
        [[f.terms.get(term, NOTHING)[0] for term in scale] for f in functions]
    )
    entries = [
        list(_column(_combined(functions, row), scale, order, scale)) for row in combinations
    ]
    # From a row with log τ, take log τ times the next row, whose constant is that row's slope.
    columns = [
        [
            _ball(*entry.constant, entry.small[0], log * following)
            for entry, (_, log), following in zip(
                column, scale, [*(e.small[1] for e in column[1:]), 0]
            )
        ]
        for column in entries
    ]
    sign = _sign(columns)
    require(sign != 0, "limit", "it may vanish beyond the last disc")
    if scale[-1][1]:  # the last row has no next one, so the determinant is linear in log τ ≤ 0
        slopes = [[*column[:-1], _ball(*rows[-1].slope)] for column, rows in zip(columns, entries)]
        require(_sign(slopes) == -sign, "limit", "it may change sign beyond the last disc")


def no_zero_in_echelon(functions: Sequence[Asymptotic], order: Rational) -> None:
    """Lemma C16: the same for functions that each lead with a power of their own."""
    scale = [min(f.terms, key=lambda term: (term[0], -term[1]), default=(0, 1)) for f in functions]
    require(not any(log for _, log in scale), "echelon", "a function leads with no plain power")
    columns = (_column(f, scale, order, [own] * len(scale)) for f, own in zip(functions, scale))
    sign = _sign([[_ball(*e.constant, e.small[0]) for e in column] for column in columns])
    require(sign != 0, "echelon", "it may vanish beyond the last disc")


def family_ends(moment: Asymptotic) -> None:
    """Lemma C10: a moment is not analytic at the end, so no oval of the family has that level."""
    singular = any(
        abs(middle) > radius and (logarithm or power < 0 or power.denominator > 1)
        for (power, logarithm), (middle, radius) in moment.terms.items()
    )
    require(singular, "end", "the family may go on beyond this level")
