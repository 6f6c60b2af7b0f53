"""Evenly spaced orbits of a field with arrows on them, and the field's poles.

Each is found once and then mirrored, so the portrait of a symmetric field is symmetric.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ..exact.field import Field
from ..flow.compiled import Floats
from ..flow.orbit import Flow, Rectangle
from .canvas import GREY, VIOLET
from .field import IDENTITY, DrawnField, FieldMirror
from .switch_lines import draw_switches

CELLS = 44  # across the window; a cell holds one flow line
DOTS = 10  # of a line, for each cell's width
STEPS = 150  # each way from a start: more only creeps along a stiff orbit
GRID = 300  # for the poles


def _middle_and_half(window: Rectangle) -> tuple[Floats, Floats]:
    lo, hi = np.array(window).reshape(2, 2).T
    return (lo + hi) / 2, (hi - lo) / 2


def _in_square(field: Field, middle: Floats, half: Floats) -> DrawnField:
    """With the window as [-1, 1]², exactly, so that floats serve however small it is."""
    a, b, w, h = map(Fraction, (*middle, *half))
    square = field.about((a, b), (w, h))
    speed = max(map(abs, [*square.X.coeffs(), *square.Y.coeffs()]), default=1)
    return DrawnField(replace(square, X=square.X / speed, Y=square.Y / speed))


def _cells(points: Floats) -> list[tuple[int, int]]:
    return list(map(tuple, np.floor((points + 1) * CELLS / 2).astype(int).tolist()))


def _free_part(path: Floats, taken: set[tuple[int, int]]) -> Floats:
    """The path until it leaves the square, or enters a cell that another line or itself has had."""
    lengths = np.concatenate([[0], np.hypot(*np.diff(path, axis=0).T).cumsum()]) * CELLS / 2
    even = np.arange(0, min(lengths[-1], 5 * CELLS), 1 / DOTS)
    path = np.column_stack([np.interp(even, lengths, column) for column in path.T])
    last: dict[tuple[int, int], int] = {}
    for k, cell in enumerate(_cells(path)):
        if min(cell) < 0 or max(cell) >= CELLS or cell in taken or k > last.get(cell, k) + 2 * DOTS:
            return path[:k]
        last[cell] = k
    return path


def _line(
    field: DrawnField, flow: Flow, cell: tuple[int, int], taken: set[tuple[int, int]]
) -> Floats:
    """Through the middle of a cell, in the direction of time."""
    start, line = (np.array(cell) + 0.5) / CELLS * 2 - 1, np.empty((0, 2))
    sense = field.sense(start)
    for time in (1, -1) if sense else ():
        directed = flow.rotated(time * sense * np.eye(2))
        orbit = directed.orbit(start, closeness=1e-3, within=(-1, 1, -1, 1), steps=STEPS)
        if len(orbit.track.steps) and np.isfinite(path := flow.path(orbit)).all():
            part = field.before_pole(_free_part(path, taken))
            line = np.concatenate([part[:0:-1], line] if time < 0 else [part])
            taken = taken.union(_cells(part)) - {cell}
    return line


def draw_flow(
    axes: Axes, field: Field, window: Rectangle, mirrors: Sequence[FieldMirror] = (IDENTITY,)
) -> None:
    middle, half = _middle_and_half(window)
    square = _in_square(field, middle, half)
    flow, lines = Flow.of(square.field), []
    taken: set[tuple[int, int]] = set()
    for i, j in sorted(product(range(CELLS), repeat=2), key=lambda c: (c[0] % 4 + c[1] % 4, c)):
        if (i, j) not in taken and len(line := _line(square, flow, (i, j), taken)) > 5 * DOTS:
            for mirror in mirrors:
                lines.append(mirror.image(middle + line * half))
                taken.update(_cells((lines[-1] - middle) / half))
    axes.add_collection(LineCollection(lines, colors=GREY, linewidths=0.5, zorder=0.5))
    arrow = {"arrowstyle": "-|>", "color": GREY, "lw": 0, "mutation_scale": 7}
    for line in lines:
        tail, head = map(tuple, line[len(line) // 2 :][:2])
        axes.annotate("", head, tail, arrowprops=arrow, zorder=0.5).set_in_layout(False)
    axes.plot([], [], c=GREY, lw=0.6, label="the flow (numerical)")


def draw_poles(axes: Axes, field: Field, window: Rectangle) -> None:
    """The curves on which a divisor vanishes, if any cross the window; and any switches."""
    if field.piecewise:
        return draw_switches(axes, field, window)
    middle, half = _middle_and_half(window)
    u, v = np.meshgrid(*[np.linspace(-1, 1, GRID)] * 2)
    x, y = middle[0] + u * half[0], middle[1] + v * half[1]
    factors = _in_square(field, middle, half).factors_at(u, v)
    seen = [z for z in factors if (z < 0).any() and (z > 0).any()]
    for values in seen:
        axes.contour(x, y, values, [0], colors=VIOLET, linewidths=1.2, linestyles=":")
    if seen:
        axes.plot([], [], c=VIOLET, lw=1.2, ls=":", label="poles of the field")
