"""The points at which a solution of a piecewise field can stand still. Some may be missed.

They are the equilibria of the branches within their own zones, and the points of switches at which
the branches that meet there have the mean 0. Every closed orbit goes round one.
"""

from collections.abc import Iterator, Sequence
from itertools import combinations
from math import pi

import numpy as np
from flint import fmpq_mpoly

from ..exact.algebraic import PRECISION, common_zeros
from ..exact.field import Field, Step
from ..exact.plane import Point
from ..exact.precision import precision
from . import zeros
from .balls import expansion
from .branches import Branches
from .compiled import Floats
from .orbit import Rectangle

NOISE = 1e-13  # times the estimate of a rounding error over EPS: such a value is 0
OPPOSITE = 1e-9  # by this angle two branches may fail to be opposite
SAME = 1e-11  # of its coordinates: points that are this near are one
FEW = 3  # that are kept of a whole curve of them


def _field(a: fmpq_mpoly, b: fmpq_mpoly, steps: Sequence[Step]) -> Field:
    """With no steps, if it uses none."""
    used = any(n > 0 for p in (a, b) for n in p.degrees()[2:])
    return Field(a, b, steps=tuple(steps) if used else ())


def _on_switches(branches: Branches) -> Iterator[Field]:
    """Equations for where two branches are parallel, and for where two switches meet."""
    for pair in branches.neighbours():
        sliding = branches.sliding(*pair)
        yield _field(sliding.s, sliding.determinant, sliding.steps)
    for branch in branches.all:
        yield from (_field(*pair, branch.steps) for pair in combinations(branch.rows[2:], 2))


def _judged(branches: Branches, point: Point) -> zeros.Zero | None:
    """None unless it is stationary."""
    place, met = np.array(point, float), []
    for branch in branches.all:
        values, along_x, along_y, errors = branch.at(place, 4)
        sides = np.array([2 * side - 1 for _, side in branch.choices])
        noise = NOISE * errors + zeros.TINY * (abs(along_x) + abs(along_y))
        if (sides * values[2:] >= -noise[2:]).all():
            velocity = np.where(abs(values[:2]) <= noise[:2], 0, values[:2])
            met.append((velocity, along_x[0] * along_y[1] - along_x[1] * along_y[0]))
    if any(not velocity.any() for velocity, _ in met):
        return zeros.Zero(point, len(met) == 1 and bool(met[0][1] < 0))
    headings = sorted(np.arctan2(v, u) for (u, v), _ in met)
    surrounded = met and np.diff([*headings, headings[0] + 2 * pi]).max() < pi + OPPOSITE
    return zeros.Zero(point, False) if surrounded else None


def _same(a: Floats, b: Floats) -> bool:
    return bool((abs(a - b) <= SAME * (abs(a) + abs(b)) + zeros.TINY).all())


def search(
    field: Field, within: Rectangle, hints: Sequence[Point], window: Rectangle
) -> tuple[list[zeros.Zero], Rectangle]:
    """As `zeros.search`."""
    branches, found = Branches(field), list[zeros.Zero]()
    searched = np.clip(within, -zeros.WIDEST, zeros.WIDEST)
    own = [_field(b.rows[0], b.rows[1], b.steps) for b in branches.all]
    others = {} if field.continuous else {repr(each): each for each in _on_switches(branches)}
    for k, equations in enumerate([*own, *others.values()]):
        if equations.X.is_zero() and equations.Y.is_zero():
            continue
        if equations.steps:
            rough, part = zeros.search(equations, within, hints, window)
            points = [zero.point for zero in rough]
            if k < len(own):
                searched[::2] = np.maximum(searched[::2], part[::2])
                searched[1::2] = np.minimum(searched[1::2], part[1::2])
        else:
            with precision(PRECISION):
                points = [point for point, _ in common_zeros(equations.X, equations.Y)]
        new = [zero for point in points if (zero := _judged(branches, point))]
        for zero in new[:FEW] if k >= len(own) and len(new) >= zeros.NEAREST else new:
            if not any(_same(*np.array([zero.point, old.point], float)) for old in found):
                found.append(zero)
    x0, x1, y0, y1 = searched.tolist()
    return found, (x0, x1, y0, y1)


def switch_expansions(field: Field, origin: Point, degree: int) -> Iterator[fmpq_mpoly]:
    """As `expansion`, of every branch and of its switches."""
    for branch in Branches(field).all:
        X, Y, *switches = branch.rows
        for pair in (X, Y), *((s, s) for s in switches):
            yield from expansion(_field(*pair, branch.steps), origin, degree)


def along_switch(field: Field, origin: Point, direction: Point) -> bool:
    """Whether a ray starts out along a switch."""
    near = np.array(origin, float) + 2.0**-10 * np.array(direction, float)
    for branch in Branches(field).all if field.piecewise else ():
        values, *_, errors = branch.at(near, 4)[:, 2:]
        if (abs(values) <= NOISE * errors + zeros.TINY).any():
            return True
    return False
