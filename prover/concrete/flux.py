"""The exact test of the flux through an arc."""

from collections.abc import Iterable, Iterator

from flint import fmpq_mpoly, fmpz

from ..exact.bernstein import Dense
from ..exact.chebyshev import Series, combination, derivative, series, sign_of
from ..exact.field import Field


def strict_sign(s: Series) -> int:
    return sign_of([(fmpz(1), s)])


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
        return strict_sign(
            combination([(1, X.times(derivative(ys))), (-1, Y.times(derivative(xs)))])
        )
