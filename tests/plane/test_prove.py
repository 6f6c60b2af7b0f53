"""`prove --exact` rules out other closed orbits, and never one that is there."""

import json
from fractions import Fraction
from random import Random

import pytest

import prover
from checker import PeriodTheorem, PlaneTheorem, Region, Rejected, check
from prover import BadInput, CannotProve, PlaneProof, Problem
from prover.concrete.barriers.search import passes
from prover.concrete.plane import prove as plane
from prover.concrete.plane.paths import EFFORTS
from prover.concrete.plane.stage import Known, Stage
from prover.concrete.plane.survey import Survey
from tests.plane.proofs import FROZEN, document, proved
from tests.support import CASES, run

WHOLE, QUADRANT = Region((None, None), (None, None)), Region((0, None), (0, None))
FAR = Fraction(9)
CIRCLE = "r' = r(1 - r^2); theta' = 1"


def exact(system, **options):
    return prover.prove(Problem(system=system), exact=True, tolerance="1e-2", **options)


@pytest.mark.parametrize(
    ("name", "count", "region", "uses"),
    [
        ("weak", 1, WHOLE, "sweeps"),
        ("excitable", 0, WHOLE, "tails"),
        ("weak_focus", 0, WHOLE, "cores"),
        ("saddle_node", 0, WHOLE, "points"),
        ("predator", 0, QUADRANT, "paths"),
        ("nilpotent", 0, WHOLE, None),
        ("epidemic", 0, WHOLE, None),
    ],
)
def test_a_case_gets_its_count_and_its_region(name, count, region, uses):
    proof = proved(name)
    theorem = check(proof)
    assert isinstance(proof, PlaneProof) and isinstance(theorem, PlaneTheorem)
    assert (theorem.limit_cycles, theorem.region) == (count, region)
    assert (proof.limit_cycles, proof.region, proof.notes) == (count, region, ())
    assert document(name)["links"][uses] if uses else document(name)["dulac"]


def test_a_loop_through_infinity_leaves_a_large_rectangle():
    proof = proved("graphic")
    theorem = check(proof)
    (cycle,), (note,) = theorem.cycles, proof.notes
    assert theorem.region.bounded and "in the plane" in note and "through infinity" in note
    assert theorem.region.holds([(10 * cycle.extent.xmin[0], 10 * cycle.extent.xmax[1]), (-30, 30)])


def test_a_field_with_functions_in_a_rectangle():
    theorem = check(exact("x'' + x'/5 + sin(x) = 0", within=["x=-4:7", "y=-3:3"]))
    assert (theorem.limit_cycles, theorem.region) == (0, Region((-4, 7), (-3, 3)))


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("semistable", r"attracts from one side only seems to pass through \(1, 0\)"),
        ("centre", r"\(1, 1\) seems to be a centre"),
    ],
)
def test_closed_orbits_that_no_ring_traps_are_named(name, reason):
    with pytest.raises(CannotProve, match=reason):
        proved(name)


def test_within_confines_the_search_and_the_theorem():
    theorem = check(exact(CIRCLE, within={"x": ("-1/2", "inf")}))
    assert (theorem.limit_cycles, theorem.region.x) == (0, (Fraction(-1, 2), None))
    with pytest.raises(CannotProve, match="proved 0 limit cycles"):
        prover.prove(Problem(system=CIRCLE), within="y=-1/2:2")
    with pytest.raises(BadInput, match="takes no --within"):
        prover.prove("van_der_pol", within="x=0:1")


def test_a_cycle_that_the_search_missed_is_proved(monkeypatch):
    cycles = passes.CycleSearch.cycles
    monkeypatch.setattr(
        passes.CycleSearch, "cycles", lambda search: cycles(search) if search._hints else []
    )
    theorem = check(exact(CIRCLE))
    assert (theorem.limit_cycles, theorem.region) == (1, WHOLE)


@pytest.mark.parametrize("fault", [None, OverflowError, KeyboardInterrupt])
def test_a_failure_of_the_stage_keeps_the_periods(monkeypatch, fault):
    def links(*_):
        raise fault

    monkeypatch.setattr(Stage, "at_once", lambda _: None)
    if fault:
        monkeypatch.setattr("prover.concrete.plane.bound.Bound.links", links)
    else:
        monkeypatch.setattr("prover.concrete.plane.scene.process_time", lambda: float("inf"))
    try:
        proof = exact(CIRCLE)
    except KeyboardInterrupt as stop:
        proof = stop.proof
    assert type(check(proof)) is PeriodTheorem and "other closed orbits" in proof.notes[-1]


