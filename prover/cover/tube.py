"""Crossings and tubes of the arcs of one oval, on a grid of integers."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple, TypeVar

from flint import fmpz, fmpz_poly

from ..exact.bernstein import FINE, Box, bits_of, transposed
from ..exact.chebyshev import Series, nodes, series, sign_of
from .cell import Cell
from .crossing import GridTooCoarse, interval_newton, newton, settled
from .limits import ROUNDED_LENGTH
from .outline import Outline

T = TypeVar("T", int, fmpz)


class Frame(NamedTuple):
    """An arc's box, with x and y swapped if need be so that the arc is a graph over x."""

    swapped: bool
    box: Box
    crossings: list[tuple[int, int, int]]  # side, lo, hi; not swapped
    s: int
    t: int
    strips: int
    rising: bool  # whether the level polynomial grows with y
    inside_below: bool
    left_inside: bool
    right_inside: bool


class CentreLine:
    """With a `precision`, its products are rounded exactly as the checker will round them."""

    def __init__(self, frame: Frame, centre: list[int], precision: int | None = None) -> None:
        self.frame, self.centre, self.precision = frame, centre, precision
        self.bits = (0, 0) if precision is None else _sizes(frame, centre)
        self._x = series([frame.s + frame.t, frame.t - frame.s], 2 << self.bits[0])
        self._p = series(centre, 1 << self.bits[1])
        self._products = {(0, 0): series([1]), (1, 0): self._x, (0, 1): self._p}

    def hull(self, half_width: int) -> Box:
        reach = sum(map(abs, self.centre[1:])) + half_width
        return self.frame.s, self.frame.t, self.centre[0] - reach, self.centre[0] + reach

    def _product(self, i: int, j: int) -> Series:
        if (i, j) not in self._products:
            if i:
                product = self._product(i - 1, j).times(self._x)
            else:
                part = j // 2 if self.precision is None else 1
                product = self._product(0, j - part).times(self._product(0, part))
            if self.precision is not None:
                product = product.rounded(ROUNDED_LENGTH, self.precision)
            self._products[i, j] = product
        return self._products[i, j]

    def term(self, c: T, i: int, j: int) -> tuple[T, Series]:
        """c x^i y^j along the curve, as a factor and a series."""
        return c << i * self.bits[0] + j * self.bits[1], self._product(i, j)

    def terms(self, rows: Sequence[Sequence[T]]) -> list[tuple[T, Series]]:
        """A polynomial along the curve, term by term."""
        return [self.term(c, i, j) for i, r in enumerate(rows) for j, c in enumerate(r) if c]

    def rounding(self) -> dict[str, tuple[int, int]]:
        """The tube's key for it. Call this last: the length is that of the longest product."""
        if self.precision is None:
            return {}
        return {"rounding": (1 + max(s.degree for s in self._products.values()), self.precision)}


def _sizes(frame: Frame, centre: list[int]) -> tuple[int, int]:
    """The bits of x and of y along a centre line."""
    return max(-frame.s, frame.t).bit_length(), sum(map(abs, centre)).bit_length()


def _by_dependence(columns: list[fmpz_poly]) -> tuple[list[fmpz_poly], fmpz_poly]:
    """The coefficients of y^j up to the last that depends on x, and the sum of the other terms."""
    count = max((j + 1 for j, c in enumerate(columns) if c.degree() > 0), default=1)
    return columns[:count], fmpz_poly([0] * count + [c[0] for c in columns[count:]])


