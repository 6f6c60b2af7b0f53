from fractions import Fraction as F

import pytest

from prover import Problem, load, prove
from prover.small_eps.explore.sketch import by_sketches
from prover.small_eps.explore.zeros import by_covers
from prover.small_eps.proof import locate

ORIGIN = [(F(0), F(0))]
ERROR = F(1, 10**9)


def no_cover(*_):
    raise AssertionError("a cover was asked for")


@pytest.mark.parametrize("name", ["figure_eight", "lienard_six", "rational_centre"])
def test_sketches_agree_with_covers(name):
    problem = load(name)
    system = problem.system()
    for family in problem.families:
        level, around = family.levels[0], family.around
        sketched = by_sketches(system, around, no_cover)(level, ERROR)
        assert sketched == pytest.approx(by_covers(system, around)(level, ERROR), abs=1e-5)


@pytest.mark.parametrize(
    ("H", "g", "level"),
    [("x^2 + y^22", "(1 - x^2)y", 1), ("x^2 + y^2", "y^31", 1), ("-x^2 - y^2", "y", -1)],
)
def test_high_degrees_and_clockwise_flows_give_no_wrong_value(H, g, level):
    system = Problem(H, g=g).system()
    covers = by_covers(system, ORIGIN)
    sketched = by_sketches(system, ORIGIN, covers)(F(level), ERROR)
    assert sketched == pytest.approx(covers(F(level), ERROR), rel=1e-6)


def test_the_figure_eight_is_estimated_without_covers(monkeypatch):
    monkeypatch.setattr(locate, "by_covers", no_cover)
    problem = load("figure_eight")
    cycles = locate.with_estimates(problem, prove(problem)).cycles
    zeros = [-0.1472939, -0.0425984, -0.1497577, -0.0549495, 0.1001011]
    assert [cycle.estimate for cycle in cycles] == pytest.approx(zeros, abs=2e-7)
