"""Exact values of I from the enclosures of its parts, and short decimals for the unknowns."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

from ..errors import BadInput
from ..exact.decimals import level_text, rounded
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


def fewest_digits(
    values: list[Fraction], count: Callable[[list[Fraction]], int], limit: int
) -> list[Fraction]:
    """The fewest digits that keep the count: for all values at once, then for each."""
    target = count(values)
    for most in range(1, limit + 1):
        short = [rounded(value, most) for value in values]
        if count(short) >= target:
            break
    else:
        return values
    for k, value in enumerate(values):
        trials = ([*short[:k], rounded(value, n), *short[k + 1 :]] for n in range(most))
        short = next((trial for trial in trials if count(trial) >= target), short)
    return short


def plainest(run: list[Fraction]) -> Fraction:
    """The shortest level of a run, and of those the nearest to its middle."""
    ranks = ((len(level_text(level)), abs(2 * k + 1 - len(run))) for k, level in enumerate(run))
    return min(zip(ranks, run))[1]


def assignments(problem: Problem, varied: Iterable[str] = ()) -> str:
    """These parameters and the unknowns with their values, one a line."""
    names = [*map(normal, varied), *problem.unknowns]
    values = {name: parse_number(problem.parameters[name]) for name in names}
    return "\n".join(f"{name} = {level_text(value)}" for name, value in values.items())