def planted(seed):
    """A field with closed orbits on some ellipses u² + v² = level, and the boxes round them."""
    random = Random(seed)
    levels = random.sample([Fraction(k, 4) for k in range(1, 17)], 2)
    levels = [levels[:1], levels, levels[:1] * 2][seed % 3]  # the last is semistable
    p, q, shear, lean = (Fraction(random.randint(-6, 6), 4) for _ in range(4))
    growth = "".join(f"(u^2 + v^2 - {level})" for level in levels) + f"/{random.choice([-9, 2, 5])}"
    system = (
        f"u = x - ({p}); v = y - ({q}) - ({shear})u; g = {growth}; "
        f"A = u g - v(1 + ({lean / 4})u); x' = A; y' = v g + u(1 + ({lean / 4})u) + ({shear})A"
    )
    radii = {float(level) ** 0.5 for level in levels}
    slant = float(1 + shear**2) ** 0.5
    return system, [[(p - r, p + r), (q - slant * r, q + slant * r)] for r in radii]


@pytest.mark.parametrize("seed", range(3))
def test_no_region_hides_a_planted_cycle(seed, monkeypatch):
    monkeypatch.setattr(plane, "SECONDS", 4)
    system, boxes = planted(seed)
    if seed % 3 == 2:
        with pytest.raises(CannotProve, match="from one side only"):
            exact(system)
    else:
        theorem = check(exact(system))
        assert all(map(theorem.region.holds, boxes)) and theorem.limit_cycles == len(boxes)


@pytest.mark.parametrize("seed", range(3, 12))
def test_the_rules_alone_stop_a_prover_that_overlooks_a_planted_cycle(seed, monkeypatch):
    """It succeeds in a rectangle that cuts every cycle, and must fail in one that holds them."""
    monkeypatch.setattr(Survey, "_met", lambda *_: None)
    monkeypatch.setattr(
        "prover.concrete.plane.bound.EFFORTS", [EFFORTS[0]._replace(angles=[1, 0.01])]
    )
    monkeypatch.setattr("prover.concrete.plane.survey.NARROWEST", 0.3)
    system, boxes = planted(seed)
    field, (lo, hi) = (
        Problem(system=system).vector_field(None),
        min(boxes, key=lambda b: -b[0][0])[0],
    )
    for left, succeeds in (Fraction(0.8 * lo + 0.2 * hi), True), (-FAR, False):
        found = Stage(field, Region((left, FAR), (-FAR, FAR)), ()).prove(
            Known(), 60, fallback=False
        )
        assert bool(found) == succeeds
        assert not found or not any(map(check(found[1]).region.holds, boxes))


def test_the_commands(tmp_path):
    problem = CASES / "plane" / "excitable.toml"
    done = run(
        "prove", problem, "--exact", "--within", "v=-3:inf", "--within", "w=:1/3", cwd=tmp_path
    )
    assert done.returncode == 0 and "no closed orbit in v > -3, w < 1/3." in done.stdout
    result = json.loads(run("check", "cert.msgpack", "--json", cwd=tmp_path).stdout)
    assert result["region"] == {"x": ["-3", None], "y": [None, "1/3"]}
    assert (result["cycles"], result["limit_cycles"], result["variables"]) == ([], 0, ["v", "w"])


def test_the_theorem_reads_as_a_paper_would_state_it():
    said = "has exactly one closed orbit in the plane, a hyperbolic limit cycle"
    assert said in prover.show(FROZEN, boxes=True) and said in repr(check(FROZEN))
    assert said in prover.latex(FROZEN) and "& period &" in prover.latex(FROZEN)
    assert "outside the rings" not in prover.show(FROZEN) + prover.latex(FROZEN)
    none = proved("predator")
    assert "has no closed orbit in x > 0, y > 0.\nNothing is claimed" in prover.show(none)
    for latex in prover.latex(none), check(none)._repr_latex_():
        assert r"has no closed orbit in \(x > 0\), \(y > 0\)." in latex
    assert "Dulac function 1." in prover.show(proved("nilpotent"), boxes=True)
    assert prover.show(none, problem=CASES / "plane" / "predator.toml")
    with pytest.raises(Rejected, match="not about the problem"):
        prover.show(none, problem=Problem(system=CIRCLE))


def test_the_figure_shows_the_parts():
    def labels(kind, source):
        (legend,) = prover.plot(kind, source).legends
        return {text.get_text().removesuffix(" (numerical)") for text in legend.get_texts()}

    parts = {"sweep", "collar", "core", "path", "tail", "attracting cycle", "equilibrium"}
    assert labels("plane", proved("weak")) == parts
    assert labels("portrait", proved("predator")) >= {"saddle", "edge of the region", "the flow"}
