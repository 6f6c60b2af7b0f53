"""Crossings and tubes of the arcs of one oval, on a grid of integers."""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeVar

from flint import fmpz

from checker.limits import ROUNDED_LENGTH

from ...exact.bernstein import FINE, Box, bits_of
from ...exact.chebyshev import Series, combination, series
from .cell import Cell
from .crossing import GridTooCoarse

T = TypeVar("T", int, fmpz)


class Frame(NamedTuple):
    """An arc's box, with x and y swapped if need be so that the arc is a graph over x."""

    swapped: bool
    box: Box
    crossings: list[tuple[int, int, int]]  # side, lo, hi; not swapped
    s: int
    t: int
    strips: int
    rising: bool  # whether the level function grows with y
    inside_below: bool
    left_inside: bool
    right_inside: bool

    def in_plane(self, box: Box, bits: int) -> Box:
        """A box of the frame and its grid, on the fine grid and with x and y in their places."""
        x0, x1, y0, y1 = (c << FINE - bits for c in box)
        return (y0, y1, x0, x1) if self.swapped else (x0, x1, y0, y1)


class CentreLine:
    """With a `precision`, its products are rounded exactly as the checker will round them."""

    def __init__(self, frame: Frame, centre: list[int], precision: int | None = None) -> None:
        self.frame, self.centre, self.precision = frame, centre, precision
        self.bits = (0, 0) if precision is None else sizes(frame, centre)
        self._x = series([frame.s + frame.t, frame.t - frame.s], 2 << self.bits[0])
        self._p = series(centre, 1 << self.bits[1])
        self._products = {(0, 0): series([1]), (1, 0): self._x, (0, 1): self._p}

    def hull(self, half_width: int) -> Box:
        reach = sum(map(abs, self.centre[1:])) + half_width
        return self.frame.s, self.frame.t, self.centre[0] - reach, self.centre[0] + reach

    def middle(self) -> int:
        return sum(self.centre[::4]) - sum(self.centre[2::4])

    def anchored(self, half_width: int) -> bool:
        """Whether the middle of the tube is in the box."""
        return self.frame.box[2] + half_width <= self.middle() <= self.frame.box[3] - half_width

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

    def along(self, rows: list[list[int]], denominator: int) -> Series:
        return combination(self.terms(rows), denominator)

    def rounding(self) -> dict[str, tuple[int, int]]:
        """The tube's key for it. Call this last: the length is that of the longest product."""
        if self.precision is None:
            return {}
        return {"rounding": (1 + max(s.degree for s in self._products.values()), self.precision)}


def sizes(frame: Frame, centre: list[int]) -> tuple[int, int]:
    """The bits of x and of y along a centre line."""
    return max(-frame.s, frame.t).bit_length(), sum(map(abs, centre)).bit_length()


class Curve(ABC):
    """The arcs of an oval on the grid 2**-bits."""

    def __init__(self, positive_inside: bool, bits: int) -> None:
        self.bits, self._positive_inside = bits, positive_inside
        self._crossings: defaultdict[tuple[int, int], list[tuple[int, int]]] = defaultdict(list)

    @abstractmethod
    def enclose(self, axis: int, at: int, lo: int, hi: int) -> tuple[int, int]:
        """Grid points on either side of the one zero between lo and hi, where that axis is `at`."""

    @abstractmethod
    def fit(self, frame: Frame, count: int) -> list[int]:
        """Propose `count` Chebyshev coefficients of the arc."""

    @abstractmethod
    def precision(self, frame: Frame, centre: list[int], half_width: int) -> int:
        """The bits to which the products must be right to tell the walls from the centre line."""

    @abstractmethod
    def half_widths(self, line: CentreLine, least: int, most: int) -> Iterator[int]:
        """Some that the checker will accept, up to `most`, narrowest first. `least` is a hint."""

    def loss(self, order: int) -> int:
        """About how many times wider than the error of its centre line a tube must be."""
        return 1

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
            found = self.enclose(axis, box[side], lo, hi)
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
        rising, left = cell.rising(), (cell.matrix[0][0] > 0) == self._positive_inside
        right = left != ((0 if cell.over else 2) in cell.crossed)
        box = (box[2], box[3], box[0], box[1]) if cell.over else box
        below = rising != self._positive_inside
        strips = a - s + t - b
        return Frame(bool(cell.over), box, crossings, s, t, strips, rising, below, left, right)
