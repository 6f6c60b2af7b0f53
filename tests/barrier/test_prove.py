"""Concrete systems, from their equations to the checker's theorem."""

import json
from fractions import Fraction
from functools import cache
from math import pi

import pytest

import prover
from checker import check
from prover.concrete.barriers import prove as concrete
from prover.concrete.barriers.prove import prove_concrete
from prover.concrete.barriers.search import passes
from prover.concrete.barriers.search.passes import RAYS
from prover.concrete.barriers.search.scan import scan
from prover.exact.field import Field
from prover.flow.equilibria import phase_plane
from prover.flow.focus import focus
from prover.flow.returns import ReturnRay
from prover.runtime import parallel
from tests.support import CASES

A, R = "attracting", "repelling"
ORIGIN = Fraction(0), Fraction(0)


def field(x, y):
    return Field(*prover.Problem(system=f"x' = {x}\ny' = {y}".replace("r", "(x^2 + y^2)")).field())


def radial(growth):
    """Its cycles are the circles on which `growth` is 0. r stands for the squared radius."""
    return field(f"-y + x*({growth})", f"x + y*({growth})")


def verified(proof):
    theorem = check(proof)
    stated, derived = (
        [(c.inner, c.outer, c.stability, c.crosses) for c in side.cycles]
        for side in (proof, theorem)
    )
    assert stated == derived and proof.limit_cycles == theorem.limit_cycles
    assert [c.bounds for c in proof.cycles] == [
        theorem.barriers[c.outer].bounds for c in theorem.cycles
    ]
    return theorem


@cache
def case(name):
    return prover.prove(prover.load(CASES / "concrete" / f"{name}.toml"))


def span(cycle, axis=0):
    return sorted(point[axis] for point in cycle.crosses)


@pytest.mark.parametrize(
    ("name", "cycles"),
    [
        ("van_der_pol", [(A, 2.00862)]),
        ("relaxation", [(A, 2.0143)]),
        ("selkov", [(A, 1.22216)]),
        ("rychkov", [(R, 0.748784), (A, 0.799607)]),
        ("four_cycles", [(R, None), (A, 0.68321), (R, 2.18370), (A, 15.9628)]),
    ],
)
def test_a_case_has_its_cycles_where_its_file_says(name, cycles):
    proof = case(name)
    assert [c.stability for c in verified(proof).cycles] == [stability for stability, _ in cycles]
    for cycle, (_, x) in zip(proof.cycles, cycles):
        if x is None:  # the far one
            assert -5000 < cycle.bounds[0] < -3711.56
        else:
            lo, hi = span(cycle)
            assert lo < x < hi < 1.1 * lo and cycle.estimate[0] == pytest.approx(x, rel=2e-5)
    if (path := CASES / "concrete" / f"{name}.json").exists():
        periods = [float(c["period"]) for c in json.loads(path.read_text())["cycles"]]
        assert [c.period for c in proof.cycles] == pytest.approx(periods, abs=1e-8)
    assert "Looked right" in " ".join(proof.notes) and "rules out no other" in proof.notes[-1]


def test_a_cycle_far_larger_than_its_field_is_found():
    theorem = verified(case("chen_wang"))
    far = theorem.cycles[-1]
    assert theorem.limit_cycles == 4 and far.stability == A
    # By LSODA, it passes through (0, 1.546e11).
    assert theorem.barriers[far.inner].bounds[3] < 1.546e11 < theorem.barriers[far.outer].bounds[3]


def test_songlings_cycles_are_where_galias_and_tucker_found_them():
    proof = case("songling")
    theorem = verified(proof)
    assert [c.stability for c in theorem.cycles] == [R, A, R, A] and len(theorem.barriers) == 6
    for cycle, y in zip(proof.cycles, (7.07e-75, 2.25e-21, 6.67e-8, 0.04269)):
        lo, hi = span(cycle, 1)
        assert lo < y < hi and span(cycle) == [0, 0]
        assert max(map(abs, cycle.estimate)) == pytest.approx(y, rel=3e-3)


def test_the_figure_eight_at_a_given_epsilon():
    proof = prover.prove("figure_eight", epsilon="0.001")
    theorem = verified(proof)
    assert [c.stability for c in theorem.cycles] == [A, R, A, R, A]
    assert theorem.barriers[-1].bounds[0] < -1 < 1 < theorem.barriers[-1].bounds[1]


