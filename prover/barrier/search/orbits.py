"""The closed orbits of a polynomial field across a given ray, for drawing."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...exact.algebraic import PRECISION
from ...exact.plane import Form, Point
from ...numeric.compiled import Floats
from ..field import ONE, Field
from .passes import RAYS
from .ray import ReturnRay, Stretch
from .scan import among

STEPS = 1500  # of a lap; a picture is not worth a stiffer one
EACH = 32  # points a step


def closed_orbits(
    field: Form, origin: Point, starts: Sequence[float], stretch: Stretch
) -> Iterator[tuple[Floats, bool]]:
    """The points of each that doubles show between the `starts`, and whether it attracts.

    The starts are distances to the right of the origin, which the orbits go round. A lap from one
    ends within `stretch` of it.
    """
    known = Field(*field, ONE, (origin,), (), (origin,), PRECISION)
    ray = ReturnRay(known, origin, RAYS["right"], STEPS, stretch)
    for part in dict.fromkeys(map(stretch, starts)):
        for seen in among(ray, (x for x in starts if x > 0 and stretch(x) == part)):
            if lap := ray.either_lap(seen.s, seen.time):
                points = np.vstack([lap.points(np.arange(EACH) / EACH).T, lap.steps[-1].sum(1)])
                yield points + np.array(origin, float), seen.attracts
