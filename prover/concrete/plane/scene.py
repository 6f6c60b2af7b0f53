"""The field, in the forms that the parts of a proof need, and what may stop them."""

from collections.abc import Callable, Sequence
from functools import cache
from time import process_time
from typing import ParamSpec, TypeVar

import numpy as np
from flint import fmpq_mpoly

from checker.concrete.plane.statement import Region

from ...exact.field import ONE, Field
from ...exact.plane import Point
from ...flow.compiled import Floats
from ...flow.equilibria import PhasePlane, phase_plane
from ...flow.orbit import Flow
from ...flow.tables import evaluate
from ..referee import NOT_SHOWN, Referee

P = ParamSpec("P")
T = TypeVar("T")


class Obstacle(Exception):
    """What stands in the way, as a clause. A cycle that was missed lies between the `hints`.

    It is `final` if a smaller region, which still holds all that was found, would not avoid it.
    """

    def __init__(self, reason: str, hints: Sequence[Point] = (), final: bool = True) -> None:
        super().__init__(reason)
        self.hints, self.final = tuple(hints), final


def passed(rule: Callable[P, T], *args: P.args, **kwargs: P.kwargs) -> T | bool:
    """The result of one of the checker's rules; True if it has none, and False if it refuses."""
    try:
        result = rule(*args, **kwargs)
    except NOT_SHOWN:
        return False
    return True if result is None else result


def cross(a: Floats, b: Floats) -> Floats:
    return np.asarray(a[0] * b[1] - a[1] * b[0])


def reduced(field: Field) -> tuple[Field, fmpq_mpoly | None]:
    """V of docs/soundness-plane.md, and the factor if the file needs one."""
    if field.steps:
        return field, None
    factor = field.X.gcd(field.Y) or ONE
    needed = not (factor.is_one() and field.D.is_one())
    return Field(field.X / factor, field.Y / factor), factor if needed else None


def phase_plane_of(V: Field, region: Region, hints: Sequence[Point] = ()) -> PhasePlane:
    if V.X.is_zero() or V.Y.is_zero():
        return PhasePlane(V, (), (), (), 0)
    return phase_plane(V, (*region.x, *region.y) if V.steps else None, hints)


class Scene:
    """`field` is V of docs/soundness-plane.md, and `checked` is the checker's own form of it.

    Floats propose each part of the proof, and the checker's own rules decide.
    """

    def __init__(self, field: Field, precision: int) -> None:
        self.field, self.deadline = field, np.inf
        self.checked = Referee(field, precision).field
        self.flow: Callable[[Point], Flow] = cache(lambda origin: Flow.of(field, origin))

    def velocity(self, origin: Point, points: Floats) -> Floats:
        """At points about an origin. Here and below, the first index of an array is the axis."""
        self.tick()
        return np.asarray(evaluate(self.flow(origin).tables, points[0], points[1], 1)[0])

    def velocities(self, origin: Point, points: Floats) -> list[Floats]:
        """Those of each branch that is in force at any of the points, as the checker takes them."""
        if not (switching := self.flow(origin).switching):
            return [self.velocity(origin, points)]
        self.tick()
        return [b.at(points, 1)[0, :2] for b in switching.branches.all if b.holds(points).any()]

    def jacobian(self, origin: Point, points: Floats) -> Floats:
        """[i][j] is the derivative of component i along axis j."""
        return evaluate(self.flow(origin).tables, points[0], points[1], 3)[1:].swapaxes(0, 1)

    def tick(self) -> None:
        if process_time() > self.deadline:
            raise Obstacle("the time for this stage ran out", final=False)
