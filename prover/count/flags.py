"""Choose the integrals and their order, so that their Wronskians have as few zeros as may be."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import pairwise, permutations
from math import ceil, comb, factorial

from flint import arb, arb_mat, arb_poly, fmpq, fmpq_mat

from ..exact.plane import CTX
from ..exact.precision import precision
from ..picard_fuchs.balls import ball, bits_of, largest, sign_of, units
from ..picard_fuchs.disc import Disc
from ..picard_fuchs.linear import Vector, echelon, identity, rows_of
from .centre import Germs
from .end import leading, scale_of
from .formal import Unclosed
from .side import Coarse, Flag, Way

PERMUTED = 4  # up to this many integrals, every order of the given ones is tried
BEYOND = Fraction(1, 4), Fraction(1, 64)  # of a disc's radius: where a flag's integrals vanish
DEEP = 10**10  # signs are sampled to within 1/this of the family's length from each end


def rolle(zeros: Sequence[int]) -> int:
    """The most zeros of a combination, from those of the Wronskians."""
    return len(zeros) - 1 + zeros[-1] + sum(a + b for a, b in pairwise([0, *zeros[:-1]]))


def _jets(disc: Disc, span: fmpq_mat, z: Fraction) -> arb_mat:
    """Each integral's first Taylor coefficients there, in a variable that rises with h."""
    shift = arb_poly([ball(z), 1 if disc.step.radius > 0 else -1])
    rows = []
    for polynomial, error in disc.functions(span):
        local = polynomial(shift)
        blur = (error * disc.terms**k / factorial(k) for k in range(span.nrows()))
        rows.append([local[k] + arb(0, e) for k, e in enumerate(blur)])
    return arb_mat(rows)


def _exact(rows: arb_mat) -> list[Vector] | None:
    """Rounded finely enough to keep the zeros that they were chosen for."""
    if not all(c.is_finite() for c in rows.entries()):
        return None
    places = [40 * rows.nrows() - ceil(bits_of(largest(row))) for row in rows_of(rows)]
    unit = fmpq(2) ** (-40 * rows.nrows())
    return [[units(c, p) * unit for c in row] for row, p in zip(rows_of(rows), places)]


def _dual(coefficients: arb_mat) -> arb_mat:
    """Row k is the combination whose only coefficient is the k-th."""
    return coefficients.mid().inv(nonstop=True)


def _vanishing_at(disc: Disc, span: fmpq_mat, z: Fraction) -> list[Vector] | None:
    """The k-th of n integrals vanishes to order n - k there."""
    return _exact(arb_mat(rows_of(_dual(_jets(disc, span, z)))[::-1]))


def _beyond_the_end(way: Way, disc: Disc, span: fmpq_mat) -> list[Vector] | None:
    """The like of (τ + 1)^(n - k), with the leading terms of the end for the powers of τ."""
    with suppress(Unclosed):
        if expanded := way.expanded(disc):
            tails, n = expanded.tails(span), span.nrows()
            if len(scale := scale_of(tails)) == n:
                signs = [-1 if log else 1 for _, log in scale]
                powers = [[comb(n - 1 - k, i) * signs[i] for i in range(n)] for k in range(n)]
                return _exact(arb_mat(powers) * _dual(leading(tails, scale)))
    return None


class Chooser:
    """`span` has a row for each of n independent integrals, over the equation's basis."""

    def __init__(self, span: fmpq_mat, ways: Sequence[Way], germs: Germs | None) -> None:
        self.span, self.ways, self.germs = span, ways, germs

    def flag(self, rows: Sequence[Vector]) -> Flag:
        """`rows` combine those of the span."""
        n, germs = len(rows), self.germs
        if germs:
            adapted = germs.adapted(rows)
            orders = list(map(germs.order, adapted))
            if any(max(orders[:k]) > k for k in range(1, n + 1)):
                return Flag(
                    fmpq_mat(adapted) * self.span, orders, list(map(germs.bracket, adapted))
                )
        return Flag(fmpq_mat(rows) * self.span, [1] * n, [CTX.constant(0)] * n)

    def _sampled(self, way: Way) -> list[Disc]:
        discs = []
        for disc in way.route.discs():
            discs.append(disc)
            if way.passed(disc, way.within(10**4 if way.core else DEEP)):
                return discs
        raise AssertionError

    def _candidates(self, sampled: Sequence[list[Disc]]) -> Iterator[Sequence[Vector] | None]:
        n = self.span.nrows()
        unit = rows_of(identity(n))
        yield from permutations(unit) if n <= PERMUTED else (unit, unit[::-1])
        if self.germs:  # by falling order at the centre
            rows = zip(rows_of(self.germs.series), unit)
            yield [row[-n:] for row in echelon(fmpq_mat([[*a, *b] for a, b in rows]))[0]][::-1]
        for way, discs in zip(self.ways, sampled):
            last = next(filter(None, map(way.centre_disc, discs)), None)
            if last and way.core:
                centre = last.step.place(way.core.levels[1])
                yield from (_vanishing_at(last, self.span, centre + far) for far in BEYOND)
            elif way.closer:
                yield from (_beyond_the_end(way, disc, self.span) for disc in discs[6::4])
            else:
                after = way.route.discs()
                next(disc for disc in after if way.passed(disc, way.target))
                yield _vanishing_at(next(after), self.span, Fraction(0))

    def best(self) -> list[Flag]:
        """Those that samples of the Wronskians' signs favour. The pieces decide."""
        n = self.span.nrows()
        if n == 1:
            return [self.flag([[fmpq(1)]])]
        down, up = sampled = [self._sampled(way) for way in self.ways]
        scored: list[tuple[int, int, Sequence[Vector]]] = []
        with precision(max(disc.bits for disc in down + up) + 64):
            places = Fraction(1, 2), Fraction(-1, 2)
            jets = [_jets(disc, self.span, z) for disc in down[::-1] for z in places]
            jets += [_jets(disc, self.span, -z) for disc in up for z in places]
            for rows in filter(None, self._candidates(sampled)):
                values = [rows_of(arb_mat(fmpq_mat(rows)) * jet) for jet in jets]
                zeros = []
                for k in range(1, n + 1):
                    signs = [sign_of(arb_mat([r[:k] for r in value[:k]]).det()) for value in values]
                    shown = list(filter(None, signs))
                    if 2 * len(shown) < len(signs):
                        raise Coarse(min(disc.accuracy() for disc in down + up))
                    zeros.append(sum(a != b for a, b in pairwise(shown)))
                scored.append((rolle(zeros), len(scored), rows))
        return [self.flag(rows) for score, _, rows in sorted(scored) if score == min(scored)[0]]
