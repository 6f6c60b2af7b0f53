"""What stands for each equilibrium that is no saddle: a core, or a point with its tails."""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from checker.concrete.plane.links import linked
from checker.concrete.plane.statement import Region

from ...exact.algebraic import jacobian
from ...exact.field import Field
from ...exact.plane import Point, exact, rational
from ...flow.returns import ReturnRay
from ...wire.encoding import pairs
from ..text import point_text
from . import dulac
from .cores import core
from .parts import Part, Station, station
from .scene import Obstacle, Scene
from .tails import ports
from .zeros import isolated

SINGULAR = 1e-12  # with steps, a determinant or a trace this far below its terms is 0
NEAR = 64  # a survey starts this much nearer to a point than its room


class Enclosed(NamedTuple):
    """The first part is the core or the point, which holds every zero in the `box`."""

    parts: list[Part]
    stations: list[Station]
    box: Region
    distance: float  # along the ray, to which it reaches


def _rational(field: Field, zero: Point) -> bool:
    return not field.steps and not any(p(*map(exact, zero)) for p in (field.X, field.Y))


def signs(scene: Scene, zero: Point, bits: int) -> tuple[int, int]:
    """Of the determinant and the trace at a zero that is good to `bits`; 0 if lost in its error."""
    field, values = scene.field, list[Any]()
    if field.steps:
        (a, b), (c, d) = scene.jacobian(zero, np.zeros(2)).tolist()
        size = abs(a * d) + abs(b * c)
        values = [(a * d - b * c, SINGULAR * size), (a + d, SINGULAR * size**0.5)]
    else:
        error = 0 if _rational(field, zero) else Fraction(1, 2 ** (bits // 2))
        polynomials = jacobian(field.X, field.Y), field.divergence()
        values = [(rational(p(*map(exact, zero))), error) for p in polynomials]
    determinant, trace = ((value > error) - (value < -error) for value, error in values)
    return determinant, trace


def enclose(scene: Scene, ray: ReturnRay, room: float) -> Enclosed:
    """The origin of the ray, within the `room`. Raises `Obstacle`."""
    zero, field, found = ray.origin, scene.field, None
    (simple, trace), name = (
        signs(scene, zero, ray.plane.bits),
        f"the equilibrium {point_text(zero)}",
    )
    if simple and trace:
        found = core(scene, ray, room, scene.jacobian(zero, np.zeros(2)), None)
    elif not _rational(field, zero):
        kind = "to have the trace 0" if simple else "degenerate"
        need = "a field without functions" if field.steps else "rational coordinates"
        raise Obstacle(f"{name} seems {kind}, and the rules for that need {need}")
    elif simple:
        if not (function := dulac.at_weak_focus(field, zero)):
            raise Obstacle(f"{name} seems to be a centre, with closed orbits all round it")
        found = core(scene, ray, room, None, function)
    else:
        tails = list(ports(scene, zero, room))
        if len({first == zero for part, _ in tails for first, _ in part.edges}) < 2:
            found = core(scene, ray, room, None, dulac.function(field, zero))
        if not found:
            box = isolated(scene, zero, room)
            point = Part("points", pairs({"point": zero, "box": (*box.x, *box.y)}), linked([zero]))
            parts = [point, *(part for part, _ in tails)]
            return Enclosed(parts, [port for _, port in tails], box, room / NEAR)
    if not found:
        raise Obstacle(f"no core was found round {name}")
    return Enclosed([found.part], [station(zero, found.loop)], found.kernel, found.s)
