import json
from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest
from typer.testing import CliRunner

from checker import check
from prover import CannotProve, Problem, design, load, prove
from prover.cli.abelian import app
from prover.problem.file import dumps
from prover.runtime import cluster
from prover.search import anneal, vary
from prover.search import design as designer
from prover.search.anneal import Range, Space, Walk, leg
from prover.search.paths import changes
from prover.search.pencil import climb
from prover.search.terrain import Terrain
from tests.support import CASES, local_cluster

# For k < 0 there is one family, with one zero at most. For k > 0 three families have more.
WELLS = Problem(
    "y^2/2 + x^4/4 - k*x^2/2", g="(a + b*x^2)*y", unknowns=["a", "b"], parameters={"k": -1}
)
SPAN = {"k": (F(1, 2), 2)}
ONCE = {"samples": 16, "restarts": 1, "budget": 1000}


@pytest.fixture(autouse=True)
def short_walks(monkeypatch, tmp_path):
    monkeypatch.setattr(anneal, "MOVES", 5)
    monkeypatch.setattr(vary, "PATIENCE", 8)
    monkeypatch.setattr(vary, "FIRST_LEG_SECONDS", 1000)  # or compiling could cut it short
    monkeypatch.setattr(vary, "LEG_SECONDS", 1000)
    monkeypatch.setattr(designer, "usual_depth", lambda families: 5)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.toml").write_text(dumps(WELLS))


def command(*options):
    arguments = ["design", "in.toml", "-o", "out.toml", "--jobs", "1", *options]
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def test_varying_h_finds_what_the_given_h_cannot():
    assert design(WELLS, restarts=3).limit_cycles == 1
    found = design(WELLS, vary=SPAN, **ONCE)
    assert found.limit_cycles == 3 == check(prove(found.problem)).limit_cycles
    assert F(1, 2) <= found.problem.parameters["k"] <= 2
    assert found.text() == design(WELLS, vary=SPAN, **ONCE).text()


def test_the_best_point_of_a_walk_is_searched_near_its_ends():
    given = load(CASES / "search" / "hidden_zero.toml")
    g = "(a + b x + c x^2 + k x^3)y"
    problem = Problem(given.hamiltonian, g=g, unknowns=given.unknowns, parameters={"k": 1})
    shallow, deep = (
        vary.vary(problem, SPAN, designer.Effort(0, 16, 1, 1e-9, d), 1) for d in (0, 16)
    )
    assert shallow.limit_cycles < deep.limit_cycles


def test_a_parameter_of_the_integrating_factor():
    problem = Problem(
        "x^2 + y^2",
        integrating_factor="1/(x - k)",
        g="(a + b*x + c*x^3)*y",
        unknowns=["a", "b", "c"],
        parameters={"k": 1},
    )
    found = design(problem, vary={"k": (1, 3)}, **ONCE)
    assert found.limit_cycles == 2 == check(prove(found.problem)).limit_cycles


def test_a_walk_is_seeded_and_stays_within_its_ranges():
    space = Space(WELLS, {"k": Range(F(-1), F(1))}, 8, 7)
    walks = [leg(s, Walk(1), 1000)[0] for s in (space, space, replace(space, seed=8))]
    assert walks[0].point == walks[1].point != walks[2].point and walks[0].moves == 5
    rng = np.random.default_rng(0)
    for span in (Range(F(-1), F(3)), Range(F(1, 3), F(10)), Range(F(-9), F(-8))):
        value, seen = span.lo, set()
        for _ in range(300):
            seen.add(value := span.moved(value, rng.normal()))
        assert span.lo <= min(seen) < max(seen) <= span.hi and len(seen) > 250


def test_followed_landmarks_give_the_samples_of_exact_ones():
    problem = Problem(
        "x^4/4 - x^2/2 + y^4/4 - k*y^2 + m*x^2*y^2", g="y", parameters={"k": 1, "m": 0.1}
    )
    start = Terrain.of(problem.unperturbed())
    for values in ({"k": 1.1, "m": 0.12}, {"k": 0.4}):  # in the second the saddles change order
        system, forms = problem.with_values(values).unperturbed(), problem.forms()
        followed, fresh = (
            t.samples(system, forms, 6) for t in (start.followed(system), Terrain.of(system))
        )
        assert [len(family.sites) for family, _ in followed] == [4, 1, 2, 1]
        for (a, _), (b, _) in zip(followed, fresh, strict=True):
            assert len(a.places) == 6 and a.means.hi == pytest.approx(b.means.hi)
        [(only, _)] = start.followed(system).samples(system, forms, 6, followed[2][0].sites)
        assert only.sites == followed[2][0].sites
    assert len(start.layouts) == 2
    assert start.followed(problem.with_values({"k": -1}).unperturbed()) is None


