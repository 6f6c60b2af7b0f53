"""`prove` on piecewise fields, and what it may claim of them."""

import json
from fractions import Fraction as Q
from math import dist, log, pi

import pytest

from checker import Rejected, check
from checker.wire import unpack
from prover import CannotProve, PeriodProof, plot, prove
from prover.present.kinds import summary
from prover.present.switch_lines import ATTRACTING, CROSSING, POLE, REPELLING, switch_lines
from prover.wire.encoding import packed
from tests.piecewise.proofs import CASES, problem, proved

BELT = "x' = y\ny' = -x - sign(y - a)/(1 + 3abs(y - a))"
RELAY = "x' = y\ny' = -y/2 - sign(x - y/3)"


@pytest.mark.parametrize("name", ["huan_yang", "saturation", "three_zones", "two_discs"])
def test_each_crossing_cycle_is_found_without_hints(name):
    proof, theorem = proved(name)
    known = json.loads((CASES / f"{name}.json").read_text())["cycles"]
    assert not theorem.orbits
    assert [c.period for c in proof.cycles] == pytest.approx([float(c["period"]) for c in known])
    repels = [float(c.get("exponent", -1)) > 0 for c in known]
    assert [c.stability == "repelling" for c in theorem.cycles] == repels


@pytest.mark.parametrize(
    ("system", "period"),
    [
        # Every line through a corner of its barriers would touch them there.
        ("x' = y - x/10 + 2sign(x + y)\ny' = -x - y/10 - 3sign(x + y)/2", 4.209932),
        # It goes round the point where two switches meet, and both axes are switches.
        ("x' = x(1 - abs(x) - abs(y)) - y\ny' = y(1 - abs(x) - abs(y)) + x", 2 * pi),
        ("x' = y\ny' = -x - y/4 + sign(y - sin(x)/2)", 6.409648),
        # The root is not defined in the other zone.
        ("x' = y\ny' = -x + Piecewise((-y sqrt(x), x > 1), (y/4, True))", 6.47393),
    ],
    ids=["sharp corners", "two switches", "elementary switch", "partial branch"],
)
def test_other_kinds_of_switch(system, period):
    assert [c.period for c in proved(system)[0].cycles] == pytest.approx([period])


def test_a_sliding_orbit_is_only_called_closed():
    proof, theorem = proved("dry_friction")
    assert (theorem.limit_cycles, theorem.closed_orbits) == (0, 1)
    assert proof.orbits[0].period == pytest.approx(12.00103129)
    text = "\n".join([repr(proof), *summary(problem("dry_friction"), proof)])
    assert "claims 1 closed orbit" in text and "seems to slide" in text
    assert "limit cycle" not in text and "attracting" not in text


def test_an_orbit_may_slide_all_the_way_round_and_repel():
    _, theorem = proved("x' = x sign(x^2 + y^2 - 1) - y\ny' = y sign(x^2 + y^2 - 1) + x")
    assert ([orbit.stability for orbit in theorem.orbits], theorem.cycles) == (["repelling"], ())


def test_a_switch_may_pass_through_the_corners_of_boxes():
    theorem = proved(
        "x' = Piecewise((-2x/5 - y - 2/5, x + y > 0), (x/10 - y - 1, True))\n"
        "y' = Piecewise((x - y/10 + 1/5, x + y > 0), (x - y/5 - 1, True))"
    )[1]
    assert (theorem.limit_cycles, theorem.closed_orbits) == (1, 2)


def test_exact_keeps_the_barriers_of_a_sliding_orbit():
    proof, theorem = proved("dry_friction", exact=True)
    assert not isinstance(proof, PeriodProof) and theorem.closed_orbits == 1
    assert any(note.startswith("--exact adds nothing") for note in proof.notes)


def test_a_stated_count_is_of_limit_cycles():
    with pytest.raises(CannotProve, match="proved 1 closed orbit, but `cycles` = 1"):
        prove(problem(BELT.replace("- a", "- 1/5"), cycles=1))


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("closed_band", "Every orbit seems closed"),
        ("no_crossing", "no orbit comes round"),
        ("x' = y\ny' = -x + y(1 - sqrt(abs(x)))", "not analytic on one of its own switches"),
    ],
)
def test_no_cycle_is_claimed_without_a_proof(name, reason):
    with pytest.raises(CannotProve, match=f"(?s)proved 0 limit cycles.*{reason}"):
        prove(problem(name))


def test_a_weak_cycle_is_located():
    weak = "x' = y + (abs(x + 1) - abs(x - 1) - x)/10^10\ny' = -x"
    [cycle] = proved(weak, locate="1e-12")[1].cycles
    assert dist(*cycle.crosses) < 1e-12
    assert float(cycle.crosses[0][0]) == pytest.approx(2.4754144725, abs=1e-8)


def test_the_periods_are_the_known_ones():
    [cycle] = proved("three_zones", exact=True)[1].cycles
    for (lo, hi), known in (cycle.period, 2.12975797), (cycle.exponent, 1.96902519):
        assert hi - lo < 2e-9 and float(lo) == pytest.approx(known, abs=1e-8)


def test_an_exponent_without_its_jumps_is_refused():
    """The divergence is -1/2 everywhere, so all the rest of the exponent comes from the switch."""
    proof, theorem = proved(RELAY, exact=True, tolerance="1e-3")
    [cycle], top = theorem.cycles, unpack(proof.certificate)
    smooth = -cycle.period[0] / 2
    assert abs(smooth - cycle.exponent[0]) > log(1.5)
    forged = [(smooth + margin).as_integer_ratio() for margin in (Q(-1, 10), Q(1, 10))]
    with pytest.raises(Rejected) as refusal:
        check(packed(top | {"rings": [top["rings"][0] | {"exponent": forged}]}))
    assert refusal.value.rule == "exponent"


def test_a_range_may_move_a_switch():
    moving = problem(RELAY.replace("y/3", "a y"), parameters={"a": "1/3"})
    assert check(prove(moving, range="a=0.3:0.35").certificate).limit_cycles == 1


def test_a_range_may_have_a_weak_cycle():
    weak = problem("x' = y + (a(abs(x + 1) - abs(x - 1)) - x)/10^7\ny' = -x", parameters={"a": 1})
    assert check(prove(weak, range="a=1:1.01").certificate).limit_cycles == 1


def test_a_range_says_that_it_takes_no_sliding_orbit(monkeypatch):
    monkeypatch.setattr("prover.concrete.ranges.survey.SEARCHES", 1)
    belt = problem(BELT, parameters={"a": "1/5"})
    with pytest.raises(CannotProve, match="never slide"):
        prove(belt, range="a=0.2:0.21")


def test_a_figure_marks_where_orbits_slide():
    figure = plot("portrait", proved("dry_friction")[0])
    labels = {text.get_text() for text in figure.legends[0].get_texts()}
    assert {CROSSING, ATTRACTING} <= labels and not {REPELLING, POLE} & labels
    [line] = switch_lines(problem("dry_friction").vector_field(), (-2, 2, -1, 1))[ATTRACTING]
    assert [*line.min(0), *line.max(0)] == pytest.approx([-1, 0.2, 1, 0.2], abs=0.02)
