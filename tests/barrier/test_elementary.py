"""Fields with elementary functions, from their equations to the checker's theorem."""

import json
from fractions import Fraction

import pytest

from checker import check
from prover import CannotProve, Problem, load, prove
from prover.concrete import regular
from prover.concrete.periods.prove import prove_periods
from tests.barrier.test_prove import A, R, span, verified
from tests.support import CASES

MODELS = CASES / "elementary"


def periods(name):
    return [
        Fraction(c["period"]) for c in json.loads((MODELS / f"{name}.json").read_text())["cycles"]
    ]


@pytest.mark.parametrize(
    ("name", "stabilities"),
    [("morris_lecar", [R, A]), ("hodgkin_huxley", [A]), ("reactor", [A]), ("sine", [A, R, A])],
)
def test_a_model_has_its_cycles(name, stabilities):
    proof = prove(MODELS / f"{name}.toml")
    assert [cycle.stability for cycle in verified(proof).cycles] == stabilities
    assert [cycle.period for cycle in proof.cycles] == pytest.approx(periods(name), abs=1e-7)
    assert proof.notes[0].startswith("Looked for equilibria and cycles in the rectangle [")


@pytest.mark.parametrize("name", ["real_power", "odd_radius"])
def test_the_reference_period_is_enclosed(name):
    (cycle,) = check(prove_periods(load(MODELS / f"{name}.toml").vector_field())).cycles
    (lo, hi), (period,) = cycle.period, periods(name)
    assert lo - Fraction("5e-9") < period < hi + Fraction("5e-9") and hi - lo < period / 10**9


def test_locate_narrows_a_ring_round_a_point_outside_the_domain():
    system = "x' = (x - 3)g - y; y' = y g + x - 3; g = log(2/((x - 3)^2 + y^2))"
    (cycle,) = verified(prove(Problem(system=system), locate="1e-20")).cycles
    lo, hi = (z - 3 for z in span(cycle))
    assert lo * lo < 2 < hi * hi and hi - lo <= Fraction("1e-20")


def test_a_small_parameter_takes_a_value():
    """Averaging gives J₁(r) = 0, whose first root is 3.8317."""
    problem = Problem(system="x'' + x = eps sin(x')", within={"x": [-5, 5], "y": [-5, 5]})
    (cycle,) = verified(proof := prove(problem, epsilon="1e-6")).cycles
    assert span(cycle)[0] < 3.8317 < span(cycle)[1]
    assert proof.cycles[0].estimate[0] == pytest.approx(3.8317060, rel=1e-6)


def test_a_range_of_a_parameter_in_an_exponent():
    theorem = check(prove(Problem(system="r' = r(2 - (r^2)^a); theta' = 1"), range="a=1:1.2"))
    for piece in theorem.pieces:
        radius = 2 ** (1 / (2 * piece.start))
        assert all(radius < abs(side) < 1.3 * radius for side in piece.rings[0].bounds)
    assert (theorem.limit_cycles, theorem.range.start, theorem.range.end) == (1, 1, Fraction("1.2"))


@pytest.mark.parametrize(
    ("system", "reason"),
    [
        ("x'' + x' = exp(exp(exp(x)))", "found 0 equilibria"),
        ("x'' + x = x'(20 - exp(exp(exp(x))))", "no orbit comes round"),
        ("x'' + sin(x) = 0", "divergence is 0"),
        ("x'' + x + x'/10 = 100tanh(x')", "cannot follow it: the argument .* limit of 1024"),
    ],
)
def test_without_a_proof_there_is_a_reason(system, reason):
    with pytest.raises(CannotProve, match=reason):
        prove(Problem(system=system))


def test_the_work_on_a_critical_cover_is_bounded(monkeypatch):
    monkeypatch.setattr(regular, "BOX_LIMIT", 10)
    with pytest.raises(CannotProve, match="found barriers, but could not show"):
        prove(MODELS / "real_power.toml")
