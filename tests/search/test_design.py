import numpy as np
import pytest

from checker import check
from prover import CannotProve, Problem, load, prove
from prover.runtime import parallel
from prover.search.design import Effort, design
from prover.search.pencil import climb
from prover.search.table import Samples, Site, Tableau
from prover.search.wide import Wide
from tests.support import CASES, run

QUICK = Effort(seed=0, samples=12, restarts=4, budget=1000, depth=6)
LIENARD = "(a + b*x^2 + c*x^4)*y"


def circles(g, unknowns="abc"):
    return Problem("(x^2 + y^2)/2", g=g, unknowns=list(unknowns))


@pytest.mark.parametrize(
    "name, cycles, places", [("figure_eight", 5, 6), ("cubic", 11, 6), ("near_cusp", 4, 9)]
)
def test_reaches_the_known_counts(name, cycles, places, tmp_path):
    out = tmp_path / "out.toml"
    result = run("abelian", "design", CASES / f"search/{name}.toml", "-o", out)
    assert result.returncode == 0, result.stderr
    problem = load(out)
    assert problem.cycles == cycles == check(prove(problem).certificate).limit_cycles
    assert all((problem.parameters[u] * 10**places).denominator == 1 for u in problem.unknowns)


@pytest.mark.parametrize(
    "g, unknowns, cycles",
    [
        (LIENARD, "abc", 2),
        (LIENARD + " + d*y^3 + e*x*y + k*x", "abcdek", 2),  # dependent, vanishing and idle
        (LIENARD + " + x^6*y", "abc", 3),
        (LIENARD + " + y^3", "abc", 2),
        (LIENARD + " + x*y", "abc", 2),
        ("(a + 1e-30*b*x^2 + 1e30*c*x^4)*y", "abc", 2),
        ("(1 + a*x^2)*y", "a", 1),
    ],
)
def test_on_circles_the_count_is_the_degree_of_i_over_h(g, unknowns, cycles):
    assert design(circles(g, unknowns), QUICK).problem.cycles == cycles


@pytest.mark.parametrize(
    "problem, message",
    [
        (circles("a*y", "a"), "changes sign"),
        (circles("a*x*y", "a"), "vanishes"),
        (Problem("x*y", g="a*y", unknowns=["a"]), "no family"),
    ],
)
def test_nothing_to_find(problem, message):
    with pytest.raises(CannotProve, match=message):
        design(problem, QUICK)


def test_processes_do_not_change_the_bytes(monkeypatch):
    monkeypatch.setattr(parallel, "POOL_SECONDS", 0)
    assert design(circles(LIENARD), QUICK, 2).text() == design(circles(LIENARD), QUICK, 1).text()


def test_a_spent_budget_still_gives_a_design_that_can_be_repeated():
    cut = design(circles(LIENARD), Effort(3, 12, 1000, 1e-9, 0))
    assert cut.notes == ("the budget allowed 1 of 1000 restarts",)
    assert cut.text() == design(circles(LIENARD), Effort(3, 12, 1, 1000, 0)).text()


def test_noise_is_not_counted():
    t = np.linspace(1, 2, 50)
    noise = 1e-9 * np.random.default_rng(0).uniform(-1, 1, 50)
    values = np.column_stack([t**0, t, 1 + t + noise])
    samples = Samples([Site(1, 0, 0)], t, Wide.of(values), np.full_like(values, 1e-9))
    paths = Tableau.of([samples], caution=1).paths
    start = np.ones(paths.vectors.shape[1])
    assert max(climb(paths, start, np.empty(0), 200, seed)[0] for seed in range(5)) == 1


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["van_der_pol"], "no unknowns"),
        (["figure_eight", "--budget", "nan"], "--budget"),
        (["figure_eight", "--scheduler", ""], "needs an address"),
    ],
)
def test_bad_usage_keeps_the_old_file(arguments, message, tmp_path):
    out = tmp_path / "out.toml"
    out.write_text("old")
    result = run("abelian", "design", *arguments, "-o", out)
    assert result.returncode == 2 and message in result.stderr
    assert out.read_text() == "old"


def test_finds_zeros_that_lie_in_a_tight_cluster():
    """At this H the best hyperplane is a tiny cell; pins that keep apart find about 32."""
    problem = load(CASES / "search" / "quintic_family.toml", {"a": "0.126", "b": "0.585", "c": 5})
    assert design(problem, Effort(0, 28, 3, 1000, 0)).limit_cycles >= 40
