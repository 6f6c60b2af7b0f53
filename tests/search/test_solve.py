from fractions import Fraction

import pytest

from prover import BadInput, CannotProve, Family, Problem, enclose, load
from prover.search.solve import parse_condition, solve
from tests.support import CASES, run

PAPER = ["left:-0.0362=1", "left:-0.1208=-1", "left:-0.1812=1", "right:-0.1054=-1"]


def circles(g, unknowns):
    return Problem("(x^2 + y^2)/2", g=g, unknowns=unknowns, families=[Family("a:b", [(0, 0)])])


def solved(problem, *conditions):
    return solve(problem, [parse_condition(text) for text in conditions])


def test_the_papers_system(tmp_path):
    out = tmp_path / "solved.toml"
    options = [f"--at={text}" for text in PAPER]
    result = run("abelian", "solve", CASES / "search/figure_eight.toml", *options, "-o", out)
    assert result.returncode == 0, result.stderr
    problem = load(out)
    expected = {"alpha": 461.349995, "beta": -26.552256, "gamma": -476.067675, "delta": -783.056981}
    for name, value in expected.items():
        assert float(problem.parameters[name]) == pytest.approx(value, abs=1e-6)
        assert f"{name} = {int(value)}." in result.stdout
    for condition in map(parse_condition, PAPER):
        lo, hi = enclose(problem, condition.family, condition.level).integral
        assert abs(lo - condition.value) < 1e-8 and abs(hi - condition.value) < 1e-8


def test_old_values_and_claims_are_replaced_and_levels_kept():
    before = load("figure_eight")
    after = solved(before, *PAPER)
    assert round(after.parameters["alpha"]) == 461 and after.cycles is None
    assert set(after.families[1].levels) == {*before.families[1].levels, Fraction("-0.1054")}


def test_a_part_free_of_unknowns_places_van_der_pols_cycle():
    assert solved(circles("(1 - a*x^2)*y", ["a"]), "a:b:2=0").parameters["a"] == 1


@pytest.mark.parametrize(
    "g, levels",
    [("(a + b*x^2)*y", (1, 1)), ("(a + b*x)*y", (1, 2)), ("a*x^2*y + b*y^3", (1, 2))],
)
def test_singular_systems_are_refused(g, levels):
    with pytest.raises(CannotProve, match="singular"):
        solved(circles(g, ["a", "b"]), *(f"a:b:{level}=1" for level in levels))


@pytest.mark.parametrize(
    "conditions, error, message",
    [
        (["a:b:1=1", "a:b:2=1"], BadInput, "one --at for each unknown"),
        (["1=1"], BadInput, "FAMILY:LEVEL=VALUE"),
        (["a:b:1"], BadInput, "FAMILY:LEVEL=VALUE"),
        (["a:b:one=1"], BadInput, "one"),
        (["nowhere:1=1"], BadInput, "nowhere"),
        (["a:b:1=0"], BadInput, "zero perturbation"),
        (["a:b:-1=1"], CannotProve, "h = -1"),
    ],
)
def test_bad_conditions(conditions, error, message):
    with pytest.raises(error, match=message):
        solved(circles("a*y", ["a"]), *conditions)
