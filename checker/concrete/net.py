"""An arc that is given by a control net, and may move, and polynomials along it."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from ..arithmetic.forms import Form, Rows, form
from ..wire import as_array, as_fields, as_integers, need
from .field import Along, Field, Formula, Span

NET_DEGREE = 32


def _slope(rows: Rows) -> Rows:
    slopes = [[(len(rows) - 1) * (b - a) for a, b in zip(*pair)] for pair in pairwise(rows)]
    return slopes or [[0] * len(rows[0])]


class Net(NamedTuple):
    """x(τ, u) and y(τ, u) on the unit square, in units of 2**-bits; a row has one index along τ.

    τ runs along the arc. As u goes from 0 to 1 the arc moves, and any parameter crosses the `span`.
    """

    x: Rows
    y: Rows
    bits: int
    span: Span = (0, 0)

    def coordinates(self) -> list[Form]:
        return [form(z, 1 << self.bits) for z in (self.x, self.y)]

    def tangent(self) -> list[Form]:
        """The derivatives of x and y in τ."""
        return [form(_slope(z), 1 << self.bits) for z in (self.x, self.y)]

    def velocity(self) -> "Net":
        """Its derivative in u."""
        x, y = ([*zip(*_slope([*zip(*z)]))] for z in (self.x, self.y))
        return Net(x, y, self.bits)

    def exact(self, field: Field, polynomials: Sequence[Formula]) -> Along:
        x, y = self.coordinates()
        return Along(composed(field, polynomials, x, y, self.span), *self.tangent())


def parameter(span: Span) -> Form:
    unit = span[0].denominator * span[1].denominator
    return Form([int(end * unit) for end in span], (1,), unit)


def _horner(coefficients: dict[int, Form], z: Form) -> Form:
    total = coefficients[max(coefficients)]
    for k in reversed(range(max(coefficients))):
        total = total.times(z).plus(coefficients[k]) if k in coefficients else total.times(z)
    return total


def composed(
    field: Field, polynomials: Sequence[Formula], x: Form, y: Form, span: Span
) -> list[Form]:
    """Each polynomial at (x, y), at no less than the degrees that the field's own lead to."""
    (d, e), p = field.degrees, parameter(span)
    m, *others = map(max, zip(x.degrees, y.degrees))
    values = []
    for polynomial in polynomials:
        table: dict[int, dict[int, dict[int, Form]]] = {}
        for (i, j, *k), c in (polynomial or {(0, 0): 0}).items():
            table.setdefault(j, {}).setdefault(i, {})[sum(k)] = Form(
                [c.numerator], (), c.denominator
            )
        columns = {
            j: _horner({i: _horner(powers, p) for i, powers in column.items()}, x)
            for j, column in table.items()
        }
        values.append(_horner(columns, y).raised((d * m + e, *(d * n for n in others))))
    return values


def as_net(value: Any, degree: int, bits: int, span: Span = (0, 0)) -> Net:
    """An arc of a certificate, of that `degree` in u."""
    xs, ys = as_fields(value, "an arc", "x", "y")
    count = len(as_array(xs, "a net"))
    need(2 <= count <= NET_DEGREE + 1, f"a net is outside the limits of 2 to {NET_DEGREE + 1} rows")
    x, y = (
        tuple(as_integers(row, "a net's row", degree + 1) for row in as_array(net, "a net", count))
        for net in (xs, ys)
    )
    return Net(x, y, bits, span)
