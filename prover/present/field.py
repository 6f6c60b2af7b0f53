"""The field that a figure draws, and the mirrors that keep its orbits."""

from fractions import Fraction
from itertools import product
from typing import NamedTuple

import numpy as np
from flint import fmpq_mpoly
from numpy.polynomial.polynomial import polyval2d

from ..exact.mirror import ORIGIN, Mirror, mirrors
from ..exact.plane import Point, exact
from ..flow.compiled import Floats
from ..flow.orbit import moved
from ..small_eps.numeric.function import dense


class DrawnField(NamedTuple):
    """(X, Y)/D. Its orbits are those of (X, Y), cut at the poles and reversed where D < 0."""

    X: fmpq_mpoly
    Y: fmpq_mpoly
    D: fmpq_mpoly

    def sense(self, point: Point | Floats) -> int:
        """1 where it runs as (X, Y) does, -1 where it runs the other way, and 0 at a pole."""
        value = self.D(*(exact(Fraction(z)) for z in point))
        return (value > 0) - (value < 0)

    def about(self, origin: Point) -> "DrawnField":
        return DrawnField(*(moved(p, origin) for p in self))

    def factors_at(self, x: Floats, y: Floats) -> list[Floats]:
        """Those of D, since D itself keeps its sign across a double pole."""
        factors = (f / max(map(abs, f.coeffs())) for f, _ in self.D.factor()[1])
        return [polyval2d(x, y, dense([f])[0]) for f in factors]

    def before_pole(self, path: Floats) -> Floats:
        for values in self.factors_at(*path.T):
            if len(beyond := np.flatnonzero(np.sign(values) != np.sign(values[:1]))):
                path = path[: beyond[0]]
        return path


class FieldMirror(NamedTuple):
    """A mirror that takes orbits to orbits."""

    mirror: Mirror
    time: int  # -1 if it reverses the flow

    def image(self, points: Floats) -> Floats:
        """Of a path, still in the direction of the flow."""
        centre, (sx, sy, swap, _) = np.array(self.mirror.centre, float), self.mirror
        image: Floats = centre + (points - centre)[:, :: -1 if swap else 1] * (sx, sy)
        return image[:: self.time]


IDENTITY = FieldMirror(Mirror(1, 1), 1)


def field_mirrors(field: DrawnField, middle: Point) -> list[FieldMirror]:
    """The identity, and the mirrors about the origin, or else about the middle of the picture."""
    X, Y, D = field
    for centre in (ORIGIN, middle):
        found = [
            FieldMirror(m, above * below)
            for m, above, below in product(mirrors(centre), (1, -1), (1, -1))
            if m.polynomial(D) == below * D and m.form((X, Y)) == (above * X, above * Y)
        ]
        if found:
            break
    return [IDENTITY, *found]
