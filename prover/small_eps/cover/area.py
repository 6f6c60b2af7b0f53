"""The area rule: each box's contribution to the moments, in units of the grid."""

from collections.abc import Sequence
from math import ceil
from typing import Any

from flint import fmpq_mpoly

from ...exact.bernstein import Box
from .tube import CentreLine, Frame

Intervals = list[tuple[int, int]]


def divergence(f: fmpq_mpoly, g: fmpq_mpoly) -> fmpq_mpoly:
    return f.derivative(0) + g.derivative(1)


def _block(x0: int, x1: int, y0: int, y1: int, i: int, j: int) -> int:
    """(i + 1)(j + 1) ∬ x^i y^j."""
    return int((x1 ** (i + 1) - x0 ** (i + 1)) * (y1 ** (j + 1) - y0 ** (j + 1)))


class AreaRule:
    def __init__(self, forms: Sequence[tuple[fmpq_mpoly, fmpq_mpoly]], bits: int) -> None:
        # A weight says how much a moment's width counts, in I or by itself.
        weights: dict[tuple[int, int], int] = {}
        for form in forms:
            for (i, j), c in divergence(*form).terms():
                key = int(i), int(j)
                weights[key] = max(weights.get(key, 1), int(ceil(abs(c))))
        self.bits, self.monomials = bits, sorted(weights)
        self.weights = [weights[key] for key in self.monomials]

    def _outward(self, lo: int, hi: int, divisor: int, i: int, j: int) -> tuple[int, int]:
        divisor, shift = divisor * (i + 1) * (j + 1), self.bits * (i + j + 1)
        return (lo >> shift) // divisor, -((-hi >> shift) // divisor)

    def _oriented(self, frame: Frame) -> list[tuple[int, int]]:
        return [(j, i) for i, j in self.monomials] if frame.swapped else self.monomials

    def sensitivity(self, frame: Frame) -> int:
        """About the weighted error that a half-width of 2**bits units would cause."""
        x, y = max(abs(frame.s), abs(frame.t)), max(map(abs, frame.box[2:]))
        span, terms = frame.t - frame.s, zip(self.weights, self._oriented(frame))
        return int(sum(w * span * x**i * y**j >> self.bits * (i + j) for w, (i, j) in terms)) + 1

    def inside(self, box: Box) -> Intervals:
        blocks = ((_block(*box, i, j), i, j) for i, j in self.monomials)
        return [self._outward(value, value, 1, i, j) for value, i, j in blocks]

    def fail(self, frame: Frame) -> Intervals:
        x0, x1, y0, y1 = frame.box
        result = []
        for i, j in self._oriented(frame):
            whole = _block(*frame.box, i, j)
            size = (x1 * abs(x1) ** i - x0 * abs(x0) ** i) * (y1 * abs(y1) ** j - y0 * abs(y0) ** j)
            result.append(self._outward(whole - size, whole + size, 2, i, j))
        return result

    def on(self, line: CentreLine, half_width: int, share: int) -> tuple[Intervals, dict[str, Any]]:
        frame = line.frame
        (x0, x1, y0, y1), (s, t, low, high) = frame.box, line.hull(half_width)
        doubt = half_width * (t - s) + frame.strips * (high - low)
        result = []
        for i, j in self._oriented(frame):
            factor, product = line.term((t - s) * (i + 1), i, j + 1)
            under, divisor = product.integral()
            rounding = 2 * factor * product.radius * (divisor // product.denominator)
            under, divisor = under * factor, 2 * divisor
            if frame.inside_below:
                blocks = -_block(s, t, 0, y0, i, j)
            else:
                blocks, under = _block(s, t, 0, y1, i, j), -under
            if frame.left_inside and x0 < s:
                blocks += _block(x0, s, y0, y1, i, j)
            if frame.right_inside and t < x1:
                blocks += _block(t, x1, y0, y1, i, j)
            error = max(-s, t) ** i * max(-low, high) ** j * doubt * (i + 1) * (j + 1)
            lo, hi = under + (blocks - error) * divisor, under + (blocks + error) * divisor
            result.append(self._outward(lo - rounding, hi + rounding, divisor, i, j))
        return result, {}
