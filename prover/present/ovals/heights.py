"""H in floating point, for drawing only."""

from fractions import Fraction

import numpy as np

from ...exact.mirror import ORIGIN
from ...exact.plane import Point
from ...flow.compiled import Floats
from ...flow.orbit import moved
from ...flow.program import Program
from ...problem.system import System
from ...small_eps.numeric.function import Elementary, dense, parts, values_at


def height_field(system: System, x: Floats, y: Floats, origin: Point = ORIGIN) -> Floats:
    """H on a grid about an origin; nan beside a pole, which a contour would jump across."""
    origin = origin[0] + Fraction(x.mean()), origin[1] + Fraction(y.mean())
    u, v = x - x.mean(), y - y.mean()
    polynomials, *weights = parts(system.P, system.Q, system.darboux, logs=True)
    polynomials = [moved(p, origin) for p in polynomials]
    function = Elementary(dense(polynomials), *weights)
    heights = values_at(function, np.column_stack([u.ravel(), v.ravel()]))[:, 0].reshape(x.shape)
    side = np.sign(Program(polynomials[1:4:2]).values(u, v)).prod(0)  # of the two denominators
    heights[1:][side[1:] != side[:-1]] = np.nan
    heights[:, 1:][side[:, 1:] != side[:, :-1]] = np.nan
    return heights + (float(system.darboux.offset) if system.darboux else 0)
