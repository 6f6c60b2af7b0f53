"""From a problem and `--range` to the proof for that range."""

import os
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from ..concrete.barriers.search.hints import level_points
from ..concrete.ranges.prove import Goal, RangeProof, prove_range
from ..errors import BadInput
from ..exact.field import from_terms
from ..problem.model import Number
from ..problem.ranged import as_span, declared_name, load_for, ranged_field
from .options import ProblemSource, as_problem


def for_range(
    source: ProblemSource, given: str | Sequence[object], epsilon: Number | None, jobs: int
) -> RangeProof:
    span = as_span(given)
    if isinstance(source, str | os.PathLike):
        source = load_for(source, {}, span)
    problem = as_problem(source)
    field, hints = ranged_field(problem, span.name, epsilon), problem.through
    with suppress(BadInput):  # it may have no first integral
        hints += tuple(level_points(problem)) if problem.families else ()
    own = problem.parameters.get(declared_name(problem, span.name) or "")
    first = own if isinstance(own, Fraction) and own != span.stand_in else None
    X, Y, D = field.polynomials
    whole = from_terms(X, Y, D, parameter=field.name)
    return prove_range(Goal(whole, problem.cycles or 0, first, hints, jobs), span)
