"""Exact values of I from the enclosures of its parts, and short decimals for the unknowns."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from ..errors import BadInput
from ..exact.decimals import level_text
from ..exact.plane import Enclosure
from ..problem.messages import normal
from ..problem.model import Problem, parse_number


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


def assignments(problem: Problem, varied: Iterable[str] = ()) -> str:
    """These parameters and the unknowns with their values, one a line."""
    names = [*map(normal, varied), *problem.unknowns]
    values = {name: parse_number(problem.parameters[name]) for name in names}
    return "\n".join(f"{name} = {level_text(value)}" for name, value in values.items())
