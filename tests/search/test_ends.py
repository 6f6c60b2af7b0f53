from fractions import Fraction

import numpy as np
import pytest

from checker import check
from prover import CannotProve, Family, Problem, load, prove
from prover.search import deepen, ends
from prover.search.confirm import confirmed
from prover.search.deep import LongPaths, descend
from prover.search.design import Effort, design
from prover.search.ends import ladder
from prover.small_eps.explore.families import annuli_of
from prover.small_eps.explore.landmarks import landmarks
from tests.support import CASES

HIDDEN = CASES / "search" / "hidden_zero.toml"


def effort(depth):
    return Effort(seed=0, samples=12, restarts=4, budget=1000, depth=depth)


def one_family(rows):
    return LongPaths(np.array(rows, object), np.zeros(len(rows), int), np.ones(len(rows), int))


def test_finds_a_zero_that_floats_cannot_see():
    assert design(load(HIDDEN), effort(0)).limit_cycles == 3
    found = design(load(HIDDEN), effort(16))
    assert check(prove(found.problem).certificate).limit_cycles == found.limit_cycles == 4
    assert "--depth 16" in found.text()


def test_dependent_and_idle_unknowns_do_not_hide_it():
    g = "(a + b x + c x^2 + 1e20 d x^3 + e(1 - x))y + k x"
    problem = Problem(load(HIDDEN).hamiltonian, g=g, unknowns=list("kaebcd"))
    found = design(problem, effort(16))
    assert found.limit_cycles == 4 and found.problem.parameters["k"] == 0


def test_the_ladder_closes_in_on_an_irrational_loop():
    """The saddle is at x = -√2, where H is 4√2/3."""
    system = Problem("y^2/2 + x^3/3 - 2x", g="y").unperturbed()
    [annulus] = annuli_of(system, ()).annuli
    last = ladder(annulus, landmarks(system), [Fraction(0)], 40)[-1].level
    assert 1e-41 < Fraction(32, 9) - last**2 < 1e-38


def test_tells_apart_samples_that_agree_in_sixty_digits():
    """The moment curve allows 3 zeros, and a kink of 1e-60 in its last sample one more."""
    rows = [[10**200 * t**k // 10 ** (20 * k) for k in range(4)] for t in range(1, 9)]
    assert descend(one_family(rows), np.empty(0), 60, np.random.default_rng(0)).cycles == 3
    rows[-1][3] = -rows[-1][3]
    assert descend(one_family(rows), np.empty(0), 60, np.random.default_rng(0)).cycles == 4


def test_noise_is_neither_a_sign_nor_a_direction():
    paths = one_family([[10**30, (-1) ** t, 10**30 + (-1) ** t, t * 10**9] for t in range(9)])
    assert paths.independent() == [0, 3]
    assert paths.cut(np.array([0, 1, 0, 0], object)).cycles == 0


def test_a_failure_of_the_equation_keeps_the_design_and_says_so(monkeypatch):
    def failing(task):
        raise CannotProve("too large")

    monkeypatch.setattr(deepen, "sampled", failing)
    found = design(load(HIDDEN), effort(16))
    assert found.limit_cycles == 3 and found.notes[-1].endswith("missed: too large")


def test_past_many_families_the_stage_must_be_asked_for(monkeypatch):
    monkeypatch.setattr(ends, "MOST_FAMILIES", 0)
    found = design(load(HIDDEN), effort(None))
    assert found.limit_cycles == 3 and "--depth" in found.notes[-1]


@pytest.mark.parametrize("gap, tolerance", [("1e-20", None), ("1e-60", "1e-45")])
def test_a_tiny_i_is_confirmed_and_its_tolerance_stated(gap, tolerance):
    levels = [2 - Fraction(gap), 2 + Fraction(gap)]
    family = Family("circles", [(0, 0)], levels)
    problem = Problem("(x^2 + y^2)/2", g="(1 - x^2)y", families=[family], cycles=1)
    found = confirmed(problem, 1)
    assert (found.limit_cycles, found.tolerance) == (1, tolerance)
    assert ("--tolerance 1e-45" in found.text()) == bool(tolerance)
