"""What is said and proved where a cycle is lost within a range."""

from fractions import Fraction as Q

import numpy as np
import pytest

from checker import check
from prover import CannotProve, Problem, prove
from prover.concrete.ranges.branch import Region, follow, sighted
from prover.concrete.ranges.fate import fate
from prover.problem.ranged import ParameterSpan


@pytest.mark.parametrize(
    ("system", "start", "end", "words"),
    [
        ("x' = y; y' = x - x^2 + (a - x) y/2", "0.9", "0.8", "as at a saddle loop"),
        ("x' = y - x^3/3 + x; y' = (a - x)/200", "0.99", "1.1", "as in a canard explosion"),
        ("x' = y - x^3/3 + x; y' = (a - x)/200", "0.9999", "0.9", "as in a canard explosion"),
        ("x' = y; y' = (sqrt(a) + 1 - x^2) y - x", "1", "-1", "could be followed no further"),
    ],
)
def test_a_cause_is_true_or_absent(system, start, end, words):
    field = Problem(system=system, parameters={"a": 1}).vector_field(free="a")
    with np.errstate(all="ignore"):
        (seed,) = sighted(field, Q(start), Region(), 1, 1)
        branch = follow((field, seed, ParameterSpan("a", *sorted([Q(start), Q(end)]))))
    assert fate(branch, Q(end) > Q(start), False).text.endswith(words)


def test_a_stiff_end_is_reported_and_the_budget_bounds_the_part(monkeypatch):
    scaled = {"branch.STIFFEST": 300, "fate.STIFFEST": 300, "piece.STIFF": 150, "prove.BUDGET": 0}
    for name, value in (scaled | {"survey.SEARCHES": 1}).items():
        monkeypatch.setattr(f"prover.concrete.ranges.{name}", value)
    monkeypatch.setattr("prover.runtime.progress._remarks", remarks := [])
    problem = Problem(system="x'' + x = mu (1 - x^2) x'", parameters={"mu": 10})
    with pytest.raises(CannotProve, match="too stiff to follow.\nThe stiffest part") as stop:
        prove(problem, range="mu=10:1000")
    assert remarks == str(stop.value).splitlines()[1:2]
    _, start, end = check(stop.value.proof).range
    assert start == 10 < end < 20
