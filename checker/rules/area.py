"""Lemma 6, the area rule: what a box contributes to each moment ∬ x^i y^j."""

from ..certificate import Box
from ..exact import Polynomial, Q, Rational, X, Y
from .arc import Frame
from .tube import CentreLine

Bounds = list[tuple[Rational, Rational]]


def _whole(box: Box, i: int, j: int) -> Rational:
    x0, x1, y0, y1 = box
    return Q((x1 ** (i + 1) - x0 ** (i + 1)) * (y1 ** (j + 1) - y0 ** (j + 1)), (i + 1) * (j + 1))


def _absolute(box: Box, i: int, j: int) -> Rational:
    """∬ |x^i y^j| over the box."""
    x0, x1, y0, y1 = box
    across = x1 * abs(x1) ** i - x0 * abs(x0) ** i
    return Q(across * (y1 * abs(y1) ** j - y0 * abs(y0) ** j), (i + 1) * (j + 1))


def _on(frame: Frame, line: CentreLine, i: int, j: int) -> tuple[Rational, Rational]:
    (x0, x1, y0, y1), (s, t, low, high) = frame.box, line.hull
    under = line.monomial(i, j + 1).integral() * Q(t - s, 2 * (j + 1))  # down to y = 0
    if frame.inside_below:
        value = under - _whole(Box(s, t, 0, y0), i, j)
    else:
        value = _whole(Box(s, t, 0, y1), i, j) - under
    if frame.left_inside:
        value += _whole(Box(x0, s, y0, y1), i, j)
    if frame.right_inside:
        value += _whole(Box(t, x1, y0, y1), i, j)
    largest = max(abs(s), abs(t)) ** i * max(abs(low), abs(high)) ** j
    error = largest * (line.half_width * (t - s) + frame.strips * (high - low))
    return value - error, value + error


class AreaRule:
    """I = Σ weight · moment. Bounds are in grid coordinates, to be divided by `scales`."""

    def __init__(self, f: Polynomial, g: Polynomial, bits: int) -> None:
        divergence = f.diff(X) + g.diff(Y)
        self.monomials: list[tuple[int, int]] = sorted(divergence)
        self.weights = [divergence[monomial] for monomial in self.monomials]
        self.scales = [1 << bits * (i + j + 1) for i, j in self.monomials]

    def inside(self, box: Box) -> Bounds:
        return [(value, value) for value in (_whole(box, i, j) for i, j in self.monomials)]

    def fail(self, box: Box, frame: Frame) -> Bounds:
        parts = ((_whole(box, i, j), _absolute(box, i, j)) for i, j in self.monomials)
        return [((whole - size) / 2, (whole + size) / 2) for whole, size in parts]

    def on(self, frame: Frame, line: CentreLine, quotient: tuple[int, ...]) -> Bounds:
        return [_on(frame, line, *(m[::-1] if frame.swapped else m)) for m in self.monomials]
