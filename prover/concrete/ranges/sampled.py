"""The tests of a patch for a field with steps: floats propose, and the checker decides."""

from fractions import Fraction
from functools import cache
from math import comb, pi

import numpy as np

from checker.concrete.net import Net

from ...exact.field import Field
from ...flow.compiled import Floats
from ..flux import MARGIN
from ..referee import Referee
from ..regular import Sampler, defined, directions
from .decide import ArcNets, Sides

ALONG, ACROSS = 20, 9  # nodes at which the flux is sampled, on an arc and on the piece


@cache
def _chebyshev(count: int) -> tuple[Floats, Floats]:
    """Nodes from 0 to 1, and the matrix from the values there to Chebyshev coefficients."""
    angles = pi * (np.arange(count) + 0.5) / count
    matrix = 2 / count * np.cos(np.outer(np.arange(count), angles))
    matrix[0] /= 2
    return (1 + np.cos(angles)) / 2, matrix


@cache
def _bernstein(degree: int, count: int) -> Floats:
    """The basis at the nodes."""
    t, k = _chebyshev(count)[0][:, None], np.arange(degree + 1)
    return np.asarray([comb(degree, j) for j in k] * t**k * (1 - t) ** (degree - k))


def _values(net: Floats) -> Floats:
    """A row for each node of the piece."""
    n, m = net.shape
    return _bernstein(m - 1, ACROSS) @ net.T @ _bernstein(n - 1, ALONG).T


class StepTests:
    """As `PieceTests`. The flux is only sampled until they are made `final`, since it is dear."""

    def __init__(self, field: Field, start: Fraction, end: Fraction, bits: int, precision: int):
        values = (start + Fraction(u) * (end - start) for u in _chebyshev(ACROSS)[0].tolist())
        self._samplers = [Sampler(field.at(value)) for value in values]
        self._referee, self._bits, self._span = Referee(field, precision), bits, (start, end)
        self.final = False

    def flux(self, arc: ArcNets) -> int:
        x, y = (_values(np.array(net, float) / 2.0**self._bits) for net in arc)
        dx, dy = (_values(np.diff(np.array(net, object), axis=0).astype(float)) for net in arc)
        X, Y = np.stack([s.program.values(*at)[:2] for s, *at in zip(self._samplers, x, y)], 1)
        terms = _chebyshev(ACROSS)[1] @ (X * dy - Y * dx) @ _chebyshev(ALONG)[1].T
        net = Net(*arc, self._bits, self._span)
        if not (1 + MARGIN) * abs(terms[0, 0]) > abs(terms).sum():
            return self._referee.flux(net) if self._referee.meets_switch(net) else 0
        return self._referee.flux(net) if self.final else int(np.sign(terms[0, 0]))

    def _hull(self, box: Sides) -> tuple[list[int], Floats]:
        """With the field on it, at both ends of the piece."""
        hull = [(max if k % 2 else min)(side) for k, side in enumerate(box)]
        sides = np.array(hull, float) / 2.0**self._bits
        return hull, np.hstack([self._samplers[k].on(sides) for k in (0, -1)])

    def heading(self, box: Sides) -> int:
        hull, samples = self._hull(box)
        return defined(samples) and self._referee.heading(hull, self._bits, self._span)

    def crossed(self, box: Sides) -> bool:
        return self._referee.crossed(self._hull(box)[0], self._bits, self._span)

    def direction(self, box: Sides) -> tuple[int, int] | None:
        hull, samples = self._hull(box)
        works = (
            v for v in directions(samples) if self._referee.along(v, hull, self._bits, self._span)
        )
        return next(works, None)
