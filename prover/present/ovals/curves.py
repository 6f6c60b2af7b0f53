"""Tubes and polynomials in floating point, for drawing only."""

from fractions import Fraction

import numpy as np
from numpy.polynomial.polynomial import polyval2d

from ...exact.plane import Point
from ...flow.compiled import Floats
from ...flow.orbit import moved
from ...problem.system import System
from ...small_eps.numeric.function import Elementary, dense, parts, values_at
from .pieces import Piece

STEPS = 24  # along one box


def arc(piece: Piece, offset: int = 0) -> Floats:
    """A tube's centre line or wall; in a `fail` box, the chord between the crossings."""
    if not piece.tube:
        return np.array([crossing.middle for crossing in piece.crossings], float)
    taus = (Fraction(2 * k, STEPS) - 1 for k in range(STEPS + 1))
    return np.array([piece.tube.point(tau, offset) for tau in taus], float)


def height_field(system: System, x: Floats, y: Floats) -> Floats:
    """H on a grid; nan beside a pole, where a contour would be drawn through the jump."""
    origin: Point = Fraction(x.mean()), Fraction(y.mean())
    u, v = x - x.mean(), y - y.mean()
    polynomials, *weights = parts(system.P, system.Q, system.darboux, logs=True)
    function = Elementary(dense([moved(p, origin) for p in polynomials]), *weights)
    heights = values_at(function, np.column_stack([u.ravel(), v.ravel()]))[:, 0].reshape(x.shape)
    side = np.sign(
        polyval2d(u, v, function.polynomials[1]) * polyval2d(u, v, function.polynomials[3])
    )
    heights[1:][side[1:] != side[:-1]] = np.nan
    heights[:, 1:][side[:, 1:] != side[:, :-1]] = np.nan
    return heights + (float(system.darboux.offset) if system.darboux else 0)
