"""The arguments of the public functions, checked and made exact."""

import os
from fractions import Fraction

from checker import limits

from ..errors import BadInput
from ..problem.file import load
from ..problem.messages import located, quote
from ..problem.model import Number, Problem, parse_integer, parse_number
from ..small_eps.cover.oval import Accuracy

TOLERANCE = Fraction(1, 10**12)
STRAIGHT_RELATIVE = Fraction(1, 10**4)

ProblemSource = Problem | str | os.PathLike[str]


def as_problem(source: ProblemSource) -> Problem:
    if isinstance(source, Problem):
        return source
    if not isinstance(source, str | os.PathLike):
        raise BadInput(f"expected a Problem, a built-in name or a path, not {quote(source)}")
    return load(source)


def whole(name: str, value: Number, least: int, most: int = 10**6) -> int:
    with located(name):
        number = parse_integer(value)
    if not least <= number <= most:
        raise BadInput(f"{name} must be from {least} to {most}")
    return number


def processes(jobs: Number) -> int:
    with located("jobs"):
        return max(parse_integer(jobs), 1)


def positive(name: str, value: Number | None) -> Fraction | None:
    if value is None:
        return None
    with located(name):
        number = parse_number(value)
    if number < Fraction(1, 10**300):
        raise BadInput(f"{name} must be positive, and at least 1e-300")
    return number


def accuracy(tolerance: Number | None, order: Number | None, minsize: Number | None) -> Accuracy:
    degree = None if order is None else whole("the order", order, 1, limits.ORDER)
    width = positive("the tolerance", tolerance) or (None if degree == 1 else TOLERANCE)
    return Accuracy(width, degree, positive("minsize", minsize), STRAIGHT_RELATIVE)
