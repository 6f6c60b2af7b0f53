"""The orbit follower: Taylor steps along a field.

A step is a pair of polynomials x(τ), y(τ) for τ from 0 to 1, constant term first.
"""

from math import hypot, inf, isfinite
from typing import NamedTuple

import numpy as np

from .compiled import EPS, Flags, Floats, Indices, lean
from .tables import Functions, Tables, fill, fill_errors, fill_node

ORDER = 20
RETURNED, ESCAPED, STALLED, UNFINISHED = range(4)
STALL = 1e-14  # a step this much shorter than the orbit so far has met an equilibrium
FLOOR = 1e-6  # a coordinate this far below its largest value need not keep all its digits
DEFECT = 200 * EPS  # a term of size EPS past the order changes the slope by over 20 EPS
SLICES = 6  # of a step, in each of which a coordinate is taken to turn at most once


class Stop(NamedTuple):
    """The orbit returns when it crosses the line through its start along (ux, uy) as it did then.

    Its offset along the line must be in (lo, hi), or within `closeness` times the orbit's size.
    """

    ux: float
    uy: float
    lo: float
    hi: float
    closeness: float
    x0: float  # outside this rectangle it has escaped
    x1: float
    y0: float
    y1: float


class Track(NamedTuple):
    """Room for the steps, and for each its duration and its `slip`.

    The slip is the rounding error across the orbit times the speed: an error of H, over |mu|.
    """

    steps: Floats  # (room, 2, ORDER + 1)
    durations: Floats
    slips: Floats


@lean
def value_at(c: Floats, t: float) -> float:
    total = 0.0
    for k in range(len(c) - 1, -1, -1):
        total = total * t + c[k]
    return total


@lean
def _slope_at(c: Floats, t: float) -> float:
    total = 0.0
    for k in range(len(c) - 1, 0, -1):
        total = total * t + k * c[k]
    return total


@lean
def swing(c: Floats) -> float:
    """A bound of the distance from the constant term."""
    total = 0.0
    for k in range(1, len(c)):
        total += abs(c[k])
    return total


