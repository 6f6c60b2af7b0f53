"""Cut a disc's diameter into pieces, on each of which a derivative of a Wronskian has one sign."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from .series import DERIVATIVES, Enclosing

CUTS = Fraction(1, 2), Fraction(3, 8), Fraction(5, 8), Fraction(1, 4), Fraction(3, 4)


class Stretch(NamedTuple):
    """From `lo` to `hi`, a function has at most `zeros`. `signs` are those that it shows."""

    lo: Fraction
    hi: Fraction
    zeros: int
    signs: list[tuple[Fraction, int]]  # at rising points, the two ends among them
    known: int = 0  # of the zeros: those at a centre, which are not the family's
    blur: Fraction | None = None  # where the errors hide the sign, if they do

    @property
    def sharp(self) -> bool:
        """Whether sign changes account for all of its zeros."""
        shown = [sign for _, sign in self.signs if sign]
        return self.zeros == self.known + sum(a != b for a, b in zip(shown, shown[1:]))


class Blurred(Exception):
    """The errors hide every derivative's sign."""


def is_sharp(stretches: Sequence[Stretch]) -> bool:
    return all(stretch.sharp for stretch in stretches)


class Cutter:
    def __init__(self, function: Enclosing, rate: int) -> None:
        self.function, self._derivatives, self._rate = function, [function], rate

    def derivative(self, order: int) -> Enclosing:
        while len(self._derivatives) <= order:
            self._derivatives.append(self._derivatives[-1].derivative(self._rate))
        return self._derivatives[order]

    def _turn(self, lo: Fraction, hi: Fraction, sign: int) -> Fraction:
        """A short point near the extremum of a function that bends toward `sign` at both ends."""
        slope = self.derivative(1)
        while True:
            middle = (lo + hi) / 2
            value, rise = self.function.at(middle), slope.at(middle)
            # By convexity, no value between lo and hi is much further from this sign.
            reach = abs(rise) * (hi - lo).numerator / (hi - lo).denominator
            if reach <= abs(value) / 4 or reach <= self.function.error:
                return middle
            lo, hi = (middle, hi) if rise * sign < 0 else (lo, middle)

    def _least(
        self, ends: list[tuple[Fraction, int]], orders: range, blur: Fraction | None = None
    ) -> list[Stretch]:
        (lo, _), *_, (hi, _) = ends
        for order in orders:
            if self.derivative(order).sign(lo, hi):
                return [Stretch(lo, hi, order, ends, blur=blur)]
        return []

    def cut(self, lo: Fraction, hi: Fraction) -> list[Stretch]:
        """With as few zeros as the errors allow."""
        (_, first), (_, last) = ends = [(z, self.function.sign_at(z)) for z in (lo, hi)]
        if (
            first
            and last
            and (found := self._least(ends, range(first != last, 2 - (first == last))))
        ):
            return found
        points = [lo + (hi - lo) * part for part in CUTS]
        slopes = [self.derivative(1).sign_at(z) for z in (lo, hi)]
        if first == last == slopes[1] == -slopes[0] != 0 and self.derivative(2).sign(lo, hi):
            points = [self._turn(lo, hi, first)]
            if (sign := self.function.sign_at(points[0])) != first:
                return [Stretch(lo, hi, 2, [ends[0], (points[0], sign), ends[1]], blur=points[0])]
        middle = next((z for z in points if self.function.sign_at(z)), None)
        if middle is None or not (first and last):
            if found := self._least(ends, range(1, DERIVATIVES // 4), points[0]):
                return found
            raise Blurred
        try:
            parts = self.cut(lo, middle) + self.cut(middle, hi)
        except Blurred:
            if found := self._least(ends, range(2, DERIVATIVES // 4), middle):
                return found
            raise
        if is_sharp(parts):
            return parts
        signs = [ends[0], *(sign for part in parts for sign in part.signs[1:])]
        blur = next(part.blur for part in parts if not part.sharp)
        return self._least(signs, range(2, sum(part.zeros for part in parts) + 1), blur) or parts
