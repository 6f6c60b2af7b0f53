"""The integrals of a family and their Wronskians in h, from the certificate's own discs.

They are for drawing: the checker's rules are run again, but nothing here is checked.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from flint import arb, arb_mat, arb_poly, ctx, fmpq_mat, fmpq_poly

from checker.small_eps.counts.certificate import Centre, Disc, Limit, Walk
from checker.small_eps.counts.disc import Expansion, carry
from checker.small_eps.counts.frame import Eigenframe, Enclosed
from checker.small_eps.counts.matrices import Matrix, cleared, times
from checker.small_eps.counts.solutions import Asymptotic, asymptotics
from checker.small_eps.counts.wronskian import wronskians

from ...exact.plane import exact, rational
from ...small_eps.picard_fuchs.balls import ball, sign_of
from .checked import CountedFamily

SPARE = 32  # bits, beyond those that the proof needs


class Stations(NamedTuple):
    """The levels where a Wronskian changes sign, and where it is too small to show one."""

    zeros: list[Fraction]
    doubts: list[Fraction]


def _roots(p: arb_poly, lo: Fraction, hi: Fraction, most: int) -> list[Fraction]:
    """Where p changes sign, given that its derivative of order `most` does not."""
    if not most:
        return []
    ends = [lo, *_roots(p.derivative(), lo, hi, most - 1), hi]
    signs = [sign_of(p(ball(t))) for t in ends]
    found = []
    for (a, b), (first, last) in zip(pairwise(ends), pairwise(signs)):
        if first * last < 0:
            for _ in range(ctx.prec):
                middle = (a + b) / 2
                a, b = (middle, b) if sign_of(p(ball(middle))) == first else (a, middle)
            found.append(a)
    return found


class _OnDisc:
    """Polynomials in t = z - `origin`, which is 0 at the family's centre if the disc has that."""

    def __init__(
        self,
        start: Fraction,
        disc: Disc,
        expansion: Expansion,
        rows: Matrix,
        unit: Fraction,
        centre: tuple[Fraction, Sequence[int]] | None,
    ) -> None:
        self.radius, self.disc = (disc.to - start) / 2, disc
        self.base = centre[0] if centre else start + self.radius
        self.orders = centre[1] if centre else [0] * len(rows)
        self.origin = (self.base - start) / self.radius - 1
        self.span = sorted((start, self.base if centre else disc.to))
        # One integral needs no products, and so can afford every bit of the series.
        finer = disc._replace(precision=disc.precision + (SPARE if len(rows) > 1 else disc.bits))
        self.bits = finer.precision + 4 * SPARE
        series = [fmpq_poly(times(expansion.series, row)) for row in rows]
        unit /= 1 << disc.bits
        shift = fmpq_poly([exact(self.origin), 1])
        self.polynomials, self.errors = [], []
        with ctx.workprec(self.bits):
            self.series = [arb_poly(p) * ball(unit) for p in series]
            for j, W in enumerate(wronskians(expansion, finer, rows), 1):
                # The checker's ball lacks a positive factor, which one value of it shows.
                p = fmpq_poly(list(W.coefficients))
                z = max((-1, 0, 1), key=lambda z: abs(p(z)))
                factor = _wronskian(series[:j], z) * unit**j / self.radius ** (j * (j - 1) // 2)
                scale = (ball(factor) / p(z)).mid()
                # At a centre the first coefficients are exactly 0, and their errors would show.
                order, coefficients = self.orders[j - 1], (p(shift) if centre else p).coeffs()
                self.polynomials.append(arb_poly([0] * order + coefficients[order:]) * scale)
                self.errors.append(abs(scale) * W.error)

    def _value(self, j: int, t: Fraction) -> arb:
        error = self.errors[j] * ball(min(abs(t), Fraction(1)) ** self.orders[j])
        return self.polynomials[j](ball(t)) + arb(0, error.upper())

    def wronskian(self, j: int, level: Fraction) -> arb:
        with ctx.workprec(self.bits):
            return self._value(j, (level - self.base) / self.radius)

    def integral(self, j: int, level: Fraction) -> arb:
        with ctx.workprec(self.bits):
            return self.series[j](ball((level - self.base) / self.radius + self.origin))

    def turns(self, j: int) -> Iterator[Fraction]:
        """Levels between which W_j is monotone or has no zero."""
        ends = [Fraction(-1), *(piece.to for piece in self.disc.pieces[j])]
        for lo, piece in zip(ends, self.disc.pieces[j]):
            at_centre = bool(self.orders[j]) and piece.to == ends[-1]
            if piece.zeros > at_centre * self.orders[j]:
                a, b = lo - self.origin, Fraction(0) if at_centre else piece.to - self.origin
                with ctx.workprec(self.bits):
                    inner = _roots(self.polynomials[j].derivative(), a, b, piece.zeros - 1)
                last = [a, *inner][-1] / 2**SPARE if at_centre else b
                yield from (self.base + t * self.radius for t in (a, *inner, last))


def _wronskian(series: Sequence[fmpq_poly], z: int) -> Fraction:
    rows = [list(series)]
    while len(rows) < len(series):
        rows.append([p.derivative() for p in rows[-1]])
    return rational(fmpq_mat([[p(z) for p in row] for row in rows]).det())


class _BeyondDiscs:
    """Sums of terms τ^λ log^j τ, from the last disc to a singular level or infinity."""

    def __init__(
        self, start: Fraction, end: Limit, functions: list[Asymptotic], unit: Fraction
    ) -> None:
        self.start, self.end, self.bits = start, end, end.bits + 4 * SPARE
        unit /= 1 << end.bits
        self.functions = [{term: c * unit for term, (c, _) in f.terms.items()} for f in functions]

    def _derivatives(self, j: int, level: Fraction, count: int) -> list[arb]:
        """Of J_j in σ = log |h - c|, where c is the end's level."""
        way = -1 if self.end.infinite else 1
        log = ball((level - self.end.level) / (self.start - self.end.level)).log() * way
        found = [arb(0)] * count
        for (exponent, logarithm), c in self.functions[j].items():
            power = ball(exponent)
            a, b = (arb(0), ball(c)) if logarithm else (ball(c), arb(0))
            size = (power * log).exp()
            for i in range(count):  # the term is (a + b log τ) τ^λ
                found[i] += (a + b * log) * size
                a, b = (power * a + b) * way, power * b * way
        return found

    def wronskian(self, j: int, level: Fraction) -> arb:
        with ctx.workprec(self.bits):
            rows = [self._derivatives(i, level, j + 1) for i in range(j + 1)]
            return arb_mat(rows).det() / ball(level - self.end.level) ** (j * (j + 1) // 2)

    def integral(self, j: int, level: Fraction) -> arb:
        with ctx.workprec(self.bits):
            return self._derivatives(j, level, 1)[0]


class Wronskians:
    """Of the family's `record`, at levels strictly within its range. They are numbered from 0."""

    def __init__(self, family: CountedFamily, start: Enclosed) -> None:
        """`start` has the moments of the basis on the record's first oval."""
        self._family, self._start, record = family, start, family.record
        self._frames = [Eigenframe(S, record.equation) for S in record.frames]
        self._discs: list[_OnDisc] = []
        self._beyond = [self._walk(walk) for walk in record.walks]

    def _walk(self, walk: Walk) -> _BeyondDiscs | None:
        record, end = self._family.record, walk.end
        level, frame = record.ovals[0].level, self._frames[walk.discs[0].frame]
        u = self._start.mapped(frame.S, frame.scale)
        for number, disc in enumerate(walk.discs, 1):
            if (other := self._frames[disc.frame]) is not frame:
                u, frame = other.taken(u, frame), other
            rows = frame.functionals(record.integrals)
            unit = Fraction(frame.scale, frame.determinant * cleared(record.integrals)[1])
            centre = None
            if isinstance(end, Centre) and number == len(walk.discs):
                centre = end.level, self._family.at_centre(end)
            expansion = carry(frame, level, u, disc)
            self._discs.append(_OnDisc(level, disc, expansion, rows, unit, centre))
            level, u = disc.to, expansion.exit
        if isinstance(end, Limit):
            return _BeyondDiscs(level, end, asymptotics(frame, level, u, end, rows), unit)
        return None

    def _part(self, level: Fraction) -> _OnDisc | _BeyondDiscs:
        for disc in self._discs:
            if disc.span[0] <= level <= disc.span[1]:
                return disc
        beyond = self._beyond[level > self._family.count.oval.level]
        assert beyond, "the level is outside the range"
        return beyond

    def integral(self, j: int, level: Fraction) -> arb:
        return self._part(level).integral(j, level)

    def wronskian(self, j: int, level: Fraction) -> arb:
        """A ball, which holds 0 if the discs show no sign there."""
        return self._part(level).wronskian(j, level)

    def _zero(self, j: int, lo: Fraction, hi: Fraction) -> Fraction:
        """Bisect until the sign is lost."""
        first = sign_of(self.wronskian(j, lo))
        while sign := sign_of(self.wronskian(j, middle := (lo + hi) / 2)):
            lo, hi = (middle, hi) if sign == first else (lo, middle)
        return middle

    def landmarks(self, j: int) -> Stations:
        levels = sorted({level for disc in self._discs for level in disc.turns(j)})
        signs = [sign_of(self.wronskian(j, level)) for level in levels]
        found = Stations([], [])
        for a, b in pairwise(k for k, sign in enumerate(signs) if sign):
            if signs[a] != signs[b]:
                found.zeros.append(self._zero(j, levels[a], levels[b]))
            elif b > a + 1:
                found.doubts.append(levels[(a + b) // 2])
        return found
