"""Choose the integrals and their order, so that their Wronskians have as few zeros as may be."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice, pairwise, permutations, product
from math import ceil, comb, factorial
from random import Random

from flint import arb, arb_mat, fmpq, fmpq_mat

from ...exact.algebraic import midpoint
from ...exact.decimals import shortest
from ...exact.linear import Vector, echelon, identity, null_space, rows_of
from ...exact.plane import CTX, exact
from ...exact.precision import precision
from ..picard_fuchs.balls import ball, bits_of, largest, orthogonalising, sign_of, units
from ..picard_fuchs.disc import Disc
from .centre import Germs
from .end import Expanded
from .formal import Unclosed
from .side import Coarse, Flag, Way
from .tails import last_zero, leading, scale_of

PERMUTED = 4  # up to this many integrals, every order of the span's rows is tried
SWEEPS = 12  # in which each subspace of a flag is turned
MIXED = 32  # orders that are tried from both ends at once
BEYOND = Fraction(1, 4), Fraction(1, 64)  # of a disc's radius: where a flag's integrals vanish
DEEP = 10**10  # signs are sampled to within 1/this of the family's length from each end

Scored = tuple[list[int], Sequence[Vector]]  # the estimated zeros of each Wronskian, and the flag


def rolle(zeros: Sequence[int]) -> int:
    """The most zeros of a combination, from those of the Wronskians."""
    return len(zeros) - 1 + zeros[-1] + sum(a + b for a, b in pairwise([0, *zeros[:-1]]))


def _jets(disc: Disc, span: fmpq_mat, z: Fraction) -> arb_mat:
    """Each integral's first Taylor coefficients there, in a variable that rises with h."""
    way = 1 if disc.step.radius > 0 else -1
    rows: list[list[arb]] = []
    for polynomial, error in disc.functions(span):
        rows.append([])
        for k in range(span.nrows()):
            rows[-1].append((polynomial(ball(z)) + arb(0, error * disc.terms**k)) / factorial(k))
            polynomial = polynomial.derivative() * way
    return arb_mat(rows)


def _exact(rows: arb_mat) -> list[Vector] | None:
    """Rounded finely enough to keep the zeros that they were chosen for; None if not a basis."""
    if not all(c.is_finite() for c in rows.entries()):
        return None
    places = [40 * rows.nrows() - ceil(bits_of(largest(row))) for row in rows_of(rows)]
    unit = fmpq(2) ** (-40 * rows.nrows())
    found = [[units(c, p) * unit for c in row] for row, p in zip(rows_of(rows), places)]
    return found if fmpq_mat(found).det() else None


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


def _mixed(*flags: Sequence[Vector]) -> Iterator[list[Vector]]:
    """Orders whose integrals vanish partly at one end, and partly at the other."""
    n = len(flags[0])
    conditions = [rows_of(fmpq_mat(flag).inv().transpose())[::-1] for flag in flags]
    for pattern in islice(product((0, 1), repeat=n - 1), 1, MIXED):
        chosen = [conditions[end][pattern[:k].count(end)] for k, end in enumerate(pattern)]
        matrix = fmpq_mat([*chosen, *null_space(fmpq_mat(chosen))[:1]])
        if matrix.det() and (rows := _exact(arb_mat(rows_of(matrix.inv().transpose())[::-1]))):
            yield rows


