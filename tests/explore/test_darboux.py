"""What finds, designs and draws serves first integrals that are not rational too."""

import json
from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest

import prover
from checker import Rejected, check
from prover import Problem, load
from prover.present.checked import checked
from prover.search import anneal, vary
from prover.small_eps.explore.families import annuli_of, find_families
from prover.small_eps.explore.levels import survey
from prover.small_eps.explore.sampling import Sampler
from tests.support import CASES

DARBOUX = CASES / "darboux"
NAMES = ["exponential", "lotka_volterra", "yu_zeng"]
# x' = -y(1 + x), y' = x + k y^2 is a reversible quadratic centre.
REVERSIBLE = Problem(
    system="x' = -y(1 + x); y' = x + k y^2 + eps y(a + b x + c x^2)",
    first_integral="(1 + x)^(2k) (y^2/2 + (1 + x)/(2k + 1) - 1/(2k))",
    unknowns=["a", "b", "c"],
    parameters={"k": "1/3"},
)


@pytest.mark.parametrize("name", NAMES)
def test_levels_are_found_and_floats_meet_the_reference(name):
    problem, reference = (
        load(DARBOUX / f"{name}.toml"),
        json.loads((DARBOUX / f"{name}.json").read_text()),
    )
    system = problem.system()
    assert (
        sum(len(f.levels) - 1 for f in survey(system, (), 1).families) == reference["limit_cycles"]
    )
    annuli = {annulus.name: annulus for annulus in annuli_of(system, problem.families).annuli}
    for oval in reference["ovals"]:
        sampler = Sampler(system, annuli[oval["family"]], [(system.f, system.g)])
        [sample] = sampler.followed([F(oval["level"])])
        mean = float(F(oval["integral"]) / sampler.scales[0]) / sample.area
        assert abs(sample.means[0] - mean) <= sample.errors[0] < abs(mean)


def test_ranges():
    found = [prover.families(DARBOUX / f"{name}.toml") for name in NAMES[:2]]
    assert [(a.lo, a.hi) for [a] in found] == [(0, F(1, 2)), (2, None)]


def test_sample_solve_and_design(monkeypatch):
    table = prover.sample(REVERSIBLE, count=2, tolerance="1e-4")
    assert len(table.rows) == 2 and {"I[a]", "I[b]", "I[c]"} <= table.rows[0].values.keys()
    low, high = (row.level for row in table.rows)
    line = replace(REVERSIBLE, unknowns=["a", "b"], parameters={"k": "1/3", "c": 0})
    solved = prover.solve(line, [("centre", low, 1), ("centre", high, -1)])
    assert float(prover.enclose(solved, "centre", high).integral[0]) == pytest.approx(-1)
    monkeypatch.setattr(anneal, "MOVES", 4)
    monkeypatch.setattr(vary, "PATIENCE", 2)
    found = prover.design(REVERSIBLE, vary={"k": (0.1, 0.4)}, restarts=1, samples=12)
    assert found.limit_cycles >= 2 and found.problem.unperturbed().darboux


def test_show_and_plot():
    problem = load(DARBOUX / "lotka_volterra.toml")
    proof = prover.prove(replace(problem, families=()), tolerance="1e-4", locate="0.01")
    assert check(proof).limit_cycles == 1 and r"\log" in prover.latex(proof)
    assert "log" in prover.show(proof, problem=problem)
    other = Problem(
        system="x' = x(1 - y); y' = y(x - 2) + eps y", first_integral="x - 2log(x) + y - log(y)"
    )
    with pytest.raises(Rejected, match="logarithms"):
        prover.show(proof, problem=other)
    [axes] = prover.plot("ovals", proof).axes
    x, y = next(line for line in axes.lines if line.get_label() == "1 attracting").get_xydata().T
    assert x - np.log(x) + y - np.log(y) == pytest.approx(proof.cycles[0].estimate)
    on = next(
        box for box in checked(proof, 1).as_json([0])["ovals"][0]["cover"] if box["label"] == "on"
    )
    for kind, options in (("integral", {}), ("portrait", {}), ("cover", {"box": on["box"]})):
        assert any(
            len(line.get_xydata()) > 100
            for a in prover.plot(kind, proof, **options).axes
            for line in a.lines
        )


def test_an_oval_too_near_a_pole_is_not_mistaken_for_the_next():
    """H grows without bound both toward the pole and outward."""
    system = Problem(
        "(x^2 + y^2)/2 - log(x^2 + 2y^2)", integrating_factor="1/(x^2 + 2y^2)", g="y"
    ).system()
    inner = next(a for a in find_families(system).annuli if a.name == "centre")
    sampler = Sampler(system, inner, [(system.f, system.g)])
    assert sampler.covered(F(3), 6).area < 1 and sampler.covered(F(400), 6) is None
