"""The limits that the manual states, at their edges."""

import pytest

from checker import check
from prover import CannotProve, Family, Problem, enclose, families, prove

WELLS = "y^2/2 + x^4/4 - x^2/2"


@pytest.mark.parametrize("n", [22, 40])
def test_a_steep_hamiltonian_has_its_cycle(n):
    proof = prove(Problem(f"x^2 + y^{n}", g="(1 - x^2)y"))
    assert check(proof.certificate).limit_cycles == 1
    assert proof.cycles[0].estimate == pytest.approx(3 + 2 / n, rel=1e-5)


@pytest.mark.parametrize("zero", ["1e-23", "1e23"])
def test_automatic_levels_reach_far_toward_both_ends(zero):
    [cycle] = prove(Problem("x^2 + y^2", g=f"({zero}/4 - x^2)y")).cycles
    assert cycle.estimate == pytest.approx(float(zero), rel=1e-5, abs=0)


def test_a_level_too_near_a_saddle_is_told_the_limit():
    problem, right = Problem(WELLS, g="y"), Family("right", [(1, 0)])
    assert float(enclose(problem, right, "-1e-110").integral[0]) == pytest.approx(4 / 3)
    with pytest.raises(CannotProve, match=r"or too nearly so for boxes 2\^-200"):
        enclose(problem, right, "-1e-140")


@pytest.mark.parametrize("tilt", ["1e-55", "1e-70"])
def test_a_saddle_at_nearly_level_zero_hides_no_family(tilt):
    found = families(Problem(f"{WELLS} + {tilt}*x"))
    assert [family.name for family in found] == ["left", "right", "outer"]
