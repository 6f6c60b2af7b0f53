from dataclasses import replace
from fractions import Fraction as F

import pytest

from checker import check
from prover import CannotProve, Family, Problem, load, prove
from prover.explore.levels import complete
from tests.support import reference


@pytest.mark.parametrize("name", ["figure_eight", "lienard_six"])
def test_only_the_formulas_are_needed(name):
    proof = prove(replace(load(name), families=()))
    assert check(proof.certificate).limit_cycles == reference(name)["limit_cycles"]


@pytest.mark.parametrize("a, b", [("1.3", "1.3001"), ("1e-9", "1e7")])
def test_close_and_remote_zeros_are_separated(a, b):
    # On the circle of level h, I = 2 pi h (h - a)(h - b).
    f = f"x*(x^2 + y^2 - {a})*(x^2 + y^2 - {b})"
    [family] = complete(Problem("x^2 + y^2", f=f, g="y" + f[1:]), 1)
    first, second, third = family.levels
    assert first < F(a) < second < F(b) < third


def test_given_levels_are_kept():
    kept, empty = Family("kept", [(-1, 0)], ["-0.1"]), Family("empty", [(1, 0)])
    families = complete(Problem("y^2/2 + x^4/4 - x^2/2", g="y", families=[empty, kept]), 1)
    [level] = families[0].levels
    assert families == (Family("empty", [(1, 0)], [level]), kept) and -0.25 < level < 0


def test_a_family_without_a_sign_still_gets_a_level():
    proof = prove(Problem("x^2 + y^2", g="x*y"))
    assert [oval.sign for oval in proof.ovals] == [0]


def test_no_ovals():
    with pytest.raises(CannotProve, match="no family"):
        prove(Problem("x*y", g="y"))