@lean
def passages(c: Floats, end: float, level: float, found: Floats) -> int:
    """Store each τ at which c passes `level`, negated if it falls, and return their number.

    `end` stands for c(1), so that neighbouring steps agree on which side their joint lies.
    """
    count, a, below = 0, 0.0, c[0] < level
    for k in range(2 * SLICES):
        b = (k // 2 + 1) / SLICES
        if k % 2 == 0:  # go only as far as the turning point, if there is one
            falling, lo = _slope_at(c, a) < 0, a
            if falling == (_slope_at(c, b) < 0):
                continue
            for _ in range(30):
                middle = (lo + b) / 2
                lo, b = (middle, b) if (_slope_at(c, middle) < 0) == falling else (lo, middle)
        if below != ((end if b == 1 else value_at(c, b)) < level):
            lo, hi = a, b
            for _ in range(54):
                middle = (lo + hi) / 2
                lo, hi = (middle, hi) if (value_at(c, middle) < level) == below else (lo, middle)
            found[count] = hi if below else -hi
            count, below = count + 1, not below
        a = b
    return count


@lean
def _jet(
    operands: Indices, rows: Floats, functions: Functions | None, unit: float, series: Floats
) -> None:
    """The Taylor series of every node, from the first terms of x and y, with time in that unit."""
    for k in range(ORDER):
        u = v = 0.0
        for m in range(len(series)):  # in one loop, so that the sums overlap with the products
            if m > 2:
                fill_node(operands, functions, series, m, k)
            u += rows[0, m] * series[m, k]
            v += rows[1, m] * series[m, k]
        series[1, k + 1], series[2, k + 1] = u * unit / (k + 1), v * unit / (k + 1)


@lean
def _length(series: Floats, floor_x: float, floor_y: float) -> float:
    """The step, in the jet's unit, at which its last two terms are lost in rounding."""
    guess = length = 0.0
    for _ in range(3):
        before = last = 0.0  # the last two terms, relative to their coordinate
        for axis in range(1, 3):
            change = (
                abs(series[axis, 1]) + (abs(series[axis, 2]) + abs(series[axis, 3]) * guess) * guess
            )
            size = (floor_x if axis == 1 else floor_y) + abs(series[axis, 0]) + change * guess
            size = size if size > 0 else abs(series[3 - axis, 0]) + abs(series[3 - axis, 1])
            if not isfinite(series[axis, ORDER - 1] + series[axis, ORDER]):
                return 0.0
            before = max(before, abs(series[axis, ORDER - 1]) / size)
            last = max(last, abs(series[axis, ORDER]) / size)
        length = min((EPS / before) ** (1 / (ORDER - 1)), (EPS / last) ** (1 / ORDER))
        if length < 4 * guess:
            break
        guess = min(length, 1e6)
    return length


@lean
def shorten(step: Floats, share: float) -> None:
    power = 1.0
    for k in range(ORDER + 1):
        step[0, k] *= power
        step[1, k] *= power
        power *= share


@lean
def _excess(rows: Floats, step: Floats, unit: float, ends: Floats) -> float:
    """By how many times what is allowed the step's slope at its end differs from the field.

    The last terms of a sparse series may vanish where later ones are large. This sees them all.
    `ends` has the value of each node there, and its rounding error over EPS.
    """
    size_x, size_y = ends[1, 1], ends[2, 1]
    u = v = error_u = error_v = 0.0
    for m in range(len(ends)):
        p, q = rows[0, m], rows[1, m]
        u, error_u = u + p * ends[m, 0], error_u + abs(p) * ends[m, 1]
        v, error_v = v + q * ends[m, 0], error_v + abs(q) * ends[m, 1]
    # A coordinate that is 0 so far has no digits of its own to keep.
    along_x = abs(_slope_at(step[0], 1.0) - unit * u) / ((size_x or size_y) + unit * error_u)
    along_y = abs(_slope_at(step[1], 1.0) - unit * v) / ((size_y or size_x) + unit * error_v)
    return float(along_x + along_y) / DEFECT


def follow(field: Tables, x0: float, y0: float, stop: Stop, track: Track) -> tuple[int, int, float]:
    """Fill the track. Return how it ended, its number of steps, and the offset if it returned."""
    count = len(field.operands)
    room = np.zeros((count, ORDER + 1)), np.ones((count, 2)), np.empty((2, ORDER + 1))
    return _follow(*field, x0, y0, stop, track, *room)


@lean
def _follow(
    operands: Indices,
    rows: Floats,
    functions: Functions | None,
    x0: float,
    y0: float,
    stop: Stop,
    track: Track,
    series: Floats,
    ends: Floats,
    spare: Floats,
) -> tuple[int, int, float]:
    series[0, 0], across, found = 1.0, spare[0], spare[1]
    x, y = series[1, 0], series[2, 0] = x0, y0
    extent = floor_x = floor_y = 0.0
    _jet(operands, rows, functions, 1.0, series)
    u, v = series[1, 1], series[2, 1]
    speed = hypot(u, v)
    if not 0 < speed < inf:
        return STALLED, 0, 0.0
    ux, uy = (stop.ux, stop.uy) if stop.ux != 0 or stop.uy != 0 else (v / speed, -u / speed)
    nx, ny = (-uy, ux) if v * ux > u * uy else (uy, -ux)
    unit, side = (hypot(x, y) if x != 0 or y != 0 else 1.0) / speed, 0.0
    for count in range(len(track.steps)):
        floor_x, floor_y = max(floor_x, FLOOR * abs(x)), max(floor_y, FLOOR * abs(y))
        length = 0.0
        for _ in range(40):  # the unit of time keeps the series within the range of floats
            _jet(operands, rows, functions, unit, series)
            length = min(_length(series, floor_x, floor_y), 1e6)
            if length > 1e-6:
                break
            unit *= 1e-6
        step = track.steps[count]
        for k in range(ORDER + 1):
            step[0, k], step[1, k] = series[1, k], series[2, k]
        share, length, dx, dy = length, 1.0, 0.0, 0.0
        for attempt in range(100):
            shorten(step, share)
            unit, length, dx, dy = unit * share, length * share, swing(step[0]), swing(step[1])
            ends[1, 0], ends[1, 1] = value_at(step[0], 1.0), floor_x + abs(x) + dx
            ends[2, 0], ends[2, 1] = value_at(step[1], 1.0), floor_y + abs(y) + dy
            fill(operands, functions, ends, 0)
            fill_errors(operands, functions, ends)
            excess = _excess(rows, step, unit, ends)
            if excess <= 1:
                break
            # If it is no number, the step has left the domain by a little, or the floats by far.
            share = 0.9 * excess ** (-1 / ORDER) if excess < inf else 0.5 if attempt < 4 else 1e-3
        terms_x = terms_y = 0.0
        for m in range(len(series)):
            size = abs(series[m, 0]) + abs(series[m, 1]) * length
            if functions is not None:  # their arguments have errors of their own
                size = max(size, ends[m, 1])
            terms_x += abs(rows[0, m]) * size
            terms_y += abs(rows[1, m]) * size
        error_x, error_y = abs(x) + dx + unit * terms_x, abs(y) + dy + unit * terms_y
        track.slips[count] = EPS * (error_x * dy + error_y * dx) / unit
        track.durations[count] = unit
        if not dx + dy > STALL * extent or (dx < 16 * EPS * error_x and dy < 16 * EPS * error_y):
            return STALLED, count, 0.0
        x, y = series[1, 0], series[2, 0] = ends[1, 0], ends[2, 0]
        extent = max(extent, abs(x - x0) + abs(y - y0))
        for k in range(ORDER + 1):
            across[k] = nx * step[0, k] + ny * step[1, k]
        across[0], side = side, nx * (x - x0) + ny * (y - y0)
        if abs(across[0]) <= 2 * swing(across):
            for k in range(passages(across, side, 0.0, found)):
                t = found[k]
                offset = ux * (value_at(step[0], t) - x0) + uy * (value_at(step[1], t) - y0)
                if t > 0 and (stop.lo < offset < stop.hi or abs(offset) <= stop.closeness * extent):
                    shorten(step, t)
                    track.durations[count] *= t
                    return RETURNED, count + 1, offset
        if not (stop.x0 < x < stop.x1 and stop.y0 < y < stop.y1):
            return ESCAPED, count + 1, 0.0
    return UNFINISHED, len(track.steps), 0.0


def enclosed(steps: Floats, points: Floats) -> Flags:
    """Whether a closed orbit goes round each point, by its crossings of the ray to the right."""
    inside = np.zeros(len(points), np.bool_)
    _enclose(steps, points, inside, np.empty(2 * SLICES))
    return inside


@lean
def _enclose(steps: Floats, points: Floats, inside: Flags, found: Floats) -> None:
    for k in range(len(steps)):
        xs, ys, end = steps[k, 0], steps[k, 1], steps[(k + 1) % len(steps), 1, 0]
        dx, dy = swing(xs), swing(ys)
        for m in range(len(points)):
            px, py = points[m, 0], points[m, 1]
            if abs(xs[0] - px) > dx:
                inside[m] ^= xs[0] > px and (ys[0] < py) != (end < py)
            elif abs(ys[0] - py) <= 2 * dy:
                for n in range(passages(ys, end, py, found)):
                    inside[m] ^= value_at(xs, abs(found[n])) > px
