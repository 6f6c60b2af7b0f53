"""The signs of Wronskians beyond the last disc, from the terms of their functions there."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product
from typing import NamedTuple

from flint import arb, arb_mat, fmpz_poly

from ...exact.linear import rows_of
from ..picard_fuchs.balls import ball, sign_of, units
from .formal import Term, by_size
from .series import Enclosing, leading_minors


class Tail(NamedTuple):
    """A function beyond the last disc: Σ coefficient · τ^λ log^j τ, to within rest · τ^order."""

    terms: dict[Term, arb]
    rest: arb

    def coefficient(self, term: Term) -> arb:
        return self.terms.get(term, arb(0))


def scale_of(tails: Sequence[Tail]) -> list[Term]:
    """The largest terms, as many as there are functions."""
    present = {(p, i) for tail in tails for p, j in tail.terms for i in range(j + 1)}
    return sorted(present, key=by_size)[: len(tails)]


def leading(tails: Sequence[Tail], scale: Sequence[Term]) -> arb_mat:
    return arb_mat([[tail.coefficient(term) for term in scale] for tail in tails])


def _rows(
    tail: Tail, scale: Sequence[Term], order: Fraction, powers: Sequence[Term]
) -> Iterator[tuple[arb, arb, list[arb]]]:
    """For each term of the scale: a row's constant, its slope in log τ, and bounds of its rest."""
    for (exponent, _), (power, _) in zip(scale, powers):
        later = [(p, j, c) for (p, j), c in tail.terms.items() if p > power]
        small = [arb(0), arb(0)]
        for (p, j, c), k in product([*later, (order, 0, tail.rest)], (0, 1)):
            small[k] += abs(c) * ball((3 * (j + k) / (8 * (p - power))) ** (j + k))
        yield tail.coefficient((power, 0)), tail.coefficient((power, 1)), small
        terms = {(p, j): c * ball(p - exponent) for (p, j), c in tail.terms.items() if p >= power}
        for (p, j), c in tail.terms.items():
            if j:
                terms[p, 0] = terms.get((p, 0), 0) + c
        tail = Tail(terms, tail.rest * ball(len(scale) + order - exponent))


def _sign(columns: Sequence[Sequence[arb]]) -> int:
    """Of the determinant, whose entries are about 1 or less."""
    entries = [
        [Enclosing(fmpz_poly([units(c, 64)]), units(arb(c.rad()), 64) + 2) for c in entries]
        for entries in columns
    ]
    if not all(c.is_finite() for entries in columns for c in entries):
        return 0
    *_, determinant = leading_minors(entries)
    return determinant.sign(Fraction(0), Fraction(1))


def _combined(tails: Sequence[Tail], weights: Sequence[arb]) -> Tail:
    total, rest = Tail({}, arb(0)), arb(0)
    for weight, tail in zip(weights, tails):
        total.terms.update({t: total.coefficient(t) + weight * c for t, c in tail.terms.items()})
        rest += abs(weight) * tail.rest
    return Tail(total.terms, rest)


def no_zero(tails: Sequence[Tail], order: Fraction) -> bool:
    """Whether the rule shows that the Wronskian of these functions has no zero for τ ≤ 1."""
    if len(scale := scale_of(tails)) < len(tails):
        return False
    combinations = rows_of(leading(tails, scale).mid().inv(nonstop=True).mid())
    if not all(c.is_finite() for row in combinations for c in row):
        return False
    rows = [list(_rows(_combined(tails, weights), scale, order, scale)) for weights in combinations]
    columns = [
        [
            constant + arb(0, small[0] + (entries[i + 1][2][1] if log and entries[i + 1 :] else 0))
            for i, ((constant, _, small), (_, log)) in enumerate(zip(entries, scale))
        ]
        for entries in rows
    ]
    sign = _sign(columns)
    if sign and scale[-1][1]:
        return _sign([[*c[:-1], entries[-1][1]] for c, entries in zip(columns, rows)]) == -sign
    return sign != 0


def no_zero_in_echelon(tails: Sequence[Tail], order: Fraction) -> bool:
    """The same by the rule for functions that each lead with a plain power of their own."""
    scale, columns = [min(tail.terms, key=by_size) for tail in tails], []
    for tail, own in zip(tails, scale):
        rows = _rows(
            _combined([tail], [1 / tail.terms[own].mid()]), scale, order, [own] * len(scale)
        )
        columns.append([constant + arb(0, small[0]) for constant, _, small in rows])
    return _sign(columns) != 0


def last_zero(tails: Sequence[Tail]) -> float | None:
    """About log₂ τ where the Wronskian's leading term takes over; None if that term may be 0."""
    scale = scale_of(tails)
    if len(scale) < len(tails) or not sign_of(slope := leading(tails, scale).det()):
        return None
    if not scale[-1][1]:
        return 0
    constant = leading(tails, [*scale[:-1], (scale[-1][0], 0)]).det()
    return float(-constant / slope / arb(2).log())


def is_singular(area: Tail) -> bool:
    return any(sign_of(c) and (j or p < 0 or p.denominator > 1) for (p, j), c in area.terms.items())
