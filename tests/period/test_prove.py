"""`prove --exact` on concrete systems, against references and closed forms."""

import json
from fractions import Fraction
from functools import cache
from math import pi

import pytest

import prover
from checker import PeriodTheorem, Rejected, check
from checker.concrete.periods.certificate import decode
from checker.wire import unpack
from prover import BadInput, CannotProve, Problem
from prover.concrete.periods import narrow
from prover.concrete.plane.stage import Stage
from tests.support import CASES, ROOT, reference, run

VAN_DER_POL = CASES / "concrete" / "van_der_pol.toml"
FROZEN = ROOT / "certificates" / "frozen" / "v3_periods.msgpack"
CIRCLE = "r' = r(1 - r^2); theta' = 1"


@pytest.fixture(autouse=True)
def rings_only(monkeypatch):
    """As where other closed orbits cannot be ruled out, which tests/plane is about."""
    monkeypatch.setattr(Stage, "prove", lambda *_, **__: None)


def verified(proof, tolerance=Fraction(1, 10**9)):
    theorem = check(proof)
    assert isinstance(theorem, PeriodTheorem)
    for cycle, ring, claimed in zip(theorem.cycles, proof.cycles, proof.periods, strict=True):
        assert (cycle.inner, cycle.stability) == (ring.inner, ring.stability)
        assert (cycle.period, cycle.exponent, cycle.extent) == tuple(vars(claimed).values())
        assert (cycle.exponent[0] < 0) == (cycle.stability == "attracting")
        multiplier = tuple(map(Fraction, cycle.multiplier))
        for lo, hi in (cycle.period, cycle.exponent, multiplier, *cycle.extent):
            assert 0 < hi - lo <= tolerance * max(1, min(abs(lo), abs(hi)))
    return theorem


@cache
def cycles_of(system):
    return verified(prover.prove(Problem(system=system), exact=True)).cycles


def holds(enclosure, value, slack=0):
    return enclosure[0] - slack <= value <= enclosure[1] + slack


@pytest.mark.parametrize(
    "name",
    [
        *(f"concrete/{name}" for name in ("van_der_pol", "relaxation", "rychkov")),
        *(f"models/{name}" for name in ("holling_tanner", "lengyel_epstein")),
    ],
)
def test_the_references_hold(name):
    theorem = verified(prover.prove(CASES / f"{name}.toml", exact=True))
    for cycle, known in zip(theorem.cycles, reference(name)["cycles"], strict=True):
        for key, text in known.items():
            assert holds(getattr(cycle, key), Fraction(text), Fraction(1, 10**8))


def test_van_der_pols_published_period():
    proof = prover.prove(VAN_DER_POL, exact=True, tolerance="1e-25")
    (cycle,) = verified(proof, Fraction(1, 10**25)).cycles
    assert holds(cycle.period, Fraction("6.6632868593231301896996820305"))


@pytest.mark.parametrize(
    ("system", "period", "exponent", "extent"),
    [
        (CIRCLE, 2 * pi, -4 * pi, (-1, 1, -1, 1)),
        ("r' = r(r^2 - 4); theta' = -8", pi / 4, 2 * pi, (-2, 2, -2, 2)),
        (  # the first, stretched and moved, with its time multiplied by x - 9
            "u = x - 3; v = y/5; g = 1 - u^2 - v^2; "
            "x' = (u g - v)/(x - 9); y' = 5(v g + u)/(x - 9)",
            12 * pi,
            4 * pi,
            (2, 4, -5, 5),
        ),
    ],
)
def test_a_closed_form(system, period, exponent, extent):
    (cycle,) = cycles_of(system)
    assert holds(cycle.period, period) and holds(cycle.exponent, exponent)
    assert all(map(holds, cycle.extent, extent))


def test_a_tiny_weak_cycle_has_its_leading_digits():
    """By averaging, its radius is 2e-10 and its exponent -2e-20 π, beside a divergence of 4e-10."""
    system = "x' = y; y' = (1e-20 + x - x^2)y - x"
    proof = prover.prove(Problem(system=system), exact=True)
    (cycle,) = verified(proof).cycles
    assert [float(end) for end in cycle.exponent] == pytest.approx([-2e-20 * pi] * 2, 1e-3, 0)
    assert [float(end) for end in cycle.extent.xmax] == pytest.approx([2e-10] * 2, 1e-8, 0)
    assert any(decode(unpack(proof.certificate)).rings[0].gauge)


