"""The exact test of the flux through an arc that is given by Chebyshev series."""

from collections.abc import Iterable, Iterator

from flint import arb, fmpq_mpoly, fmpz

from checker.concrete.graph import Graph

from ..exact.bernstein import Dense
from ..exact.chebyshev import Series, combination, derivative, nodes, series, sign_of
from ..exact.field import Field
from ..exact.precision import precision
from ..flow.balls import Balls
from ..flow.precise import integer
from ..flow.program import Program
from .referee import LEAST_PRECISION, Referee

NODES = 12  # at which the flux of a field with steps is first sampled, beyond a graph's own
MARGIN = 0.9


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
    """Of (X, Y), through graphs on the grid of `bits`. With steps, `models` is their precision."""

    def __init__(self, field: Field, bits: int, models: int = LEAST_PRECISION) -> None:
        self._field, self._bits, self._precision = field, bits, models + 32
        if field.steps:
            with precision(self._precision):
                self._balls = Balls(Program((field.X, field.Y), field.steps, 0))
            self._referee = Referee(field, models)
        else:
            self._polynomials = OnGraphs((field.X, field.Y), bits)

    def _promising(self, xs: list[int], ys: list[int]) -> bool:
        """Whether the flux's interpolant passes the checker's test, with a margin."""
        grid = nodes(max(len(xs), len(ys)) // 4 * 4 + NODES, self._precision)
        with precision(grid.precision):
            x, y, dx, dy = (
                [arb(z) / (s.denominator << grid.precision + self._bits) for z in grid.values(s)]
                for s in (series(xs), series(ys), derivative(xs), derivative(ys))
            )
            field = (self._balls.results(*point) for point in zip(x, y))
            values = [X * v - Y * u for (X, Y), u, v in zip(field, dx, dy)]
            if not all(z.is_finite() and z * values[0] > 0 for z in values):
                return False
            first, *rest = grid.interpolate([integer(z / values[0] * 2**40) for z in values])
        return MARGIN * first > sum(map(abs, rest))

    def sign(self, xs: list[int], ys: list[int]) -> int:
        """1 if it is towards the graph's right throughout, -1 if to its left, and otherwise 0."""
        if self._field.steps:
            graph, referee = Graph(xs, ys, self._bits), self._referee
            worth = self._promising(xs, ys) or referee.meets_switch(graph)
            return referee.flux(graph) if worth else 0
        X, Y = self._polynomials.values(xs, ys)
        dx, dy = derivative(xs), derivative(ys)
        return strict_sign(combination([(1, X.times(dy)), (-1, Y.times(dx))]))
