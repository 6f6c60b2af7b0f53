"""A concrete vector field, and the equilibria that its cycles can go round."""

from dataclasses import dataclass
from decimal import Context
from fractions import Fraction
from math import ceil
from typing import Any

from flint import fmpq_mpoly

from ..exact.algebraic import PRECISION, common_zeros, evaluate, jacobian
from ..exact.plane import Form, Point
from ..exact.precision import precision
from ..problem.pickling import reduced


@dataclass(frozen=True)
class Field:
    """x' = X, y' = Y. The `equilibria` are good to `bits`, with a point for each curve of them."""

    X: fmpq_mpoly
    Y: fmpq_mpoly
    equilibria: tuple[Point, ...]
    cores: tuple[Point, ...]  # those that are not saddles: a closed orbit goes round one
    bits: int

    def __reduce__(self) -> tuple[Any, ...]:
        return reduced(self)


def coefficient_bits(form: Form) -> int:
    """The longest numerator or denominator, which limits how fine the field's features are."""
    return max(int(c.height_bits()) for polynomial in form for c in polynomial.coeffs())


def field_of(X: fmpq_mpoly, Y: fmpq_mpoly) -> Field:
    """Neither component is zero."""
    bits = PRECISION + 2 * min(coefficient_bits((X, Y)), 1000)
    with precision(bits):
        zeros = dict(common_zeros(X, Y))
        determinant = jacobian(X, Y)
        saddles = {
            point
            for point, balls in zeros.items()
            if not determinant.is_zero() and evaluate(determinant, *balls) < 0
        }
    points = sorted(zeros)
    return Field(X, Y, tuple(points), tuple(p for p in points if p not in saddles), bits)


def number_text(value: Fraction | float, digits: int = 6) -> str:
    context = Context(digits)
    decimal = context.divide(*value.as_integer_ratio()).normalize(context)
    return f"{decimal:f}" if -5 < decimal.adjusted() < 6 else f"{decimal:e}"


def point_text(point: Point | tuple[float, float], digits: int = 6) -> str:
    return f"({number_text(point[0], digits)}, {number_text(point[1], digits)})"


def segment_text(first: Point, last: Point) -> tuple[str, str]:
    """Two different points, with enough digits to tell them apart."""
    size, width = max(map(abs, first + last)), max(abs(a - b) for a, b in zip(first, last))
    digits = 2 + len(str(ceil(size / width)))
    return point_text(first, digits), point_text(last, digits)
