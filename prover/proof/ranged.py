"""From a problem and `--range` to the proof for that range."""

from collections.abc import Sequence
from contextlib import suppress

from ..concrete.ranges.prove import Goal, RangeProof, prove_range
from ..errors import BadInput
from ..problem.model import Number, Problem
from ..problem.ranged import as_span, own_value
from .hints import level_points


def for_range(
    problem: Problem, given: str | Sequence[object], epsilon: Number | None, jobs: int
) -> RangeProof:
    span = as_span(given)
    field, (points, window) = problem.vector_field(epsilon, free=span.name), problem.hints
    hints = problem.through + points
    with suppress(BadInput):  # it may have no first integral
        hints += tuple(level_points(problem)) if problem.families else ()
    first, _ = own_value(problem, span)
    within = problem.within and (*problem.within.x, *problem.within.y)
    return prove_range(Goal(field, problem.cycles or 0, first, hints, jobs, within, window), span)
