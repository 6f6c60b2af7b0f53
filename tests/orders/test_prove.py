"""From a problem whose first order vanishes to its cycles, by every command."""

import json
import random
from fractions import Fraction
from math import pi

import msgpack
import pytest

from checker import Theorem, check
from prover import (
    BadInput,
    CannotProve,
    Family,
    OrderCountProof,
    Problem,
    Proof,
    design,
    enclose,
    load,
    prove,
    sample,
    solve,
)
from prover.exact.plane import CTX
from prover.problem.orders import brackets
from tests.support import CASES, run

ORDERS = CASES / "orders"
CIRCLES = [Family("centre", [(0, 0)], [1, 2])]
FREE = "x' = -y; y' = x - eps (x^2 + a x y) + eps^2 (b y + y^5)"
x, y = CTX.gens()


@pytest.mark.parametrize(
    ("name", "order", "stabilities"),
    [("kukles", 2, "a"), ("rayleigh_lienard", 3, "a"), ("bautin", 6, "ara")],
)
def test_the_cases(name, order, stabilities):
    proof = prove(ORDERS / f"{name}.toml")
    theorem = check(proof)
    assert proof.order == theorem.order == order
    assert "".join(cycle.stability[0] for cycle in theorem.cycles) == stabilities
    assert f"at order {order}" in repr(proof)


def test_an_exact_count_with_located_cycles():
    proof = prove(ORDERS / "bautin.toml", exact=True, locate="1e-9")
    theorem = check(proof)
    assert isinstance(proof, OrderCountProof) and theorem.exact and theorem.counts[0].whole
    for cycle, level in zip(theorem.cycles, (1 / 8, 1 / 4, 1 / 2), strict=True):
        lo, hi = (theorem.ovals[k].level for k in (cycle.inner, cycle.outer))
        assert lo < level < hi < lo + Fraction(1, 10**9)


@pytest.mark.parametrize(
    "H",
    [
        x**2 + y**2,
        y**2 / 2 - x**2 / 2 + x**3 / 3,
        y**2 + x**6,
        x**2 + y**2 + x * y**2,
        x**2 + y**2 + x**2 * y**2,
        (y - x**2) ** 2 + x**2,
    ],
)
def test_every_derivative_along_the_field_is_found(H):
    rng, X, Y = random.Random(1), -H.derivative("y"), H.derivative("x")
    for _ in range(10):
        q = sum(rng.randint(1, 9) * x ** rng.randrange(4) * y ** rng.randrange(4) for _ in "123")
        q *= H ** rng.randrange(3)
        D = X * q.derivative("x") + Y * q.derivative("y")
        rest, found = brackets.Brackets(X, Y, brackets.Budget()).reduced(D + 1)
        assert rest == 1 == D + 1 + X * found.derivative("x") + Y * found.derivative("y")


def test_a_first_order_keeps_its_format_unless_eps_has_higher_powers():
    linear, families = "x'' + x = eps (1 - x^2) x'", [Family("centre", [(0, 0)], [1, 3])]
    plain = prove(Problem(system=linear, families=families))
    assert type(plain) is Proof and msgpack.unpackb(plain.certificate)["version"] == 1
    theorem = check(prove(Problem(system=f"{linear} + eps^2 x^4", families=families)))
    assert (theorem.order, theorem.degree, theorem.reduced) == (1, 4, check(plain))
    assert theorem.rates[1].endswith(" + eps**2*(x**4)")


def test_a_change_of_time_is_removed_whatever_the_integrating_factor():
    system = "x' = -y (1 + eps x); y' = x (1 + eps x) + eps^2 (1 - x^2) y"
    families = [Family("centre", [(0, 0)], ["-1/2", "-1/10"])]
    problem = Problem(system=system, first_integral="-1/(1 + x^2 + y^2)", families=families)
    theorem = check(prove(problem, tolerance=1e-3))
    assert (theorem.order, theorem.cycles[0].stability) == (2, "attracting")


