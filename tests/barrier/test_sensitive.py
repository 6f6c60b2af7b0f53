"""Cycles that plain laps in doubles lose: near invariant lines, and canards."""

import tomllib
from fractions import Fraction as Q
from math import inf

import pytest

from checker import check
from prover import Problem, load, prove
from prover.concrete.barriers.search import scan
from prover.concrete.barriers.search.passes import RAYS, CycleSearch
from prover.flow.charted import ChartedRay
from prover.flow.equilibria import phase_plane
from prover.flow.returns import ReturnRay
from tests.support import CASES

NEAR_SADDLES, CANARDS = (
    CASES / "concrete" / f"{name}.toml" for name in ("near_saddles", "canards")
)


def canard_plane():
    return phase_plane(load(CANARDS).vector_field())


def test_a_cycle_near_two_invariant_lines_has_its_period():
    proof = prove(NEAR_SADDLES)
    assert check(proof).limit_cycles == 1
    assert proof.cycles[0].period == pytest.approx(109.058761, abs=1e-6)


def test_a_cycle_between_parallel_invariant_lines():
    growth = "y - 1/2 + (x - 1/2)(1/5 - 0.84 (x - 1/2)^2)"
    proof = prove(Problem(system=f"x' = x(1 - x)({growth}); y' = y(1 - y)(1/2 - x)"))
    assert check(proof).limit_cycles == 1
    assert proof.cycles[0].estimate == pytest.approx((1 - 4e-7, 0.5), abs=1e-7)


@pytest.mark.parametrize("capacity", [14, 18, 22])
def test_a_period_has_no_digit_that_rounding_has_spoilt(capacity):
    system = f"x' = x(1 - x/{capacity}) - x y/(1 + x); y' = x y/(1 + x) - y/2"
    plane, starts = phase_plane(Problem(system=system).vector_field()), [capacity - 3, capacity - 2]
    (plain,), (charted,) = (
        scan.among(ray(plane, plane.cores[0], RAYS["right"], 30_000), starts)
        for ray in (ReturnRay, ChartedRay)
    )
    places = len(str(plain.period).partition(".")[2])
    assert places < 9 < len(str(charted.period))
    assert plain.period is None or abs(plain.period - charted.period) < 10**-places


def test_a_canard_is_proved_between_two_points():
    keys = tomllib.loads(CANARDS.read_text()) | {"cycles": 1, "through": [[0, 4.553], [0, 4.683]]}
    proof = prove(Problem(**keys))
    assert [cycle.stability for cycle in check(proof).cycles] == ["repelling"]
    assert proof.cycles[0].estimate == pytest.approx((0, 4.6195), abs=1e-3)


def test_the_search_names_a_range_that_it_could_not_resolve():
    search = CycleSearch(canard_plane(), (), 1)
    assert all(search.progress(thorough=False)) and not search.cycles()
    assert any("could not resolve the orbits that start up" in note for note in search.notes())


def test_shooting_from_both_sides_finds_a_canard(monkeypatch):
    monkeypatch.setattr(scan, "MARCH", 0.3)
    monkeypatch.setattr(scan, "MARCH_SAMPLES", 5)
    ray = ReturnRay(canard_plane(), (Q(0), Q(0)), RAYS["up"], 30_000)
    found = scan.scan(ray, (), precise=False, hasty=False, march=True)
    assert float(found.sightings[0].s) == pytest.approx(3.4945, abs=1e-4)
    ((start, end),) = found.blurred
    assert 3.5 < start < 5 and end == inf
