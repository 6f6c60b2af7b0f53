"""The levels that a problem lists become points of its ovals, for any H."""

from fractions import Fraction

import pytest

from prover import Family, Problem, load
from prover.proof.hints import level_points
from prover.small_eps.explore.landmarks import height
from tests.support import CASES


@pytest.mark.parametrize(
    "name",
    ["van_der_pol", "quartic_34", *sorted((CASES / "darboux").glob("*.toml"))],
    ids=lambda n: getattr(n, "stem", n),
)
def test_each_level_has_its_point(name):
    problem = load(name)
    heights = [height(problem.unperturbed(), point) for point in level_points(problem)]
    levels = [level for family in problem.families for level in family.levels]
    assert all(abs(h / level - 1) < 1e-16 for h, level in zip(heights, levels, strict=True))


def test_the_point_comes_before_a_pole_and_a_level_that_is_not_met_has_none():
    family = Family("inner", [(0, 0)], [-1, 1, 30])
    problem = Problem(
        "y^2 - log(2 - x^2) + log(2 + x^2)",
        integrating_factor="1/(4 - x^4)",
        g="y",
        families=[family],
    )
    near, far = (x**2 for x, _ in level_points(problem))
    assert near < 1 and 2 - Fraction(1, 10**12) < far < 2