@pytest.mark.parametrize(
    ("growth", "cycles"),
    [
        ("(r - 1)*(r - 1.00001)", [(A, "1"), (R, "1.00001")]),
        ("(r - 1)*(r - 1.001)*(r - 1.002)", [(R, "1"), (A, "1.001"), (R, "1.002")]),
        ("(1 - r)^3", [(A, "1")]),
        ("20*(r - 1)*(4 - r)", [(R, "1"), (A, "4")]),
        ("1e-30 - r", [(A, "1e-30")]),
        ("1 - r/1e20", [(A, "1e20")]),
        ("1 - r/4e-250", [(A, "4e-250")]),
        ("1 - r/1e-288", [(A, "1e-288")]),
        ("1 - r/1e288", [(A, "1e288")]),
        ("1e-25*(r - 2)", [(R, "2")]),
    ],
)
def test_known_circles_lie_in_their_rings(growth, cycles):
    found = verified(prove_concrete(radial(growth))).cycles
    for cycle, (stability, squared) in zip(found, cycles, strict=True):
        inner, outer = (x * x + y * y for x, y in cycle.crosses)
        assert cycle.stability == stability and inner < Fraction(squared) < outer


@pytest.mark.parametrize(
    ("x", "y", "stabilities"),
    [
        ("x - x^3/3 - y + 0.328", "0.08*(x + 0.7 - 0.8*y)", [R, A]),  # FitzHugh-Nagumo
        ("x*(1 - x/4)*(1 + x) - x*y", "y*(x - 1)/2", [A]),  # Rosenzweig-MacArthur
        ("-y^3 + x^3*(1 - r)", "x^3 + y^3*(1 - r)", [A]),  # no linear part
        ("(x - 3)*y", "(x - 3)*((1 - x^2)*y - x)", [R]),  # a line of equilibria nearby
        ("y - 777", "(1 - (x - 1e6)^2)*(y - 777) - (x - 1e6)", [A]),
        ("y", "-x - (x^2 - 1)*(1 - x^2/400)*y", [A, R]),  # the outer one is tall and stiff
        ("1e6*y", "(1 - (x/1000)^2)*y - x/1e6", [A]),
    ],
)
def test_other_kinds_of_system(x, y, stabilities):
    assert [c.stability for c in verified(prove_concrete(field(x, y))).cycles] == stabilities


@pytest.mark.parametrize(
    ("vector", "reason"),
    [
        (("y", "x - x^3"), "divergence is 0"),
        (("0", "y"), "never changes"),
        (("1 + x^2", "y"), "no equilibrium"),
        (("x", "-2*y"), "is a saddle"),
        (("x - 2.2*x*y", "2.6*x*y - 2*y"), "Every orbit seems closed"),  # far orbits blur
        (("-y - x*r^4", "x - y*r^4"), "rules out no other"),
        (("-y + x*(r - 1)^2", "x + y*(r - 1)^2"), "rules out no other"),  # attracts from one side
        (("x*(1 - r) - y*(0.9 - x)", "y*(1 - r) + x*(0.9 - x)"), "rules out no other"),
        (("(x - 1)*y", "(x - 1)*((1 - x^2)*y - x)"), "common factor"),
    ],
)
def test_without_a_cycle_there_is_no_certificate_but_a_reason(vector, reason):
    with pytest.raises(prover.CannotProve, match="^proved 0 limit cycles") as failure:
        prove_concrete(field(*vector))
    assert reason in str(failure.value) and "seems to pass" not in str(failure.value)
    assert ("seems closed" in str(failure.value)) == ("seems closed" in reason)


def test_fewer_cycles_than_wanted_are_no_proof():
    with pytest.raises(prover.CannotProve, match="proved 1 limit cycle, fewer than `cycles` = 2"):
        prove_concrete(radial("1 - r"), wanted=2)


def test_numbers_that_floats_cannot_hold_are_named():
    with pytest.raises(prover.CannotProve, match="too large"):
        prove_concrete(radial("10^400 - r"))
    with pytest.raises(prover.CannotProve, match="too large for the numerical search"):
        prove_concrete(field("y", "(1 - x^2)*y - x*(1 - x/10^400)"))


@pytest.mark.parametrize("width", ["1e-3", "1e-9", "1e-25", "1e-60"])
def test_locate_narrows_the_segment(width):
    proof = prove_concrete(radial("2 - r"), locate=Fraction(width))
    (cycle,) = verified(proof).cycles
    assert proof.cycles[0].period == pytest.approx(2 * pi)
    lo, hi = span(cycle)
    assert span(cycle, 1) == [0, 0] and lo * lo < 2 < hi * hi and hi - lo <= Fraction(width)


def test_a_cycle_out_of_reach_is_told_the_range():
    with pytest.raises(prover.CannotProve, match=r"from about 3.2e-145 to 3.1e\+144. Rescale"):
        prove_concrete(radial("1 - r/1e-300"))


def test_a_width_that_the_checker_could_not_afford_is_refused_before_any_barrier(monkeypatch):
    monkeypatch.setattr(concrete, "lay_ring", None)
    with pytest.raises(prover.BadInput, match=r"no less than about \de-1\d\d: the checker"):
        prove_concrete(field("y", "(1 - x^20)*y - x"), locate=Fraction("1e-200"))
    with pytest.raises(prover.BadInput, match="at least 1e-200"):
        prove_concrete(radial("1 - r"), locate=Fraction("9e-201"))