def test_a_given_epsilon_and_locate():
    proof = prover.prove("van_der_pol", epsilon="0.01", exact=True, locate="1e-30")
    (cycle,) = verified(proof).cycles
    assert 0 < sum(abs(a - b) for a, b in zip(*cycle.crosses)) < 1e-30


def test_barriers_through_distant_points_are_replaced():
    problem = Problem(system=CIRCLE, through=[["0.1", 0], [0, "1.5"]], cycles=1)
    theorem = verified(prover.prove(problem, exact=True))
    assert len(theorem.barriers) == 2 and holds(theorem.cycles[0].period, 2 * pi)


def test_a_ring_that_proves_too_wide_is_narrowed_again(monkeypatch):
    widths, lay_ring = [], narrow.lay_ring

    def wider_at_first(task, *more):
        field, sightings, width, steps = task
        widths.append(width)
        wider = width if widths[1:] else Fraction(1, 10**6)
        return lay_ring((field, sightings, wider, steps), *more)

    monkeypatch.setattr(narrow, "lay_ring", wider_at_first)
    verified(prover.prove(Problem(system=CIRCLE), exact=True))
    assert len(widths) == 2


def test_a_triple_cycle_is_not_called_hyperbolic():
    with pytest.raises(
        CannotProve, match=r"(?s)about \(0.96, 0\).*multiple cycle.*Without --exact"
    ):
        prover.prove(Problem(system="r' = r(1 - r^2)^3; theta' = 1"), exact=True)


def test_a_ring_past_the_checkers_limit_is_not_laid(monkeypatch):
    monkeypatch.setattr(narrow.limits, "STEP_WORK", 10**7)
    monkeypatch.setattr(narrow, "lay_ring", None)
    with pytest.raises(CannotProve, match="past the checker's limit on work"):
        prover.prove(VAN_DER_POL, exact=True, tolerance="1e-150")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"tolerance": "1e-151"}, "at least 1e-150"),
        ({"tolerance": 0}, "must be positive"),
        ({"locate": "1e-201"}, "at least 1e-200"),
        ({"order": 3}, "takes no --order"),
    ],
)
def test_bad_options_are_named(options, cause):
    with pytest.raises(BadInput, match=cause):
        prover.prove(VAN_DER_POL, exact=True, **options)


def test_ctrl_c_keeps_the_wide_rings(monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(narrow, "lay_ring", interrupted)
    with pytest.raises(KeyboardInterrupt) as stop:
        prover.prove(VAN_DER_POL, exact=True)
    theorem = check(stop.value.proof)
    assert theorem.limit_cycles == 1 and not isinstance(theorem, PeriodTheorem)
    assert "Interrupted before the rings were narrowed" in stop.value.proof.notes[-1]


def test_the_commands(tmp_path):
    proved = run("prove", VAN_DER_POL, "--exact", "--tolerance", "1e-4", cwd=tmp_path)
    assert "period    in [6.6632, 6.6633]" in proved.stdout
    assert "no other closed orbit in the plane" in proved.stdout
    (cycle,) = json.loads(run("check", "cert.msgpack", "--json", cwd=tmp_path).stdout)["cycles"]
    assert holds([*map(Fraction, cycle["period"])], 6.66328686)
    assert holds([*map(Fraction, cycle["multiplier"])], 8.596950636e-4)


def test_show_and_plot():
    assert "multiplier  in [" in prover.show(FROZEN, problem=VAN_DER_POL)
    with pytest.raises(Rejected, match="not about the problem"):
        prover.show(FROZEN, problem=Problem(system=CIRCLE))
    latex = prover.latex(FROZEN)
    assert r"0 and 1 & period & $6.663$ & $6.664$ \\" in latex and r"& $x_{\min}$ &" in latex
    assert "Nothing is claimed outside the rings" in latex
    assert "exactly one in each ring" in prover.plot("portrait", FROZEN).axes[0].get_title()
    assert prover.plot("cover", FROZEN).axes
