"""A `Program` in multiple precision, at one point."""

from collections.abc import Iterator
from itertools import count
from math import log2

from flint import arb, arb_poly, ctx, fmpq_mpoly

from ..exact.algebraic import midpoint
from ..exact.field import Field
from ..exact.plane import CTX, Point, exact
from ..exact.precision import precision
from .program import FUNCTIONS, Program
from .tables import ABOVE, BELOW, EXPREL, INVERSE, PRODUCT, SUM

ZERO = arb(0)


def _exprels(a: arb, order: int) -> Iterator[arb]:
    """exprel and its derivatives, by a recurrence that loses more bits the smaller a is."""
    if not abs(a := a.mid()) > arb(2) ** -ctx.prec:
        return (1 / arb(n + 1) for n in count())
    with precision(ctx.prec + (order + 1) * int(log2(2 + order / float(abs(a).min(1))))):
        top, found = a.exp(), [a.expm1() / a]
        for n in range(1, order + 1):
            found.append((top - n * found[-1]) / a)
    return iter(found)


class Balls:
    """Make it and use it at one precision."""

    def __init__(self, program: Program) -> None:
        self._order = program.order
        self.nodes = [
            (*node[:3], [(m, arb(c)) for m, c in node.terms]) for node in program.nodes[3:]
        ]
        self.rows = [[(m, arb(c)) for m, c in row] for row in program.rows]

    def values(self, x: arb, y: arb) -> list[arb]:
        """The value of each node."""
        values = [arb(1), x, y]
        for kind, a, b, terms in self.nodes:
            if kind == PRODUCT:
                values.append(values[a] * values[b])
            elif kind == SUM:
                values.append(sum([values[m] * c for m, c in terms], ZERO))
            elif kind <= BELOW:
                values.append(values[b] if (values[a].mid() > 0) == (kind == ABOVE) else ZERO)
            elif kind == INVERSE:
                values.append(1 / values[a])
            elif kind < EXPREL:
                values.append(getattr(values[a], FUNCTIONS[kind - INVERSE])())
            else:
                if kind == EXPREL:
                    derivatives = _exprels(values[a], self._order)
                values.append(next(derivatives))
        return values

    def results(self, x: arb, y: arb) -> list[arb]:
        values = self.values(x, y)
        return [sum([values[m] * c for m, c in row], ZERO) for row in self.rows]


def expansion(field: Field, origin: Point, degree: int) -> list[fmpq_mpoly]:
    """X and Y about a point: whole without steps, or else their Taylor polynomials, roughly.

    Those are 0 if the field is not analytic there.
    """
    local = field.about(origin)
    if not field.steps:
        return [local.X, local.Y]
    # Along the line y = tx, term k of a series in x is a polynomial in t.
    program, zero = Balls(Program((local.X, local.Y), local.steps, degree)), arb_poly()
    values = program.values(ZERO, ZERO)
    if not all(value.is_finite() for value in values):
        return [CTX.constant(0)] * 2
    series = [[arb_poly([value])] + [zero] * degree for value in values]
    series[1][1], series[2][1] = arb_poly([1]), arb_poly([0, 1])
    for k in range(1, degree + 1):
        for own, (kind, a, b, terms) in zip(series[3:], program.nodes):
            if kind == SUM:
                parts = [series[m][k] * c for m, c in terms]
            elif kind in (ABOVE, BELOW):
                parts = [series[b][k]] * ((values[a].mid() > 0) == (kind == ABOVE))
            else:
                parts = [series[a][j] * series[b][k - j] for j in range(k + 1)]
                parts = (
                    parts if kind == PRODUCT else [p * (arb(j) / k) for j, p in enumerate(parts)]
                )
            own[k] = sum(parts, zero)
    return [
        CTX.from_dict(
            {
                (k - j, j): exact(midpoint(value))
                for k in range(degree + 1)
                for j, value in enumerate(sum([series[m][k] * c for m, c in row], zero).coeffs())
            }
        )
        for row in program.rows
    ]
