"""Exact values of I from the enclosures of its parts, and short decimals for the unknowns."""

from collections.abc import Sequence
from decimal import Context
from fractions import Fraction

from ..cover import Enclosure
from ..errors import BadInput
from ..problem import Problem, parse_number
from ..proof import level_text


def require_unknowns(problem: Problem) -> None:
    if not problem.unknowns:
        raise BadInput('the problem has no unknowns; list them, as in unknowns = ["a", "b"]')


def combine(parts: Sequence[Enclosure], values: Sequence[Fraction]) -> Enclosure:
    """I at these values of the unknowns, from its parts in the order of `Problem.forms`."""
    lo, hi = parts[0]
    for (a, b), value in zip(parts[1:], values, strict=True):
        lo += value * (a if value > 0 else b)
        hi += value * (b if value > 0 else a)
    return lo, hi


def rounded(value: Fraction, digits: int) -> Fraction:
    """To this many significant digits; to none is 0."""
    if not digits:
        return Fraction(0)
    return Fraction(Context(digits).divide(value.numerator, value.denominator))


def assignments(problem: Problem) -> str:
    """The unknowns with their values, one a line."""
    values = {name: parse_number(problem.parameters[name]) for name in problem.unknowns}
    return "\n".join(f"{name} = {level_text(value)}" for name, value in values.items())
