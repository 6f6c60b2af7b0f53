"""Which of the integrals are independent on a family."""

from fractions import Fraction
from typing import NamedTuple

from flint import fmpq_mat

from checker.small_eps.counts import limits

from ...errors import CannotProve
from ...exact.linear import Vector, closure, echelon, identity, null_space
from ...exact.plane import exact
from ..errors import Vanishing
from ..picard_fuchs.equation import Equation

INTEGRALS = limits.INTEGRALS[-1]


class Span(NamedTuple):
    """Both are rows over the equation's basis."""

    rows: fmpq_mat  # integrands whose moments are independent
    null: list[Vector]  # the moments of these are 0, if the integrands need that


def _null(equation: Equation, centre: Fraction) -> list[Vector]:
    """The rows whose own equation is regular at a centre, where all moments are 0."""
    n = equation.size
    singular = null_space((identity(n) * exact(centre) - equation.A) ** n)
    return null_space(fmpq_mat(closure(singular, [equation.A.transpose(), equation.B.transpose()])))


def span_of(equation: Equation, centre: Fraction | None) -> Span:
    """`centre` is the level of the family's centre, if that is a rational point."""
    rows = [reduction.weights for reduction in equation.integrands]
    if len(rows) > 1:  # so that nothing depends on the basis in which the space was typed
        rows = echelon(fmpq_mat(rows))[0]
    null = [] if centre is None else _null(equation, centre)
    pivots = echelon(fmpq_mat([*null, *rows]).transpose())[1][len(null) :]
    if not pivots:
        raise Vanishing("I vanishes identically")
    if len(pivots) > INTEGRALS:
        raise CannotProve(
            f"its {len(pivots)} independent integrals are past the limit of {INTEGRALS}"
        )
    needed = len(pivots) < fmpq_mat(rows).rank()
    return Span(fmpq_mat([rows[k - len(null)] for k in pivots]), null if needed else [])
