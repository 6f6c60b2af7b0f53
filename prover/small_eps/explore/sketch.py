"""I on one oval in plain floats, where the compiled follower would take longer to load than to run.

Gauss's rule integrates along each arc of the oval's outline. What it cannot do is left to a cover.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache
from itertools import pairwise
from math import cos, pi, sin

from flint import arb, fmpq_mpoly

from ...errors import CannotProve
from ...exact.bernstein import fraction
from ...exact.plane import CTX, Point, exact
from ...exact.precision import precision
from ...problem.system import System
from ..cover.cell import Cell
from ..cover.outline import Outline, find_oval
from .zeros import Integral

NODES = 12, 18, 27, 40, 60, 90  # on each arc, in turn
BOXES = 400  # past this, no estimate is worth its time
ROUNDING = 1e-15  # of a term of the rule, relative
AIM = 1e-5  # the relative error at which to stop
SLACK = 1000  # a root finder needs three digits of a value, and asks for three more than it keeps

Row = list[float]  # a polynomial in one variable, with its highest power first


def _in_y(rows: list[Row], x: float) -> Row:
    found = []
    for row in rows:
        value = 0.0
        for c in row:
            value = value * x + c
        found.append(value)
    return found


def _at(rows: list[Row], x: float, y: float) -> float:
    value = 0.0
    for c in _in_y(rows, x):
        value = value * y + c
    return value


def _root(row: Row, t: float) -> float:
    """The only one between -1 and 1, by Newton's method from t, or else by bisection."""
    below, above = (-1.0, 1.0) if sum(row) > 0 else (1.0, -1.0)
    for _ in range(60):
        value = slope = 0.0
        for c in row:
            value, slope = value * t + c, slope * t + value
        below, above = (below, t) if value > 0 else (t, above)
        step = value / slope if slope else 2.0
        if abs(step) < 1e-9:
            return t - step
        t = t - step if (t - step - below) * (t - step - above) < 0 else (below + above) / 2
    raise ArithmeticError("no root")


def _rows(p: fmpq_mpoly) -> list[Row]:
    """For each power of y, from the highest, its coefficient as a polynomial in x."""
    rows: list[Row] = [[] for _ in range(p.degrees()[1] + 1)]
    for (i, j), c in zip(p.monoms(), p.coeffs()):
        i, j = int(i), int(j)
        rows[j] += [0.0] * (i + 1 - len(rows[j]))
        rows[j][i] = float(c)
    return [row[::-1] for row in reversed(rows)]


@cache
def _gauss(count: int) -> list[tuple[float, float]]:
    """Nodes and weights, crowded toward the ends, where an arc may be about to turn back."""
    with precision(64):
        pairs = (map(float, arb.legendre_p_root(count, k, weight=True)) for k in range(count))
        return [(sin(t * pi / 2), weight * cos(t * pi / 2) * pi / 2) for t, weight in pairs]


class _Arc:
    """A graph over the first axis, in coordinates that run from -1 to 1 across its box."""

    def __init__(self, system: System, outline: Outline, cell: Cell) -> None:
        x0, x1, y0, y1 = (exact(fraction(side)) for side in cell.box)
        u, v = CTX.gens()[:: -1 if cell.over else 1]
        local = (x0 + x1 + (x1 - x0) * u) / 2, (y0 + y1 + (y1 - y0) * v) / 2
        # Counterclockwise, the inside is on the left. The form is top/bottom along the first axis.
        inside_below = cell.rising() != outline.positive_inside
        stride = (y1 - y0 if cell.over else x0 - x1) / (2 if inside_below else -2)
        top = system.U * (system.f * system.Y - system.g * system.X) * stride
        bottom = system.V * (system.Y if cell.over else system.X)
        curve = (system.P - system.Q * exact(outline.level)).compose(*local)
        self._curve = _rows(curve)
        self._top, self._bottom = (_rows(p.compose(*local)) for p in (top, bottom))
        self._ends = sorted(
            way if side // 2 == cell.over else _root(_rows(curve.subs({"y": way}))[0], 0.0)
            for side in cell.crossed
            for way in [side % 2 * 2 - 1]
        )

    def _terms(self, count: int) -> Iterator[float]:
        (s, t), y = self._ends, 0.0
        for node, weight in _gauss(count):
            x = (s + t + (t - s) * node) / 2
            y = _root(_in_y(self._curve, x), y)
            yield weight * (t - s) / 2 * _at(self._top, x, y) / _at(self._bottom, x, y)

    def estimates(self) -> Iterator[tuple[float, float]]:
        """Better and better values of its part of I, each with about its error."""
        for before, after in pairwise([*self._terms(count)] for count in NODES):
            # The change is the error of the rule before, and this one has a quarter more digits.
            change, size = abs(sum(after) - sum(before)), sum(map(abs, after))
            yield sum(after), (change and change * (change / size) ** (1 / 4)) + ROUNDING * size


def _sketch(system: System, outline: Outline, error: float) -> tuple[float, float]:
    """The same of I, once improving on the worst arc has done enough, or all that it can."""
    arcs = [_Arc(system, outline, cell).estimates() for cell in outline.arcs()]
    parts = {arc: next(arc) for arc in arcs}
    while True:
        value, blur = map(sum, zip(*parts.values()))
        worst = max(parts, key=lambda arc: parts[arc][1])
        if blur < max(abs(value) * AIM, error * SLACK) or not (better := next(worst, None)):
            return value, blur
        parts[worst] = better


def by_sketches(system: System, around: Sequence[Point], exactly: Integral) -> Integral:
    """Ask `exactly` where floats fail, or are too coarse for a root finder."""

    def integral(level: Fraction, error: Fraction) -> Fraction:
        with suppress(ArithmeticError, ValueError, CannotProve):  # a ValueError from a nan
            outline = find_oval(system, level, around, BOXES)
            value, blur = map(Fraction, _sketch(system, outline, float(error)))
            if 0 < blur < max(abs(value) / SLACK, error * SLACK):
                return value if abs(value) > blur else Fraction(0)
        return exactly(level, error)

    return exactly if system.darboux else integral