@pytest.mark.parametrize(
    ("problem", "cause"),
    [
        (ORDERS / "no_multiplier.toml", "No polynomial multiplier"),
        (Problem(system="x'' + x = eps x x'", families=CIRCLES), "every order up to 39"),
        (Problem(system="x'' + x = eps x x'/(1 + x^2)", families=CIRCLES), "constant integrating"),
    ],
)
def test_an_impasse_is_explained_and_the_first_order_is_still_written(problem, cause):
    proof = prove(problem)
    assert cause in proof.notes[-1] and "--epsilon" in proof.notes[-1]
    assert type(theorem := check(proof)) is Theorem and theorem.limit_cycles == 0


def test_a_level_on_a_zero_of_the_first_order_is_no_impasse():
    families = [Family("centre", [(0, 0)], [2])]
    proof = prove(Problem(system="x'' + x = eps (1 - x^2) x'", families=families))
    assert not proof.ovals[0].sign and not proof.notes


def test_a_centre_has_no_count():
    with pytest.raises(CannotProve, match=r"every order up to \d+ .*--epsilon"):
        prove(ORDERS / "reversible.toml", exact=True)


def test_a_symmetric_family_does_not_stop_the_others():
    proof = prove(Problem(system="x'' - x + x^3 = eps x x' + eps^2 x'"), exact=True)
    assert [count.family for count in check(proof).counts] == ["left", "right"]
    assert "No polynomial multiplier" in proof.notes[-1]


def test_the_search_ends_at_its_limit_on_work(monkeypatch):
    monkeypatch.setattr(brackets, "WORK_LIMIT", 5000)
    problem = load(ORDERS / "bautin.toml")
    assert problem.order == 1 and "where the search stops" in problem.notes[-1]


def integral(a, b, h):
    """Of FREE, by hand: its integrand is b - a y^2 + 5 y^4."""
    return pi * (2 * b * h - a * h**2 + 5 * h**3)


def test_integrals_and_their_parts_are_of_the_order():
    problem = Problem(system=FREE, unknowns=["a", "b"], families=CIRCLES)
    [row] = sample(problem, "centre", [2]).rows
    assert [float(row.values[f"I[{name}]"][0]) for name in "1ab"] == pytest.approx(
        [40 * pi, -4 * pi, 4 * pi]
    )
    lo, _ = enclose(problem.with_values({"a": 3, "b": 7}), "centre", 2).integral
    assert lo == pytest.approx(integral(3, 7, 2))
    with pytest.raises(BadInput, match="no value for the unknowns"):
        prove(problem)


def test_solve_design_and_bound_agree():
    problem = Problem(system=FREE, unknowns=["a", "b"])
    solved = solve(problem, [("centre", 1, 0), ("centre", 2, 0)])
    assert [float(solved.parameters[name]) for name in "ab"] == pytest.approx([15, 5])
    designed = check(prove(design(problem, restarts=2).problem))
    [count] = check(prove(problem, bound=True)).counts
    assert designed.limit_cycles == count.at_most == designed.order == 2


def test_unknowns_that_multiply_each_other_are_refused():
    problem = Problem(system="x' = -y; y' = x - eps (b x^2 + a x y)", unknowns=["a", "b"])
    for attempt in (lambda: prove(problem, bound=True), lambda: design(problem)):
        with pytest.raises(CannotProve, match=r"order 2 .* a term in a\*b"):
            attempt()
    assert problem.with_values({"a": 1, "b": 1}).order == 2


def test_the_order_for_all_values_may_be_lower_than_that_for_some():
    system = "x'' + x = eps a x' + eps^2 b x'"
    problem = Problem(system=system, unknowns=["a", "b"], parameters={"a": 0, "b": 1})
    assert problem.order == 2 and check(prove(problem, bound=True)).order == 1
    assert problem.notes[-1].endswith("--bound, at order 1, I does not depend on b")


def test_the_commands_say_the_order(tmp_path):
    path = ORDERS / "kukles.toml"
    result = run("abelian", "integrate", path, "--family", "centre", "--level", "1", "--json")
    assert json.loads(result.stdout)["order"] == 2 and "order 2" in result.stderr
    assert json.loads(run("abelian", "families", path, "--json").stdout)["order"] == 2
    result = run("prove", path, "-o", tmp_path / "cert.msgpack", "--jobs", 1)
    assert "order 2 in eps, so the listed stabilities are the same" in result.stdout
