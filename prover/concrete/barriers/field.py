"""A concrete vector field, and the points that its cycles can go round."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from typing import Any

from flint import arb, fmpq_mpoly

from ...exact import decimals
from ...exact.algebraic import PRECISION, common_zeros, evaluate, factors, jacobian
from ...exact.plane import CTX, Form, Point
from ...exact.precision import precision
from ...problem.pickling import reduced

ONE = CTX.constant(1)


@dataclass(frozen=True)
class Field:
    """x' = X/D, y' = Y/D. Where D is not 0 it has the orbits of (X, Y), which the search follows.

    The `singular` points, good to `bits`, are what no ring may hold: the zeros of (X, Y), with a
    point for each curve of them, and a point of each piece of D = 0 that may be bounded.
    """

    X: fmpq_mpoly
    Y: fmpq_mpoly
    D: fmpq_mpoly
    singular: tuple[Point, ...]
    poles: tuple[Point, ...]  # those at which D is 0; the others are equilibria
    cores: tuple[Point, ...]  # every closed orbit goes round one of these
    bits: int

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self)


def coefficient_bits(form: Form) -> int:
    """The longest numerator or denominator, which limits how fine the field's features are."""
    return max(int(c.height_bits()) for polynomial in form for c in polynomial.coeffs())


def _unbounded(curve: fmpq_mpoly) -> bool:
    """Whether an irreducible curve is plainly made of lines or graphs, which no orbit encloses."""
    return min(curve.degrees()) <= 1


def field_of(X: fmpq_mpoly, Y: fmpq_mpoly, D: fmpq_mpoly = ONE) -> Field:
    """None of the three is zero."""

    def on(curve: fmpq_mpoly, balls: tuple[arb, arb]) -> bool:
        return bool(evaluate(curve, *balls).contains(0))

    bits = PRECISION + 2 * min(coefficient_bits((X, Y)), 1000)
    curves, determinant = factors(D), jacobian(X, Y)
    with precision(bits):
        zeros = dict(common_zeros(X, Y))
        poles = {point for point, balls in zeros.items() if any(on(c, balls) for c in curves)}
        # A closed orbit of (X, Y) goes round a zero that is no saddle, and that may be a pole.
        cores = [
            point
            for point, balls in zeros.items()
            if determinant.is_zero() or not evaluate(determinant, *balls) < 0
            if not any(on(c, balls) for c in curves if _unbounded(c))
        ]
        for curve in (c for c in curves if not _unbounded(c)):
            poles |= {p for p, b in common_zeros(curve, curve) if not (on(X, b) and on(Y, b))}
    singular = tuple(sorted({*zeros, *poles}))
    return Field(X, Y, D, singular, tuple(sorted(poles)), tuple(sorted(cores)), bits)


def number_text(value: Fraction | float, digits: int = 6) -> str:
    context = decimals.context(digits)
    decimal = context.divide(*value.as_integer_ratio()).normalize(context)
    return f"{decimal:f}" if -5 < decimal.adjusted() < 6 else f"{decimal:e}"


def point_text(point: Point | tuple[float, float], digits: int = 6) -> str:
    return f"({number_text(point[0], digits)}, {number_text(point[1], digits)})"


def segment_text(first: Point, last: Point) -> tuple[str, str]:
    """Two different points, with enough digits to tell them apart."""
    size, width = max(map(abs, first + last)), max(abs(a - b) for a, b in zip(first, last))
    digits = 2 + len(str(ceil(size / width)))
    return point_text(first, digits), point_text(last, digits)
