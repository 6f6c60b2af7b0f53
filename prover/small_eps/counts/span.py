"""Which of the integrals are independent on a family."""

from typing import NamedTuple

from flint import fmpq_mat

from checker.small_eps.counts import limits

from ...errors import CannotProve
from ...exact.linear import combination, echelon, rows_of
from ..errors import Vanishing
from ..picard_fuchs.equation import Equation
from .centre import Core, Germs
from .relations import NONE, Relations, constant_relations, general_relations

INTEGRALS = limits.INTEGRALS[-1]
ORDERS = 24  # the highest order of vanishing at a centre that is looked for


class Span(NamedTuple):
    rows: fmpq_mat  # over the equation's basis: integrands whose moments are independent
    null: Relations  # none unless the integrands need them


def span_of(equation: Equation, null: Relations) -> Span:
    rows = [reduction.weights for reduction in equation.integrands]
    if len(rows) > 1:  # so that nothing depends on the basis in which the space was typed
        rows = echelon(fmpq_mat(rows))[0]
    pivots = echelon(fmpq_mat([*null.rows, *rows]).transpose())[1][len(null.rows) :]
    if not pivots:
        raise Vanishing("I vanishes identically")
    if len(pivots) > INTEGRALS:
        raise CannotProve(
            f"its {len(pivots)} independent integrals are past the limit of {INTEGRALS}"
        )
    needed = len(pivots) < fmpq_mat(rows).rank()
    return Span(fmpq_mat([rows[k - len(null.rows)] for k in pivots]), null if needed else NONE)


def independent(equation: Equation, core: Core | None) -> tuple[Span, Germs | None]:
    """`core` is the family's centre, if that is a rational point."""
    if not core:
        return span_of(equation, NONE), None

    def germs_of(span: Span, orders: int) -> Germs:
        tops = [combination(row, equation.basis) for row in rows_of(span.rows)]
        return Germs(equation, core.point, tops, orders)

    span = span_of(equation, constant_relations(equation, core.bound))
    if (germs := germs_of(span, 2 * span.rows.nrows() + 2)).apart:
        return span, germs
    if (relations := general_relations(equation, core.bound)).rows:
        span = min(span, span_of(equation, relations), key=lambda each: each.rows.nrows())
    if not (germs := germs_of(span, ORDERS)).apart:
        what = "a combination of its integrals" if span.rows.nrows() > 1 else "I"
        raise CannotProve(
            f"{what} vanishes at the centre to an order of more than {ORDERS - 1}, and no "
            "identity was found that would show it to be 0"
        )
    return span, germs
