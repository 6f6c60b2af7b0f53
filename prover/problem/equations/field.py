"""Equations that have been read, and the field that they come to."""

from collections.abc import Mapping
from typing import NamedTuple

from ...errors import BadInput
from ...exact.plane import Enclosure
from ..formula.evaluate import Names, rational_value
from ..formula.tokens import Scope
from ..formula.tree import Formula
from ..values.arithmetic import ANGLE, Arithmetic
from ..values.polar import cartesian, cartesian_field
from ..values.value import PLAIN, RADIUS, VARIABLES, Value, X, Y
from .terms import Definition


class Equations(NamedTuple):
    variables: tuple[str, str]  # those that play x and y; of second order, such as u and u'
    sides: tuple[tuple[Formula, Formula], ...]
    times: frozenset[str]
    scope: Scope
    terms: Mapping[str, Definition]
    labels: tuple[str, ...] = ()  # those that were dropped
    start: Mapping[str, Formula] = {}  # a model file's initial values, by variable
    window: Mapping[str, Enclosure] = {}  # and the ranges of its plot

    @property
    def polar(self) -> bool:
        """Then the variables are the radius and the angle, and x and y are Cartesian."""
        return bool(self.scope.angle)

    @property
    def names(self) -> set[str]:
        return {name for pair in self.sides for side in pair for name in side.root.names}

    @property
    def rates(self) -> list[str]:
        return [f"{name}'" for name in self.variables]

    @property
    def coordinates(self) -> dict[str, Value]:
        """The names that a first integral or a parameter may use for the variables."""
        if self.polar:
            return dict(zip(self.variables, (RADIUS, Value.symbol(ANGLE)))) | VARIABLES
        implied = {"y": Y} if self.variables == ("x", "x'") else {}
        return dict(zip(self.variables, (X, Y))) | implied

    def with_symbols(self, constants: Names) -> Names:
        return {
            **constants,
            **{rate: Value.symbol(rate) for rate in self.rates},
            **self.coordinates,
        }

    def field(self, constants: Names) -> tuple[Value, Value]:
        """x' and y', linear in the unknowns, if they are plainly rational."""
        rates, names = self.rates, self.with_symbols(constants)
        sides = [(rational_value(a, names), rational_value(b, names)) for a, b in self.sides]
        if len(sides) == 1:
            sides.insert(0, (Value.symbol(rates[0]), Y))
        first, second = _solved(sides, rates)
        if self.polar:
            return cartesian_field(first, second)
        return cartesian(first), cartesian(second)


def _solved(sides: list[tuple[Value, Value]], rates: list[str]) -> tuple[Value, Value]:
    explicit = [b for r in rates for a, b in sides if a is Value.symbol(r)]
    if (
        len(explicit) == 2
        and sides[0][0] is not sides[1][0]
        and not any(rate in value.symbols for value in explicit for rate in rates)
    ):
        return explicit[0], explicit[1]
    arithmetic = Arithmetic()

    def coefficients(value: Value) -> list[Value]:
        """Those of x' and y' in the numerator, and the rest."""
        rest = {key: p for key, p in value.parts.items() if key not in rates}
        return [*(Value({PLAIN: value.top(rate)}) for rate in rates), Value(rest)]

    rows = [coefficients(arithmetic.add(a, -b)) for a, b in sides]

    def minor(i: int, j: int) -> Value:
        down, up = (arithmetic.multiply(rows[0][m], rows[1][n]) for m, n in ((i, j), (j, i)))
        return arithmetic.add(down, -up)

    if (determinant := minor(0, 1)).is_zero():
        raise BadInput(f"the equations do not determine {' and '.join(rates)}")
    scale = arithmetic.invert(determinant)
    return arithmetic.multiply(minor(1, 2), scale), arithmetic.multiply(minor(2, 0), scale)
