from dataclasses import replace
from fractions import Fraction as F

import pytest

from checker import check
from prover import BadInput, Family, Problem, load, prove
from prover.exact.secant import Reading
from prover.small_eps.explore.zeros import estimate
from tests.support import run


@pytest.mark.parametrize("root", [F(2), F(1, 3), F(10**8), F(-7, 10**12), F(0)])
@pytest.mark.parametrize("power", [1, 3])
def test_an_estimate_has_six_digits(root, power):
    def integral(h, _):
        return (h - root) ** power * (1 + h * h)

    ends = [Reading(h, integral(h, 0)) for h in (F(-1), F(5 * 10**8))]
    assert abs(estimate(integral, *ends) - root) <= abs(root) / 10**5 + F(1, 10**25)


@pytest.mark.parametrize("width", ["1e-3", "1e-40", "100"])
@pytest.mark.parametrize("levels", [(), (1, 5), (1, F(10, 3), 5)], ids=str)
def test_locate_brackets_the_zero(width, levels):
    # I vanishes at h = 10/3, which is itself a level in the last case.
    problem = Problem("(x^2 + y^2)/2", g="(5/3 - x^2)y", families=[Family("c", [(0, 0)], levels)])
    theorem = check(prove(problem, locate=width).certificate)
    [cycle] = theorem.cycles
    lo, hi = theorem.ovals[cycle.inner].level, theorem.ovals[cycle.outer].level
    assert lo < F(10, 3) < hi <= lo + F(width)


def test_locate_serves_every_cycle_and_its_mirror_images():
    for problem in (load("figure_eight"), replace(load("cubic_11"), families=())):
        proof = prove(problem, locate="1e-6")
        assert check(proof.certificate).limit_cycles == problem.cycles
        for cycle in proof.cycles:
            assert abs(proof.ovals[cycle.inner].level - proof.ovals[cycle.outer].level) <= F("1e-6")


def test_a_width_must_be_positive():
    with pytest.raises(BadInput, match="locate must be positive"):
        prove(load("van_der_pol"), locate=0)


def test_the_command_marks_its_estimates(tmp_path):
    output = run("prove", "van_der_pol", cwd=tmp_path).stdout
    assert "between h = 1.9 and h = 2.1; numerical estimate h ~ 2\n" in output


def test_only_the_close_levels_are_covered_closely():
    proof = prove("van_der_pol", locate="1e-60")
    close = [oval.level for oval in proof.ovals if oval.tolerance < F("1e-12")]
    assert len(close) == 2 and close[0] < 2 < close[1] <= close[0] + F("1e-60")
