"""Numbers and points, for messages."""

from fractions import Fraction
from math import ceil

from ..exact.decimals import context
from ..exact.plane import Point


def number_text(value: Fraction | float, digits: int = 6) -> str:
    rounding = context(digits)
    decimal = rounding.divide(*value.as_integer_ratio()).normalize(rounding)
    return f"{decimal:f}" if -5 < decimal.adjusted() < 6 else f"{decimal:e}"


def point_text(point: Point | tuple[float, float], digits: int = 6) -> str:
    return f"({number_text(point[0], digits)}, {number_text(point[1], digits)})"


def segment_text(first: Point, last: Point) -> tuple[str, str]:
    """Two different points, with enough digits to tell them apart."""
    size, width = max(map(abs, first + last)), max(abs(a - b) for a, b in zip(first, last))
    digits = 2 + len(str(ceil(size / width)))
    return point_text(first, digits), point_text(last, digits)
