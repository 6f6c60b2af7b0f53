"""The field that a figure draws, and the mirrors that keep its orbits."""

from itertools import product
from typing import NamedTuple

import numpy as np

from ..exact.field import Field
from ..exact.mirror import ORIGIN, Mirror, mirrors
from ..exact.plane import Point
from ..flow.compiled import Floats
from ..flow.program import Program


class DrawnField:
    """Its orbits are those of (X, Y), cut at the poles and reversed where D < 0."""

    def __init__(self, field: Field) -> None:
        self.field = field
        divisors = field.D, *(s.arguments[0] for s in field.steps if s.function == "inverse")
        # Factors, since a square keeps its sign across its zeros.
        factors = [f for p in divisors for f, _ in p.factor()[1]]
        factors = [] if field.piecewise else factors  # each is a pole in some zones only
        scaled = (p / max(map(abs, p.coeffs())) for p in (field.D, *factors))
        self._program = Program(scaled, field.steps) if factors else None

    def sense(self, point: Floats) -> int:
        """1 where it runs as (X, Y) does, -1 where it runs the other way, and 0 at a pole."""
        if not self._program:
            return 1 if self.field.D.leading_coefficient() > 0 else -1
        value = self._program.values(point[:1], point[1:])[0, 0]
        return int(value > 0) - int(value < 0)

    def factors_at(self, x: Floats, y: Floats) -> list[Floats]:
        """Those of all that it divides by."""
        return list(self._program.values(x, y)[1:]) if self._program else []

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


def field_mirrors(field: Field, middle: Point) -> list[FieldMirror]:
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