class Curve:
    """The level polynomial of an oval on the grid 2**-bits."""

    def __init__(self, outline: Outline, bits: int) -> None:
        self.bits, self._positive_inside = bits, outline.positive_inside
        rows = outline.dense.on_grid(bits, False)[0]
        # Index 0: the coefficient of each power of x, a polynomial in y. Index 1: the reverse.
        self._rows = [[fmpz_poly(row) for row in table] for table in (rows, transposed(rows))]
        self._columns = [_by_dependence(columns) for columns in self._rows[::-1]]
        self._crossings: defaultdict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)

    def box(self, cell: Cell) -> Box:
        if bits_of(*cell.box) > self.bits:
            raise GridTooCoarse
        x0, x1, y0, y1 = [c >> FINE - self.bits for c in cell.box]
        return x0, x1, y0, y1

    def _crossing(self, box: Box, side: int) -> tuple[int, int, int]:
        """Neighbours must state the same enclosure, so each is found once."""
        axis = side // 2
        lo, hi = box[2 - 2 * axis : 4 - 2 * axis]
        known = self._crossings[axis, box[side]]
        found = next((c for c in known if lo <= c[0] and c[1] <= hi), None)
        if found is None:
            g = fmpz_poly([c(box[side]) for c in self._rows[1 - axis]])
            found = interval_newton(g, lo, hi)
            touches = any(a <= found[1] and found[0] <= b for a, b in known)
            if touches or found[0] < lo or hi < found[1]:
                raise GridTooCoarse
            known.append(found)
        return side, *found

    def frame(self, cell: Cell) -> Frame:
        box = self.box(cell)
        crossings = [self._crossing(box, side) for side in cell.crossed]
        ends = [(box[k], box[k]) if k // 2 == cell.over else (lo, hi) for k, lo, hi in crossings]
        (s, a), (b, t) = sorted(ends)
        if b - a < 256:
            raise GridTooCoarse
        corner = cell.matrix[0][0]
        rising = (cell.matrix[1][0] if cell.over else cell.matrix[0][1]) > corner
        left = (corner > 0) == self._positive_inside
        right = left != ((0 if cell.over else 2) in cell.crossed)
        box = (box[2], box[3], box[0], box[1]) if cell.over else box
        below = rising != self._positive_inside
        strips = a - s + t - b
        return Frame(bool(cell.over), box, crossings, s, t, strips, rising, below, left, right)

    def fit(self, frame: Frame, count: int) -> list[int]:
        """Propose `count` Chebyshev coefficients of the arc."""
        _, _, y0, y1 = frame.box
        (varying, constant), span = self._columns[frame.swapped], frame.t - frame.s
        grid = nodes(count, max(span, y1 - y0).bit_length())
        middle, shift = frame.s + frame.t << grid.precision, grid.precision + 1
        close = settled(y0, y1)
        values: list[fmpz] = []
        y, slope = fmpz((y0 + y1) // 2), constant.derivative()
        for point in grid.points:
            x = middle + span * point >> shift
            if len(varying) == 1:
                g = constant + varying[0](x)
            else:
                g = constant + fmpz_poly([c(x) for c in varying])
                slope = g.derivative()
            if len(values) > 4:  # the nodes are evenly spaced in angle
                y = 5 * (y - values[-4]) + 10 * (values[-3] - values[-2]) + values[-5]
            # Plain Newton steps nearly always do; this loop is where the prover's time goes.
            for _ in range(8):
                step = g(y) // (slope(y) or 1)
                y -= step
                if abs(step) < close:
                    break
            if abs(step) >= close or not y0 < y < y1:
                y = newton(g, y0, y1, frame.rising)
            values.append(y)
        centre = grid.interpolate([value - y0 for value in values])
        centre[0] += y0
        return centre

    def precision(self, frame: Frame, centre: list[int], half_width: int) -> int:
        """The bits to which the products must be right to tell the walls from the centre line."""
        (a, b), rows = _sizes(frame, centre), self._rows[frame.swapped]
        terms = (
            c.bit_length() + i * a + j * b
            for i, row in enumerate(rows)
            for j, c in enumerate(row.coeffs())
        )
        middle = (frame.s + frame.t) // 2
        across = fmpz_poly([c(middle) for c in self._rows[not frame.swapped]])
        slope = across.derivative()(centre[0]).bit_length()
        return max(max(terms) - slope, b) - half_width.bit_length()

    def holds(self, line: CentreLine, half_width: int) -> bool:
        """Conditions 1 and 2, and that the middle of the tube is in the box."""
        _, _, y0, y1 = line.frame.box
        middle = sum(line.centre[::4]) - sum(line.centre[2::4])
        if not y0 + half_width <= middle <= y1 - half_width:
            return False
        rows = self._rows[line.frame.swapped]
        upper, lower = (
            sign_of(line.terms([row(shift).coeffs() for row in rows]))
            for shift in (fmpz_poly([half_width, 1]), fmpz_poly([-half_width, 1]))
        )
        return upper * lower < 0
