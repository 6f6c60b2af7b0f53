"""An arc that is given by Chebyshev series, and polynomials along it."""

from collections.abc import Sequence
from typing import NamedTuple

from ..arithmetic.bernstein import on_grid
from ..arithmetic.chebyshev import Model, Series, combination
from .field import Along, Field, Formula


class Graph(NamedTuple):
    """The coefficients of x(τ) and y(τ), for τ from -1 to 1, in units of 2**-bits."""

    x: Sequence[int]
    y: Sequence[int]
    bits: int

    def coordinates(self) -> list[Model]:
        return [Model(c, 1 << self.bits) for c in (self.x, self.y)]

    def tangent(self) -> list[Model]:
        slopes = (Series(c, 1 << self.bits).derivative() for c in (self.x, self.y))
        return [slope.model() for slope in slopes]

    def exact(self, field: Field, polynomials: Sequence[Formula]) -> Along:
        """By Horner's rule in y, from the powers of x."""
        tables = [on_grid(polynomial, self.bits) for polynomial in polynomials]
        x, y, powers = Model(self.x), Model(self.y), [Model([1])]
        while len(powers) < max(len(table.rows) for table in tables):
            powers.append(powers[-1].times(x))
        values = []
        for table in tables:
            total = Model([0])
            for column in reversed(table.swapped().rows):
                terms = [(c, power) for c, power in zip(column, powers) if c]
                total = combination([(1, total.times(y)), *terms])
            values.append(total._replace(denominator=total.denominator * table.denominator))
        return Along(values, *self.tangent())
