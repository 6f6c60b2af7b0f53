"""The nodes of a split tree."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import comb

from flint import fmpz, fmpz_poly

from ...exact.bernstein import Box, Matrix
from ...topology.splitting import PastLimit, halves, next_streak, place, positions


def variations(coefficients: Sequence[fmpz]) -> int:
    return sum([a != b for a, b in pairwise([c > 0 for c in coefficients if c])])


def side(matrix: Matrix, k: int) -> list[fmpz]:
    return matrix[-k] if k < 2 else [row[2 - k] for row in matrix]


def tangent(edge: Sequence[fmpz]) -> bool:
    """Whether the curve may touch a side without crossing it, which no splitting resolves."""
    if variations(edge) < 2:
        return False
    p = fmpz_poly([c * comb(len(edge) - 1, k) for k, c in enumerate(edge)])
    return p.gcd(p.derivative()).degree() > 0


class Cell(ABC):
    """A box with a matrix whose corners have the signs of the level function there, none zero."""

    __slots__ = ("at", "axis", "box", "crossed", "inside", "matrix", "over", "parts", "streak")
    extra_bits = 6, 10  # of the position of a cut

    def __init__(self, box: Box, matrix: Matrix, streak: int) -> None:
        self.box, self.streak, self.matrix = box, streak, matrix
        self.parts: tuple[Cell, ...] = ()
        self.axis = self.at = self.over = 0
        self.crossed: list[int] = []  # the two sides that a proved arc crosses
        self.inside = False  # of the lower left corner; set by `label`

    @abstractmethod
    def part(self, box: Box, streak: int) -> "Cell":
        """Another cell of the same level set."""

    @abstractmethod
    def find_arc(self) -> bool:
        """Prove that the box holds one arc, and set `over` and `crossed`."""

    @abstractmethod
    def is_empty(self) -> bool:
        """Prove that the level set misses the box."""

    @abstractmethod
    def rising(self) -> bool:
        """Whether the level function grows across the arc, along the axis that is not `over`."""

    @abstractmethod
    def best_axis(self) -> int:
        """Along which to split, once `find_arc` has failed."""

    def split(self, axis: int, span: tuple[int, int] | None = None) -> None:
        streak, (lo, hi) = next_streak(self.streak, axis), span or self.box[2 * axis : 2 * axis + 2]
        for tried, at in enumerate(positions(lo, hi, self.extra_bits)):
            low, high = halves(self.box, axis, at)
            first = self.part(low, streak)
            cut = side(first.matrix, 2 * axis + 1)
            # A repeated factor makes every cut look tangent, so that test is given up in the end.
            if cut[0] and cut[-1] and (tried > 3 or not tangent(cut)):
                self.axis, self.at, self.crossed = axis, at, []
                self.parts = (first, self.part(high, streak))
                return
        raise PastLimit(f"the boxes near {place(self.box)} are past the limit of resolution")

    def walk(self) -> Iterator["Cell"]:
        """The subtree in preorder."""
        pending = [self]
        while pending:
            cell = pending.pop()
            yield cell
            pending += cell.parts[::-1]


def label(root: Cell) -> None:
    """Set `inside` on each leaf: it changes along a side exactly if the oval crosses it."""
    inside = {(root.box[0], root.box[2]): False}
    for cell in root.walk():
        if not cell.parts:
            x0, x1, y0, y1 = cell.box
            cell.inside = inside[x0, y0]
            inside[x1, y0] = cell.inside != (2 in cell.crossed)
            inside[x0, y1] = cell.inside != (0 in cell.crossed)
