"""The critical cover of a region, and the eliminants that bound every zero of the field."""

from collections.abc import Sequence
from fractions import Fraction
from functools import cache, lru_cache
from math import ceil, floor, log2
from typing import Any, NamedTuple

import numpy as np
from flint import fmpq_mpoly

from checker import limits
from checker.arithmetic.bernstein import Box
from checker.concrete.plane import algebra, rules
from checker.concrete.plane.certificate import Isolated
from checker.concrete.plane.statement import Region

from ...exact.field import ONE, terms
from ...exact.plane import CTX, Enclosure, Point
from ...flow.compiled import Floats
from ...topology.splitting import STREAK, halves, next_streak
from ...wire.encoding import polynomial
from ..regular import SHARES, directions
from ..text import point_text
from .dulac import fractions
from .nets import grid_bits
from .scene import Obstacle, Scene, cross, passed

LEAVES = 20_000
CLEARLY = 1.5
FINER = 2**16  # than the smallest known box: the least detail of a cover
DOUBLINGS = 400  # of a bound of the roots


def _lead(p: fmpq_mpoly, axis: int) -> fmpq_mpoly:
    n = p.degrees()[axis]
    return CTX.from_dict({powers: c for powers, c in terms(p).items() if powers[axis] == n})


def _cofactors(scene: Scene, axis: int) -> list[fmpq_mpoly]:
    """Those of X and Y in a combination without that variable, by Euclid's algorithm."""
    rows = [[scene.field.X, ONE, 0 * ONE], [scene.field.Y, 0 * ONE, ONE]]
    while max(p.total_degree() for row in rows for p in row[1:]) <= limits.DEGREE:
        scene.tick()
        low, high = sorted(rows, key=lambda row: (row[0].is_zero(), row[0].degrees()[axis]))
        if low[0].is_zero():
            raise Obstacle("every point is an equilibrium")
        if low[0].degrees()[axis] == 0:
            return low[1:]
        a, b = _lead(low[0], axis), _lead(high[0], axis)
        new = [p * (a / a.gcd(b)) - q * (b / a.gcd(b)) for p, q in zip(high, low)]
        common = new[1].gcd(new[2]) * new[0].leading_coefficient()
        rows = [low, [p / common for p in new]]
    raise Obstacle("the field's degree is too high for a bound of its equilibria", final=False)


class Eliminants(NamedTuple):
    entry: list[list[dict[str, Any]]]
    checked: list[Any]  # R and S, as the checker has them


@lru_cache(maxsize=1)
def eliminants(scene: Scene) -> Eliminants:
    """Of a polynomial field whose components have no common factor."""
    pairs = [_cofactors(scene, axis) for axis in (1, 0)]
    checked = algebra.eliminants(scene.checked, [list(map(fractions, pair)) for pair in pairs])
    return Eliminants([list(map(polynomial, pair)) for pair in pairs], checked)


def isolated(scene: Scene, point: Point, room: float) -> Region:
    """A box that holds no other zero."""
    for r in (Fraction(2) ** (floor(log2(room)) - k) for k in range(DOUBLINGS)):
        box = Region(*((z - r, z + r) for z in point))
        if algebra.isolated(eliminants(scene).checked, Isolated(point, box)):
            return box
    raise Obstacle(f"the equilibrium {point_text(point)} is too near another")


def _bound(scene: Scene, axis: int, way: int, start: Fraction, size: Fraction) -> Fraction:
    """A round value past the start, beyond which there is no zero."""
    step, eliminant = Fraction(2) ** floor(log2(size)), eliminants(scene).checked[axis]
    for k in range(DOUBLINGS):
        scene.tick()
        end: Fraction = (round(start / step) + way * 2**k) * step
        if algebra.no_root(eliminant, axis, (end, None) if way > 0 else (None, end)):
            return end
    raise Obstacle("the field has real or complex equilibria too far away", final=False)


def root(
    scene: Scene, region: Region, zeros: Sequence[Point], sizes: Sequence[Fraction]
) -> list[Enclosure]:
    """The sides of a rectangle that holds every zero in the region."""
    sides = []
    for axis, ((lo, hi), size) in enumerate(zip(region, sizes)):
        marks = [z for z in (lo, hi) if z is not None] + [zero[axis] for zero in zeros]
        lo = _bound(scene, axis, -1, min(marks), size) if lo is None else lo
        hi = _bound(scene, axis, 1, max(marks), size) if hi is None else hi
        sides.append((lo, hi))
    return sides


def _axis(V: Floats, streak: int, hopeful: bool) -> int:
    """That along which the samples vary clearly more, or else each in turn.

    If they are `hopeful`, only the exact test failed, and they tell less about the reason.
    """
    ranges = np.ptp(V, axis=(1, 2)) + np.finfo(float).tiny
    along_x, along_y = ((np.ptp(V, axis=k).max(1) / ranges).sum() for k in (1, 2))
    clear = max(along_x, along_y) > CLEARLY * min(along_x, along_y)
    if clear and abs(streak) < (STREAK // 2 if hopeful else STREAK):
        return int(along_y > along_x)
    return int(streak > 0)


def cover(
    scene: Scene,
    region: Region,
    sides: Sequence[Enclosure],
    known: Sequence[Any],
    near: Sequence[Point],
) -> dict[str, Any]:
    """Each `critical` leaf is outside the region, in a `known` box, or holds only saddles.

    The field is computed about whichever point is `near`. Raises `Obstacle`.
    """
    finest = min(hi - lo for box in (*known, sides) for lo, hi in box)
    bits, field = grid_bits(float(finest) / FINER), scene.checked
    (x0, x1), (y0, y1) = ((floor(lo * 2**bits), ceil(hi * 2**bits)) for lo, hi in sides)
    (X, Y, _), saddle = field.formulas, field.on_grid(rules.determinant(field), bits)
    component = cache(lambda p, q: field.on_grid(X * p + Y * q, bits))
    tree: list[Any] = []
    pending = [(Box(x0, x1, y0, y1), 0)]
    while pending:
        box, streak = pending.pop()
        (left, _), (bottom, _) = ranges = rules.ranges(box, bits)
        if region.misses(ranges) or any(each.holds(ranges) for each in known):
            tree.append({"label": "critical"})
            continue
        origin = min(near, key=lambda p: abs(p[0] - left) + abs(p[1] - bottom))
        parts = zip(ranges, origin, SHARES)
        points = np.array([float(lo - o) + float(hi - lo) * t for (lo, hi), o, t in parts])
        V = scene.velocity(origin, points)
        proposed = list(directions(V)) if np.isfinite(V).all() else []
        if direction := next((d for d in proposed if passed(component(*d).sign, box)), None):
            tree.append({"label": "regular", "direction": direction})
        elif (cross(*scene.jacobian(origin, points)) < 0).all() and passed(saddle.sign, box) == -1:
            tree.append({"label": "critical"})
        else:
            lo, hi = box[2 * (axis := _axis(V, streak, bool(proposed))) :][:2]
            if hi - lo < 4 or len(tree) > 2 * LEAVES:
                what = "0, or not defined," if scene.field.steps else "0"
                where = point_text((left, bottom), 4)
                raise Obstacle(f"the field seems to be {what} near {where}", final=False)
            tree.append(("xy"[axis], (lo + hi) // 2))
            for half in reversed(halves(box, axis, (lo + hi) // 2)):
                pending.append((Box(*half), next_streak(streak, axis)))
    return {"bits": bits, "root": (x0, x1, y0, y1), "tree": tree}