class _Judge:
    """It estimates the zeros of Wronskians from their signs at some levels, and at the ends."""

    def __init__(self, span: fmpq_mat, ways: Sequence[Way], sampled: Sequence[list[Disc]]) -> None:
        (down, up), places = sampled, (Fraction(1, 2), Fraction(-1, 2))
        jets = [rows_of(_jets(disc, span, z)) for disc in down[::-1] for z in places]
        jets += [rows_of(_jets(disc, span, -z)) for disc in up for z in places]
        sizes = range(1, span.nrows() + 1)
        self._jets = [[arb_mat([row[:k] for row in jet]) for k in sizes] for jet in jets]
        self._span = span
        self._ends: list[Expanded] = []
        for way, discs in zip(ways, sampled):
            with suppress(Unclosed):
                self._ends += filter(None, [way.expanded(discs[-1])])

    def _wronskians(self, rows: Sequence[Vector]) -> list[arb]:
        """That of these integrals, at each of the levels."""
        flag, k = arb_mat(fmpq_mat(rows)), len(rows)
        return [(flag * jets[k - 1]).det() for jets in self._jets]

    def zeros(self, rows: Sequence[Vector]) -> list[int] | None:
        """None if the errors hide too many signs."""
        tails = [end.tails(fmpq_mat(rows) * self._span) for end in self._ends]
        zeros = []
        for k in range(1, len(rows) + 1):
            shown = list(filter(None, map(sign_of, self._wronskians(rows[:k]))))
            if 2 * len(shown) < len(self._jets):
                return None
            beyond = sum((last_zero(own[:k]) or 0) < 0 for own in tails)
            zeros.append(beyond + sum(a != b for a, b in pairwise(shown)))
        return zeros

    def scored(self, flags: Iterable[Sequence[Vector]]) -> list[Scored]:
        return [(zeros, rows) for rows in flags if (zeros := self.zeros(rows))]

    def turned(self, rows: Sequence[Vector], k: int, chance: Random) -> list[Vector]:
        """With rows k and k + 1 so combined that the one Wronskian which changes has fewest zeros.

        That is a - tb, for the Wronskians a and b with either row, and each sample changes sign at
        one value of t. Among the best, chance picks one, which may make room for another turn.
        """
        pairs = zip(*(self._wronskians([*rows[:k], row]) for row in rows[k : k + 2]))
        samples = [(midpoint(a / b), sign_of(b)) for a, b in pairs if sign_of(b)]
        signs, best = [sign for _, sign in samples], []
        order = sorted(range(len(samples)), key=samples.__getitem__)
        turns = [samples[i][0] for i in order]
        for i, lo, hi in zip(order, turns, [*turns[1:], None]):
            signs[i] *= -1
            hi = lo + 4 * (abs(lo) + abs(turns[0])) if hi is None else hi
            if lo < hi:
                best.append((sum(a != b for a, b in pairwise(signs)), chance.random(), lo, hi))
        if not best:
            return list(rows)
        *_, lo, hi = min(best)
        middle = lo + (hi - lo) * Fraction(chance.randint(1, 15), 16)
        t = exact(shortest(middle - (hi - lo) / 32, middle + (hi - lo) / 32))
        row = [a - t * b for a, b in zip(*rows[k : k + 2])]
        return [*rows[:k], row, *rows[k + 1 :]]


def _has_ideal(scored: Sequence[Scored]) -> bool:
    """Whether one has zeros in its last Wronskian alone, which all flags share."""
    return not all(any(zeros[:-1]) for zeros, _ in scored)


def _improved(judge: _Judge, start: Scored) -> list[Scored]:
    """The better flags that turning its subspaces leads to."""
    (zeros, rows), chance, found = start, Random(0), list[Scored]()
    for sweep in range(SWEEPS):
        for k in range(len(rows) - 1)[:: 1 if sweep % 2 else -1]:
            rows = judge.turned(rows, k, chance)
        turned = arb_mat(fmpq_mat(rows))  # its numbers grow, and its rows draw together
        rows = _exact(orthogonalising(turned) * turned) or start[1]
        found += (each for each in judge.scored([rows]) if rolle(each[0]) < rolle(zeros))
        if _has_ideal(found):
            break
    return found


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

    def _from_an_end(self, way: Way, discs: list[Disc]) -> Iterator[Sequence[Vector] | None]:
        """Orders in which the k-th of n integrals vanishes n - k times at or beyond this end."""
        n, last = self.span.nrows(), next(filter(None, map(way.centre_disc, discs)), None)
        if last and way.core:
            if self.germs:
                rows = zip(rows_of(self.germs.series), rows_of(identity(n)))
                yield [row[-n:] for row in echelon(fmpq_mat([[*a, *b] for a, b in rows]))[0]][::-1]
            centre = last.step.place(way.core.levels[1])
            yield from (_vanishing_at(last, self.span, centre + far) for far in BEYOND)
        elif way.closer:
            yield from (_beyond_the_end(way, disc, self.span) for disc in discs[:5:-6])
        else:
            after = way.route.discs()
            next(disc for disc in after if way.passed(disc, way.target))
            yield _vanishing_at(next(after), self.span, Fraction(0))

    def best(self) -> list[Flag]:
        """Those that samples of the Wronskians' signs favour. The pieces decide."""
        n = self.span.nrows()
        if n == 1:
            return [self.flag([[fmpq(1)]])]
        sampled, unit = [self._sampled(way) for way in self.ways], rows_of(identity(n))
        with precision(max(disc.bits for discs in sampled for disc in discs) + 64):
            judge = _Judge(self.span, self.ways, sampled)
            ends = [list(filter(None, self._from_an_end(*own))) for own in zip(self.ways, sampled)]
            given = permutations(unit) if n <= PERMUTED else (unit, unit[::-1])
            scored = judge.scored([*given, *ends[0], *ends[1]])
            if not scored:
                raise Coarse(min(disc.accuracy() for discs in sampled for disc in discs))
            if all(ends) and not _has_ideal(scored):
                scored += judge.scored(_mixed(ends[0][0], ends[1][0]))
            if not _has_ideal(scored):
                scored += _improved(judge, min(scored, key=lambda each: rolle(each[0])))
        least = min(rolle(zeros) for zeros, _ in scored)
        return [self.flag(rows) for zeros, rows in scored if rolle(zeros) == least]
