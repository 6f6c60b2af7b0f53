"""The sign changes of I that the discs have found, and short levels that will show them."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import groupby, pairwise
from typing import NamedTuple

from flint import arb, arb_poly, fmpq_mat

from ...exact.algebraic import midpoint
from ...exact.decimals import shortest
from ...exact.precision import precision
from ..picard_fuchs.balls import ball, sign_of
from .side import Coarse, Counted


class Shown(NamedTuple):
    level: Fraction
    sign: int
    room: Fraction  # the radius of its disc
    depth: int  # how many discs lie between it and the first oval


class SignChart:
    """The last Wronskian along a family; for one integral, I itself."""

    def __init__(self, sides: Sequence[Sequence[Counted]], rows: fmpq_mat) -> None:
        self._discs = [counted.disc for side in sides for counted in side]
        self._rows, turn = rows, rows.nrows() * (rows.nrows() - 1) // 2
        self.shown = sorted(
            Shown(step.level(z), sign * (1 if step.radius > 0 else -1) ** turn, abs(step.radius), k)
            for side in sides
            for k, (disc, *_, stretches) in enumerate(side)
            for step in [disc.step]
            for stretch in stretches[-1]
            for z, sign in stretch.signs
            if sign and (rows.nrows() == 1 or not stretch.zeros)
        )
        self._functions: dict[int, tuple[arb_poly, arb]] = {}

    def runs(self) -> list[list[Shown]]:
        """By rising level."""
        return [list(run) for _, run in groupby(self.shown, lambda shown: shown.sign)]

    def value(self, level: Fraction) -> arb | None:
        """Of the first integral; None beyond the discs."""
        for k, disc in enumerate(self._discs):
            if abs(z := disc.step.place(level)) <= 1:
                if k not in self._functions:
                    self._functions[k] = disc.functions(self._rows)[0]
                polynomial, error = self._functions[k]
                with precision(disc.bits + 64):
                    return arb(polynomial(ball(z)), error)
        return None

    def _sign(self, level: Fraction) -> int:
        value = self.value(level)
        return 0 if value is None else sign_of(value)

    def _plain(self, run: Sequence[Shown], lo: Fraction, hi: Fraction) -> Fraction:
        """A short level in a run, which lies between lo and hi, where I is not much smaller."""
        nearest = min(shown.depth for shown in run)
        sizes = {s: abs(self.value(s.level) or arb(0)).mid() for s in run if s.depth <= nearest + 1}
        best = max(sizes, key=sizes.__getitem__)
        width = min(
            best.room, *(abs(best.level - end) / 2 for end in (lo, hi) if end != best.level)
        )
        while True:
            level = shortest(max(best.level - width, lo), min(best.level + width, hi))
            value = self.value(level)
            if level == best.level or (value is not None and value * best.sign > sizes[best] / 2):
                return level
            width /= 4

    def levels(self, given: Sequence[Fraction]) -> list[Fraction]:
        """One for each run that none of the given levels shows; none if there is no change."""
        runs, found = self.runs(), []
        for k, run in enumerate(runs if len(runs) > 1 else ()):
            lo = runs[k - 1][-1].level if k else run[0].level
            hi = runs[k + 1][0].level if runs[k + 1 :] else run[-1].level
            beyond = [h for h in given if (h < lo and not k) or (h > hi and not runs[k + 1 :])]
            if not beyond and not any(
                lo <= h <= hi and self._sign(h) == run[0].sign for h in given
            ):
                found.append(self._plain(run, lo, hi))
        return found

    def zeros(self, width: Fraction | None) -> list[Fraction]:
        """One for each sign change, to the digits of a float, and within width/16."""
        found = []
        for before, after in pairwise(self.runs()):
            lo, hi = before[-1].level, after[0].level
            needed = min((hi - lo) / 10**6, width / 16 if width else hi - lo)
            while hi - lo > min(needed, max(abs(lo), abs(hi), needed) / 10**17):
                middle = shortest((2 * lo + hi) / 3, (lo + 2 * hi) / 3)
                tries = (middle, (middle + lo) / 2)
                if not (shown := next(((h, s) for h in tries if (s := self._sign(h))), None)):
                    break
                lo, hi = (shown[0], hi) if shown[1] == before[-1].sign else (lo, shown[0])
            if width and hi - lo > width / 16:
                raise Coarse(min(disc.accuracy() for disc in self._discs))
            found.append(shortest(lo, hi))
        return found

    def smallest(self, levels: Sequence[Fraction]) -> Fraction | None:
        """The least size of the first integral at those of these levels where it shows a sign."""
        values = (self.value(level) for level in levels)
        return min((abs(midpoint(v)) for v in values if v is not None and sign_of(v)), default=None)