def test_a_count_that_covers_do_not_confirm_is_not_stated(monkeypatch):
    def boastful(*arguments):
        walk, peak = leg(*arguments)
        return walk, peak._replace(cycles=99)

    monkeypatch.setattr(vary, "leg", boastful)
    assert design(WELLS, vary=SPAN, **ONCE).limit_cycles == 3


def test_ctrl_c_keeps_the_best_and_the_search_resumes(monkeypatch, tmp_path):
    def interrupted(*arguments):
        if (tmp_path / "out.toml").exists():
            raise KeyboardInterrupt
        return leg(*arguments)

    options = ["--vary", "k=0.5:2", "--restarts", "2", "--samples", "16"]
    with monkeypatch.context() as patch:
        patch.setattr(vary, "leg", interrupted)
        result = command(*options)
    assert result.exit_code == 130 and "at least 3, proved and checked" in result.stdout
    assert load("out.toml").cycles == 3
    [state] = (tmp_path / "out.toml.search").glob("*.json")
    moves = json.loads(state.read_text())["moves"]
    # What the folder claims is checked again.
    [best] = (tmp_path / "out.toml.search").glob("*.toml")
    best.write_text(best.read_text().replace("cycles = 3", "cycles = 30"))
    result = command(*options)
    assert result.exit_code == 0 and f"after {moves} moves" in result.stderr
    assert load("out.toml").cycles == 3 and json.loads(state.read_text())["moves"] > moves
    state.write_text('{"walks": [1]}')
    assert "resumed" not in command(*options).stderr


def test_a_spent_budget_still_gives_a_design():
    assert design(WELLS, vary=SPAN, budget=1e-9).limit_cycles >= 2


def test_ranges_without_ovals():
    problem = Problem("x*y + k*x", g="(a + b*x^2)*y", unknowns=["a", "b"], parameters={"k": 1})
    with pytest.raises(CannotProve, match="no design after"):
        design(problem, vary=SPAN, **ONCE)


@pytest.mark.parametrize(
    "options, message",
    [
        (["--vary", "k=1"], "NAME=FROM:TO"),
        (["--vary", "k=1:1"], "must differ"),
        (["--vary", "m=0:1"], "no such parameter"),
        (["--vary", "k=0:1", "--vary", "k=0:2"], "twice"),
        (["--vary", "k=0:1", "--sweep", "k=0:1:2"], "not both"),
        (["--vary", "k=0:1", "--budget", "inf"], "--budget"),
    ],
)
def test_bad_usage(options, message, tmp_path):
    result = command(*options)
    assert result.exit_code == 2 and message in result.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["in.toml"]


def test_on_a_cluster_and_on_one_without_workers(monkeypatch, tmp_path):
    monkeypatch.setattr(cluster, "DESERTED_SECONDS", 0.5)
    with local_cluster(tmp_path, processes=False) as dask:
        found = design(WELLS, vary=SPAN, scheduler=dask.scheduler_address, **ONCE)
        assert found.limit_cycles == 3 and dask.scheduler.n_tasks > 2
        dask.scale(0)
        with pytest.raises(CannotProve, match="had no workers"):
            design(WELLS, vary=SPAN, scheduler=dask.scheduler_address, budget=1000)


def test_the_first_walk_begins_at_the_zeros_of_a_given_design(monkeypatch):
    starts = []

    def noting(paths, guess, *rest):
        starts.append(changes(paths, guess))
        return climb(paths, guess, *rest)

    monkeypatch.setattr(anneal, "climb", noting)
    given = design(WELLS.with_values({"k": 1}), restarts=3).problem
    design(given, vary=SPAN, **ONCE)
    assert starts[0] == given.cycles == 3


@pytest.mark.parametrize(
    "span", ["1e-250:1e90", "1e-400:1", "-1e90:-1e-250", "-1e-400:1", "1e-99:2e-99", "1:1.00000001"]
)
def test_extreme_ranges_are_spread_over_and_moved_in(span):
    [span] = vary.ranges(WELLS, {"k": span.split(":")}).values()
    values = [span.value(share) for share in (0.1, 0.5, 0.9)]
    assert span.lo < values[0] < values[1] < values[2] < span.hi
    assert span.moved(values[1], 0.1) != values[1]
    assert abs(span.moved(values[1], 0) / values[1] - 1) < 1e-5


def test_a_design_with_huge_levels_is_confirmed():
    assert design(WELLS.with_values({"k": "3e52"}), samples=16, restarts=2).limit_cycles >= 2
