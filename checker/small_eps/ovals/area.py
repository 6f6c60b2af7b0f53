"""Lemma 6, the area rule: what a box contributes to each moment ∬ x^i y^j."""

from typing import Protocol

from ...arithmetic.bernstein import Box
from ...arithmetic.exact import Polynomial, Q, Rational
from ...arithmetic.ring import X, Y
from ...statement import Enclosure
from .arc import Frame
from .centre import CentreLine
from .certificate import Tube

Bounds = list[tuple[Rational, Rational]]


def weighted_sum(weights: list[Rational], terms: list[Enclosure]) -> Enclosure:
    products = [sorted((weight * lo, weight * hi)) for weight, (lo, hi) in zip(weights, terms)]
    return Q(sum(lo for lo, _ in products)), Q(sum(hi for _, hi in products))


def _whole(boxes: list[Box], i: int, j: int) -> Rational:
    """∬ x^i y^j over the boxes. One whose y0 is above its y1 counts negatively."""
    m, n = i + 1, j + 1
    return Q(sum((x1**m - x0**m) * (y1**n - y0**n) for x0, x1, y0, y1 in boxes), m * n)


def _absolute(box: Box, i: int, j: int) -> Rational:
    """∬ |x^i y^j| over the box."""
    x0, x1, y0, y1 = box
    across = x1 * abs(x1) ** i - x0 * abs(x0) ** i
    return Q(across * (y1 * abs(y1) ** j - y0 * abs(y0) ** j), (i + 1) * (j + 1))


def _on(frame: Frame, line: CentreLine, i: int, j: int) -> tuple[Rational, Rational]:
    (x0, x1, y0, y1), (s, t, low, high) = frame.box, line.hull
    # The part between the centre line and y = 0, and then the boxes that complete the inside.
    factor, model = line.term(t - s, i, j + 1)
    under = model.polynomial().integral() * Q(factor if frame.inside_below else -factor, 2 * j + 2)
    boxes = [Box(s, t, y0, 0) if frame.inside_below else Box(s, t, 0, y1)]
    if frame.left_inside:
        boxes.append(Box(x0, s, y0, y1))
    if frame.right_inside:
        boxes.append(Box(t, x1, y0, y1))
    value = under + _whole(boxes, i, j)
    largest = max(abs(s), abs(t)) ** i * max(abs(low), abs(high)) ** j
    error: Rational = largest * (line.half_width * (t - s) + frame.strips * (high - low))
    if model.radius:
        error += Q(factor * model.radius, model.denominator * (j + 1))
    return value - error, value + error


class Rule(Protocol):
    """What a box contributes: `Bounds` in grid coordinates, to be divided by the `scales`."""

    monomials: list[tuple[int, int]]
    weights: list[Rational]
    scales: list[int]

    def inside(self, box: Box) -> Bounds: ...
    def fail(self, box: Box, frame: Frame) -> Bounds: ...
    def on(self, frame: Frame, line: CentreLine, tube: Tube) -> Bounds: ...


class AreaRule:
    """I = Σ weight · moment."""

    def __init__(self, f: Polynomial, g: Polynomial, bits: int) -> None:
        divergence = f.diff(X) + g.diff(Y)
        self.monomials: list[tuple[int, int]] = sorted(divergence)
        self.weights = [divergence[monomial] for monomial in self.monomials]
        self.scales = [1 << bits * (i + j + 1) for i, j in self.monomials]

    def inside(self, box: Box) -> Bounds:
        return [(value, value) for value in (_whole([box], i, j) for i, j in self.monomials)]

    def fail(self, box: Box, frame: Frame) -> Bounds:
        parts = ((_whole([box], i, j), _absolute(box, i, j)) for i, j in self.monomials)
        return [((whole - size) / 2, (whole + size) / 2) for whole, size in parts]

    def on(self, frame: Frame, line: CentreLine, tube: Tube) -> Bounds:
        return [_on(frame, line, *(m[::-1] if frame.swapped else m)) for m in self.monomials]
