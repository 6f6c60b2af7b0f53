"""The checker's exact tests of one graph: Lemmas B1 and B3 of docs/soundness-barriers.md."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from flint import fmpq_mpoly, fmpz

from ....exact.bernstein import Box, Dense
from ....exact.chebyshev import Series, combination, derivative, series, sign_of
from ..field import Field

SIDES = ("left", "right", "bottom", "top")
Vertex = tuple[int, int]


class Fitted(NamedTuple):
    """An `on` leaf, and the bounds of its graph."""

    leaf: dict[str, Any]
    bounds: Box

    def swept(self) -> Fraction:
        """The integral of x dy."""
        return Fraction(*series(self.leaf["x"]).times(derivative(self.leaf["y"])).integral())


def _sign(s: Series) -> int:
    return sign_of([(fmpz(1), s)])


def _crossing(box: Box, vertex: Vertex) -> tuple[str, int]:
    k = next(k for k in range(4) if box[k] == vertex[k // 2])
    return SIDES[k], vertex[1 - k // 2]


def in_box(box: Box, xs: list[int], ys: list[int]) -> Fitted | None:
    """For Chebyshev series that end on the box's sides. None unless they are a graph within it."""
    first, last = (
        (sum(xs[::2]) + t * sum(xs[1::2]), sum(ys[::2]) + t * sum(ys[1::2])) for t in (-1, 1)
    )
    monotone = [_sign(derivative(c)) != 0 for c in (xs, ys)]
    bounds: list[int] = []
    for k, c in enumerate((xs, ys)):
        swing = sum(map(abs, c[1:]))
        if monotone[k]:
            bounds += sorted((first[k], last[k]))
        elif box[2 * k] < c[0] - swing and c[0] + swing < box[2 * k + 1]:
            bounds += c[0] - swing, c[0] + swing
    if len(bounds) < 4 or not any(monotone):
        return None
    crossings = [_crossing(box, end) for end in (first, last)]
    leaf = {"label": "on", "over": "xy"[monotone.index(True)], "crossings": crossings}
    x0, x1, y0, y1 = bounds
    return Fitted({**leaf, "x": xs, "y": ys}, (x0, x1, y0, y1))


class OnGraphs:
    """Polynomials, for graphs on the grid of `bits`."""

    def __init__(self, polynomials: Iterable[fmpq_mpoly], bits: int) -> None:
        self._tables = [Dense(p).on_grid(bits, True) for p in polynomials]

    def values(self, xs: list[int], ys: list[int]) -> Iterator[Series]:
        x, y, powers = series(xs), series(ys), [series([1])]
        while len(powers) < max(len(columns[0]) for columns, _ in self._tables):
            powers.append(powers[-1].times(x))
        for columns, denominator in self._tables:
            total = series([0])
            for column in reversed(columns):
                total = combination([(1, total.times(y)), *zip(column, powers)])
            yield Series(total.poly, total.degree, total.denominator * denominator)


class Flux:
    """Of (X, Y), through graphs on the grid of `bits`."""

    def __init__(self, field: Field, bits: int) -> None:
        self._field = OnGraphs((field.X, field.Y), bits)

    def sign(self, xs: list[int], ys: list[int]) -> int:
        """1 if it is towards the graph's right throughout, -1 if to its left, and otherwise 0."""
        X, Y = self._field.values(xs, ys)
        return _sign(combination([(1, X.times(derivative(ys))), (-1, Y.times(derivative(xs)))]))
