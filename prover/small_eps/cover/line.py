"""The line rule: each arc's contribution to ∮ (B dy - A dx)/V, in units of the grid."""

from fractions import Fraction
from math import ceil, floor
from typing import Any

from flint import fmpq_mpoly

from checker.limits import ORDER

from ...exact.bernstein import Box, Dense
from ...exact.chebyshev import Series, combination, derivative, nodes, series
from ...problem.system import System
from .area import Intervals, divergence
from .tube import CentreLine, Frame

Sups = tuple[Fraction, Fraction, Fraction, Fraction]


class NearPole(Exception):
    """V may vanish on a tube's hull, which can stick out of its box."""


class LineRule:
    def __init__(self, system: System, form: tuple[fmpq_mpoly, fmpq_mpoly], bits: int) -> None:
        self.bits, self.weights = bits, [1]
        self.monomials: list[tuple[int, int]] = []
        b, a, v = system.U * form[0], system.U * form[1], system.V
        curl = divergence(b, a) * v - b * v.derivative(0) - a * v.derivative(1)
        self._sides, self._curl, self._v = (Dense(a), Dense(b)), Dense(curl), Dense(v)
        self._grids = [
            [p.on_grid(bits, swapped) for p in (*self._sides[:: -1 if swapped else 1], self._v)]
            for swapped in (False, True)
        ]

    def _sups(self, frame: Frame, box: Box) -> Sups:
        """inf |V|, and the sups of |A/V|, |B/V| and |dω|, on a box of the frame."""
        box = frame.in_plane(box, self.bits)
        least = self._v.bounds(box)[0]
        if not least:
            raise NearPole
        a, b = (p.bounds(box)[1] / least for p in self._sides[:: -1 if frame.swapped else 1])
        return least, a, b, self._curl.bounds(box)[1] / least**2 / (1 << self.bits)

    def sensitivity(self, frame: Frame) -> int:
        """About the error that a half-width of 2**bits units would cause."""
        _, a, b, curl = self._sups(frame, frame.box)
        return ceil((curl * (frame.t - frame.s) + 2 * b + a / 4) * (1 << self.bits)) + 1

    def inside(self, box: Box) -> Intervals:
        return [(0, 0)]

    def fail(self, frame: Frame) -> Intervals:
        x0, x1, y0, y1 = frame.box
        _, a, b, curl = self._sups(frame, frame.box)
        size = ceil((curl * (y1 - y0) + a) * (x1 - x0) + 2 * b * (y1 - y0))
        return [(-size, size)]

    def _numerator(
        self, line: CentreLine, half_width: int, allowed: Fraction
    ) -> tuple[Series, dict[str, Any]]:
        """N, where ω = N/V dτ along the centre line, to within about `allowed`; and its keys."""
        frame = line.frame
        a, b = (line.along(*grid) for grid in self._grids[frame.swapped][:2])
        return combination([(2, b.times(derivative(line.centre))), (frame.s - frame.t, a)], 2), {}

    def on(self, line: CentreLine, half_width: int, share: int) -> tuple[Intervals, dict[str, Any]]:
        """The contribution, and the keys that the tube needs for it."""
        frame, span = line.frame, line.frame.t - line.frame.s
        least, _, vertical, curl = self._sups(frame, line.hull(half_width))
        n, keys = self._numerator(line, half_width, share * least / 16)
        m = line.along(*self._grids[frame.swapped][2])
        size = n.norm() / least
        tube = (curl * span + 2 * vertical) * half_width + 2 * frame.strips * size / span
        count = len(line.centre) + 6
        for _ in range(3):
            count = min(count, ORDER + 1)
            grid = nodes(count, (ceil(size * m.norm() / least) + 1).bit_length() + 8)
            pairs = zip(grid.values(n), grid.values(m))
            q = grid.interpolate([u * m.denominator // (v * n.denominator) for u, v in pairs])
            residual = 2 * combination([(1, n), (-1, series(q).times(m))]).norm() / least
            if 3 * residual <= max(Fraction(share), tube):
                break
            count += count // 2
        value = Fraction(*series(q).integral()) * (-1 if frame.inside_below else 1)
        return [(floor(value - tube - residual), ceil(value + tube + residual))], keys | {
            "quotient": q
        }
