"""The closed orbits of a polynomial field across a given ray, for drawing."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

import numpy as np

from ....exact.algebraic import PRECISION
from ....exact.field import Field
from ....exact.plane import Form, Point
from ....flow.compiled import Floats
from ....flow.equilibria import PhasePlane
from ....flow.returns import ReturnRay, Stretch, Unfinished
from .passes import RAYS
from .scan import among

STEPS = 1500  # of a lap; a picture is not worth a stiffer one
EACH = 32  # points a step


def _ray(field: Form, origin: Point, stretch: Stretch) -> ReturnRay:
    known = PhasePlane(Field(*field), (origin,), (), (origin,), PRECISION)
    return ReturnRay(known, origin, RAYS["right"], STEPS, stretch)


def seem_closed(field: Form, origin: Point, starts: Sequence[float], stretch: Stretch) -> bool:
    """Whether the orbit from each start comes back to it, as far as doubles can tell."""
    ray = _ray(field, origin, stretch)
    try:
        laps = (ray.either_lap(Fraction(x)) for x in starts)
        return all(lap and not lap.blurred and not lap.sign for lap in laps)
    except Unfinished:
        return False


def closed_orbits(
    field: Form, origin: Point, starts: Sequence[float], stretch: Stretch
) -> Iterator[tuple[Floats, bool]]:
    """The points of each that doubles show between the `starts`, and whether it attracts.

    The starts are distances to the right of the origin, which the orbits go round. A lap from one
    ends within `stretch` of it.
    """
    ray = _ray(field, origin, stretch)
    for part in dict.fromkeys(map(stretch, starts)):
        for seen in among(ray, (x for x in starts if x > 0 and stretch(x) == part)):
            if lap := ray.either_lap(seen.s, seen.time):
                points = np.vstack([lap.points(np.arange(EACH) / EACH).T, lap.steps[-1].sum(1)])
                yield points + np.array(origin, float), seen.attracts