def test_a_sparse_series_does_not_fool_a_precise_lap():
    """Every oval of x² + y⁴⁰ is closed, and from y = 0 the first 39 terms of x are constant."""
    known = phase_plane(field("-40*y^39", "2*x"))
    lap = ReturnRay(known, ORIGIN, RAYS["right"], 1000).lap(Fraction(1), 1, 90)
    assert abs(lap.displacement) < 1e-22


def test_points_that_show_the_cycles_stated_spare_the_search(monkeypatch):
    monkeypatch.setattr(passes, "scan", None)
    system = "x' = y\ny' = (1 - x^2)y - x"
    proof = prover.prove(prover.Problem(system=system, through=[(1.9, 0), (0, 2.3)], cycles=1))
    assert verified(proof).limit_cycles == 1 and "no search" in proof.notes[-1]
    assert proof.cycles[0].period == pytest.approx(6.66328686)


@pytest.mark.parametrize("laid", [0, 1])
def test_ctrl_c_keeps_the_cycles_already_proved(laid, monkeypatch):
    allowed, lay_ring = iter(range(laid)), concrete.lay_ring

    def interrupted(task):
        if next(allowed, None) is None:
            raise KeyboardInterrupt
        return lay_ring(task)

    monkeypatch.setattr(concrete, "lay_ring", interrupted)
    with pytest.raises(KeyboardInterrupt) as stop:
        prove_concrete(radial("(r - 1)*(r - 4)/10"), wanted=2)
    assert hasattr(stop.value, "proof") == bool(laid)
    if laid:
        assert [c.stability for c in verified(stop.value.proof).cycles] == [A]
        assert "interrupted" in stop.value.proof.notes[-1]


def test_barriers_go_through_the_points_given():
    points = [(Fraction(1, 2), Fraction(1, 2)), (Fraction(-5, 4), Fraction(0))]
    proof = prove_concrete(radial("(1 - r)/10"), through=[*points, points[0], ORIGIN])
    assert [barrier.point for barrier in verified(proof).barriers] == points
    assert "No barrier was found through (0, 0)." in proof.notes


def test_the_lyapunov_quantities_of_the_normal_form():
    series = focus(phase_plane(radial("-1e-60 + 1e-20*r - r^2")), ORIGIN, RAYS["up"])
    assert [2**at for at in series.roots()] == pytest.approx([1e-20, 1e-10], rel=1e-9, abs=0)
    reversible = phase_plane(field("y", "2 - x^2 + y^2"))  # its centre is irrational
    assert focus(reversible, reversible.cores[0], RAYS["up"]).sizes == {}


@pytest.mark.parametrize("bits", [53, 90, 400])
def test_a_lap_is_as_good_as_its_noise_says(bits):
    """Every orbit of Lotka and Volterra is closed."""
    known = phase_plane(field("x*(1 - y)", "y*(x - 1)"))
    lap = ReturnRay(known, known.cores[0], RAYS["right"], 1000).lap(Fraction(3), 1, bits)
    assert abs(lap.displacement) < lap.noise < 2.0 ** (16 - bits)


def test_processes_give_the_same_certificate(monkeypatch):
    vector = radial("(r - 1)*(r - 2)*(r - 3)/10")
    alone = prove_concrete(vector)
    monkeypatch.setattr(parallel, "POOL_SECONDS", 0)
    assert prove_concrete(vector, jobs=2) == alone


def test_a_proof_saves_itself_and_is_short_to_read(tmp_path):
    proof = case("van_der_pol")
    proof.save(tmp_path / "cert")
    assert check(tmp_path / "cert").limit_cycles == 1 and len(repr(proof)) < 80
    assert str(proof.cycles[0]).endswith("numerically, through (2.00862, 0), with period 6.663287")


def test_the_search_sights_a_cycle_of_degree_39():
    """Laying its barriers takes seconds, and is no different from lower degrees."""
    known = phase_plane(Field(*prover.load(CASES / "models" / "degree_39.toml").field()))
    (seen,) = scan(ReturnRay(known, ORIGIN, RAYS["right"], 30_000), [], False, True).sightings
    assert seen.attracts and 1 < seen.s < 1.3


def test_a_precise_lap_of_a_field_of_high_degree_is_the_one_in_doubles():
    steep = phase_plane(field("y", "(1 - x^38)*y - x"))
    ray = ReturnRay(steep, ORIGIN, (Fraction(1), Fraction(0)), 30_000)
    rough, precise = (ray.lap(Fraction(11, 10), 1, bits) for bits in (53, 90))
    assert precise.displacement == pytest.approx(rough.displacement, abs=1e-12)
