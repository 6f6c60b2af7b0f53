"""Where to split a box, and along which axis."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import sub

from flint import fmpz

from ..errors import CannotProve
from ..exact.bernstein import Box, Matrix, fraction, transposed

SIDES = ("left", "right", "bottom", "top")  # side k lies at box[k]
STREAK = 6  # splits in a row along one axis, before the other gets a turn


class PastLimit(CannotProve):
    """A curve was given up, so that it may be an oval all the same."""


def place(box: Box) -> str:
    x, y = (float(fraction(box[k] + box[k + 1]) / 2) for k in (0, 2))
    return f"({round(x, 12) + 0:.4g}, {round(y, 12) + 0:.4g})"


def steps(matrix: Matrix, axis: int) -> list[fmpz]:
    """Differences along an axis: the Bernstein coefficients of that derivative, scaled."""
    lines = transposed(matrix) if axis else matrix
    return [step for a, b in pairwise(lines) for step in map(sub, b, a)]


def longer_axis(matrices: Sequence[Matrix], streak: int) -> int:
    """The axis along which the polynomials vary more, so that thin shapes get thin boxes."""
    if len(matrices) == 1 and 1 in (len(matrices[0]), len(matrices[0][0])):
        return int(len(matrices[0]) == 1)  # the other axis could never help
    if abs(streak) >= STREAK:
        return int(streak > 0)
    spread = [0, 0]
    for matrix in matrices:
        size = max(max(map(max, matrix)), -min(map(min, matrix))) or 1
        for axis, count in enumerate((len(matrix), len(matrix[0]))):
            largest = max(map(abs, steps(matrix, axis)), default=0)
            spread[axis] += int(1024 * largest * (count - 1) // size)
    return int(spread[1] > spread[0])


def next_streak(streak: int, axis: int) -> int:
    return min(streak, 0) - 1 if axis else max(streak, 0) + 1


def positions(lo: int, hi: int, extra_bits: tuple[int, int] = (6, 10)) -> Iterator[int]:
    """Short positions near the middle; odd ones, to stay off axes of symmetry."""
    for extra in extra_bits:
        shift = (hi - lo).bit_length() - extra
        if shift >= 0:
            middle = (lo + hi >> shift + 1) | 1
            for k in range(1 << extra - 3):
                yield middle + (k + 1) // 2 * (-2 if k % 2 else 2) << shift


def halves(box: Box, axis: int, at: int) -> tuple[Box, Box]:
    x0, x1, y0, y1 = box
    return ((x0, x1, y0, at), (x0, x1, at, y1)) if axis else ((x0, at, y0, y1), (at, x1, y0, y1))
