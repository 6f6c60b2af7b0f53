"""Polynomials along a tube's centre line: exactly, or rounded as Lemma 11 allows."""

from collections.abc import Callable

from ...arithmetic.bernstein import Box, GridPolynomial
from ...arithmetic.chebyshev import Model, Series, combination
from .arc import Frame
from .certificate import Tube


class CentreLine:
    """The curve x = (s + t)/2 + τ(t - s)/2, y = p(τ), for τ from -1 to 1."""

    def __init__(self, frame: Frame, tube: Tube) -> None:
        self.p = Series(tube.centre)
        x, y = Model([frame.s + frame.t, frame.t - frame.s], 2), self.p.model()
        self.half_width = tube.half_width
        self._round: Callable[[Model], Model] = lambda model: model
        if rounding := tube.rounding:
            from .shortcuts import rounded

            self._round = lambda model: rounded(model, rounding)
        reach = y.swing() + tube.half_width
        self.hull = Box(frame.s, frame.t, tube.centre[0] - reach, tube.centre[0] + reach)
        # Rounding is of x/2**a and y/2**b, which are below 1, so that its errors do not grow.
        a, b = (int(z.norm()).bit_length() if tube.rounding else 0 for z in (x, y))
        self._bits = a, b
        self._factors = x._replace(denominator=2 << a), y._replace(denominator=1 << b)
        # The walls and the moments all need these products.
        self._products = {(0, 0): Model([1]), (1, 0): self._factors[0], (0, 1): self._factors[1]}

    def _product(self, i: int, j: int) -> Model:
        if (i, j) not in self._products:
            lower = self._product(i - 1, j) if i else self._product(0, j - 1)
            self._products[i, j] = self._round(lower.times(self._factors[0 if i else 1]))
        return self._products[i, j]

    def term(self, c: int, i: int, j: int) -> tuple[int, Model]:
        """c x^i y^j along the curve, as a factor and a model."""
        return c << i * self._bits[0] + j * self._bits[1], self._product(i, j)

    def along(self, polynomial: GridPolynomial) -> Model:
        rows = enumerate(polynomial.rows)
        terms = (self.term(c, i, j) for i, row in rows for j, c in enumerate(row) if c)
        return combination(terms, polynomial.denominator)
