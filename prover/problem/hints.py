"""Where a model file suggests looking. Unlike `through` and `within`, it may be of no use."""

from contextlib import suppress
from fractions import Fraction
from typing import NamedTuple

from ..errors import BadInput
from ..exact.plane import Point
from .equations.field import Equations
from .formula.evaluate import Names, rational_value

End = Fraction | None


class Hints(NamedTuple):
    points: tuple[Point, ...] = ()  # the initial values
    window: tuple[End, End, End, End] | None = None  # x0, x1, y0, y1 of a plot


def hints(equations: Equations, constants: Names) -> Hints:
    points = []
    with suppress(BadInput, KeyError):  # an initial value may be irrational, or be missing
        x, y = (rational_value(equations.start[v], constants).number() for v in equations.variables)
        points += [] if x is None or y is None else [(x, y)]
    (x0, x1), (y0, y1) = (equations.window.get(v, (None, None)) for v in equations.variables)
    return Hints((*points,), (x0, x1, y0, y1) if equations.window else None)
