from dataclasses import replace
from fractions import Fraction as F

import pytest

from checker import check
from prover import CannotProve, Family, Problem, load, prove
from prover.small_eps.explore.levels import survey
from prover.small_eps.proof import automatic
from prover.small_eps.proof.assemble import assemble
from prover.small_eps.proof.decide import Uncovered
from tests.support import CASES, reference


def complete(problem, jobs):
    return tuple(survey(problem.system(), problem.families, jobs).families)


@pytest.mark.parametrize("name", ["figure_eight", "lienard_six"])
def test_only_the_formulas_are_needed(name):
    proof = prove(replace(load(name), families=()))
    assert check(proof.certificate).limit_cycles == reference(name)["limit_cycles"]


@pytest.mark.parametrize(
    "a, b", [("1.3", "1.3001"), ("1e-9", "1e7"), ("1e-20", "1e20"), ("1", "1.000000001")]
)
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
    assert "seems to vanish identically" in proof.notes[0] and "decides nothing" in proof.notes[0]


def test_no_ovals():
    with pytest.raises(CannotProve, match="no family"):
        prove(Problem("x*y", g="y"))


@pytest.mark.parametrize("name, zero", [("bent", 800), ("far_zero", 2e8), ("slanted", 16 / 1.0001)])
def test_hard_shapes_are_proved_and_their_zero_estimated(name, zero):
    proof = prove(load(CASES / "automatic" / f"{name}.toml"), tolerance="1e-3")
    assert check(proof.certificate).limit_cycles == 1 and len(proof.ovals) == 2
    assert proof.cycles[0].estimate == pytest.approx(zero, rel=1e-5)
    assert proof.notes[0].startswith("'centre' (0 < h < inf): searched from")


@pytest.mark.parametrize("name", ["cubed", "degree_13", "very_slanted"])
def test_the_levels_of_slow_cases_show_their_cycles(name):
    problem = load(CASES / "automatic" / f"{name}.toml")
    assert sum(len(f.levels[1:]) for f in complete(problem, 1)) == problem.cycles


def test_a_cover_shows_the_sign_that_floats_hide():
    # The two large terms cancel on every circle, which leaves van der Pol's I.
    [family] = complete(Problem("(x^2 + y^2)/2", g="1e17*(x^2*y - y^3/3) + (1 - x^2)*y"), 1)
    assert len(family.levels) == 2 and family.levels[0] < 2 < family.levels[1]


def test_zeros_beside_a_level_that_is_nearly_critical():
    problem = load(CASES / "search" / "near_cusp.toml", {"a": 0.027873, "b": -0.966783, "c": 1})
    assert len(complete(problem, 1)[0].levels) == 5


@pytest.mark.parametrize("stuck, cycles", [(100, 1), (F(1, 2), 0)])
def test_an_oval_past_a_limit_is_reported(monkeypatch, stuck, cycles):
    def limited(system, families, *rest):
        for level in families[0].levels:
            if level > stuck:
                raise Uncovered("centre", level, "past the limit of boxes")
        return assemble(system, families, *rest)

    monkeypatch.setattr(automatic, "assemble", limited)
    problem = Problem("x^2 + y^2", g="y*(x^2 - 1)*(x^2 - 1000)")
    if cycles:
        proof = prove(problem)
        assert proof.limit_cycles == cycles and "1 of these changes is not" in proof.notes[-1]
    else:
        with pytest.raises(CannotProve, match="(?s)a limit of the prover.*seem to alternate"):
            prove(problem)
