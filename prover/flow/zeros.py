"""The zeros of a field with steps, by subdivision and Newton's method. Some may be missed."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb

from ..exact.algebraic import midpoint
from ..exact.decimals import shortest
from ..exact.field import Field
from ..exact.plane import Point
from ..exact.precision import precision
from .balls import Balls
from .compiled import EPS, Floats
from .orbit import Rectangle
from .program import Program
from .tables import evaluate

# Each variable has a scale of its own, so the first cells are an octave wide along each axis. The
# factor keeps their sides off round numbers.
LADDER = 1.0471 * 2.0 ** np.arange(-40, 30)
WIDEST = 1e9
PARTS = 96  # of a rectangle that was given, along each axis
HALVINGS = 6
CELLS = 1500  # that are halved at a time; there are more only where a function oscillates
ITERATIONS = 80  # enough for a multiple zero, where Newton's method is slow
NOISE = 64 * EPS  # times the estimate of a rounding error
SAME = 1e-9  # the share by which two sightings of a multiple zero may differ
TINY = 2.0**-60  # a coordinate below this is 0
# A periodic field has zeros without end. Of more than so many, only the nearest are kept.
MANY, NEAREST = 16, 9
MANY_WITHIN = 200  # the same in a bounded rectangle, which the user chose
SHRINKINGS = 4  # of the rectangle, at most
FEW = 3  # zeros that are kept of those that are not simple, which may fill a curve
BITS = 200


class Zero(NamedTuple):
    point: Point
    saddle: bool

    def is_near(self, pole: Point) -> bool:
        """Then it is only a limit of the field there."""
        distance = max(abs(a - b) for a, b in zip(self.point, pole))
        return distance < SAME * max(map(abs, pole)) + TINY


def _ticks(lo: float, hi: float, window: Sequence[float]) -> Floats:
    even = [np.linspace(a, b, PARTS) for a, b in ((lo, hi), window) if b - a < WIDEST]
    return np.unique(np.clip(np.concatenate([-LADDER, LADDER, [lo, hi], *even]), lo, hi))


def _crossed(program: Program, cells: Floats) -> Floats:
    """For each cell (x0, x1, y0, y1), how many of X and Y change sign among its corners."""
    values = program.values(cells[[0, 1, 0, 1]], cells[[2, 2, 3, 3]])
    return np.asarray(((values <= 0).any(1) & (values >= 0).any(1)).sum(0))


def _middles(cells: Floats) -> Floats:
    return (cells[::2] + cells[1::2]) / 2


def _starts(program: Program, xs: Floats, ys: Floats, anchor: Floats) -> Floats:
    """The middles of the cells that a nullcline crosses, and of smaller ones that both cross."""
    i, j = np.indices((len(xs) - 1, len(ys) - 1)).reshape(2, -1)
    cells, starts = np.array([xs[i], xs[i + 1], ys[j], ys[j + 1]]), []
    for level in range(HALVINGS + 1):
        cells = cells[:, np.argsort(abs(_middles(cells) - anchor).max(0), kind="stable")]
        crossed = _crossed(program, cells)
        if level in (0, HALVINGS // 2, HALVINGS):
            starts.append(_middles(cells[:, crossed > (level > 0)][:, :CELLS]))
        x0, x1, y0, y1 = cells = cells[:, crossed == 2][:, :CELLS]
        x, y = _middles(cells)
        cells = np.hstack([[*a, *b] for a in ((x0, x), (x, x1)) for b in ((y0, y), (y, y1))])
    return np.hstack(starts[::-1])


def _inverses(along_x: Floats, along_y: Floats) -> Floats:
    (a, c), (b, d) = along_x, along_y
    return np.asarray(np.array([[d, -b], [-c, a]]) / (a * d - b * c))


def _newton(program: Program, points: Floats) -> Floats:
    """Those that come to where the field is lost in its rounding errors."""
    found = []
    for _ in range(ITERATIONS):
        values, along_x, along_y, errors = evaluate(program.tables, points[0], points[1], 4)
        done = ((abs(values) <= NOISE * errors) & np.isfinite(errors)).all(0)
        found.append(points[:, done])
        points = points - (_inverses(along_x, along_y) * values).sum(1)
        points = points[:, ~done & (abs(points) < WIDEST).all(0)]
        points[abs(points) < TINY] = 0
    return np.hstack(found)


def _polished(program: Program, rough: Floats, inverse: Floats, error: Floats) -> Point:
    """Each step gains about the bits of a double, unless the zero is multiple."""
    with precision(BITS + 32):
        balls, (x, y) = Balls(program), map(arb, rough.tolist())
        for _ in range(BITS // 25):
            u, v = balls.results(x, y)
            x, y = ((z - a * u - b * v).mid() for z, (a, b) in zip((x, y), inverse.tolist()))
    if all(abs(z - a) <= e for z, a, e in zip((x, y), rough.tolist(), error.tolist())):
        centre, share = [midpoint(x), midpoint(y)], Fraction(2) ** (53 - BITS)
    else:
        centre, share = [*map(Fraction, rough)], Fraction(1)
    p, q = (shortest(z - r, z + r) for z, e in zip(centre, error) for r in [share * Fraction(e)])
    return p, q


def _distinct(program: Program, points: Floats, limit: int) -> list[Zero]:
    """The first so many."""
    _, along_x, along_y, noise = evaluate(program.tables, points[0], points[1], 4)
    inverses, ((a, c), (b, d)) = _inverses(along_x, along_y), (along_x, along_y)
    saddles = a * d - b * c < -SAME * (abs(a * d) + abs(b * c))
    errors, most = 4 * NOISE * (abs(inverses) * noise).sum(1), 1e-4 * abs(points).max(0) + SAME
    simple, errors = (errors < most).all(0), np.fmin(errors, most) + TINY
    found, left, loose = list[Zero](), np.ones_like(simple), 0
    while left.any() and len(found) < limit:
        k = left.argmax()
        point, error, loose = points[:, k], errors[:, k], loose + (not simple[k])
        found.append(Zero(_polished(program, point, inverses[..., k], error), bool(saddles[k])))
        left &= (abs(points.T - point) > 4 * error + SAME * abs(point)).any(1)
        left &= simple | (loose < FEW)
    return found


@np.errstate(all="ignore")
def search(
    field: Field, within: Rectangle, hints: Sequence[Point], window: Rectangle
) -> tuple[list[Zero], Rectangle]:
    """The zeros, and the part of `within` that they are taken from."""
    program, given = Program((field.X, field.Y), field.steps), np.array(hints, float).reshape(-1, 2)
    lo, hi = np.clip(within, -WIDEST, WIDEST).reshape(2, 2).T
    anchor = np.clip(given[0] if hints else 0, lo, hi)
    limit, kept = (MANY_WITHIN,) * 2 if np.isfinite(within).all() else (MANY, NEAREST)
    for left in reversed(range(SHRINKINGS)):
        xs, ys = (_ticks(lo[k], hi[k], window[2 * k : 2 * k + 2]) for k in (0, 1))
        points = _newton(program, np.hstack([given.T, _starts(program, xs, ys, anchor[:, None])])).T
        points = points[((lo <= points) & (points <= hi)).all(1)]
        found = _distinct(program, points[np.argsort(abs(points - anchor).max(1))].T, limit + 1)
        if len(found) <= limit or not left:
            break
        # Look again, on a finer grid, short of the first that is not kept.
        reach = 0.99 * abs(np.array(found[kept].point, float) - anchor).max()
        lo, hi = np.maximum(lo, anchor - reach), np.minimum(hi, anchor + reach)
    (x0, y0), (x1, y1) = lo.tolist(), hi.tolist()
    return found, (x0, x1, y0, y1)
