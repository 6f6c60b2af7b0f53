"""`prove --range`, from the problem to the checked theorem and its presentation."""

import json
import shlex
from fractions import Fraction as Q

import pytest
from sympy import symbols

from checker import Rejected, check
from prover import BadInput, CannotProve, Problem, latex, plot, prove, show
from prover.problem.model import small_value
from prover.problem.notes import ranged_notes
from prover.problem.whole import ranged_rates
from tests.ranges.polygons import changed, document, packed
from tests.support import CASES, ROOT, run

RANGES = CASES / "ranges"
VAN_DER_POL = Problem(system="x'' + x = mu (1 - x^2) x'", parameters={"mu": 10})
FROZEN = ROOT / "certificates" / "frozen" / "v3_range.msgpack"


def round_cycles(growth, **keys):
    """r' = r·growth, where s is r²."""
    system = f"s = x^2 + y^2; x' = x ({growth}) - y; y' = y ({growth}) + x"
    return Problem(system=system, parameters={"a": 0}, **keys)


def stabilities(theorem):
    return {tuple(sorted(ring.stability for ring in piece.rings)) for piece in theorem.pieces}


@pytest.mark.parametrize(
    ("case", "span", "expected"),
    [
        ("van_der_pol", "mu=8:10", ["attracting"]),
        ("van_der_pol", "mu=-1/3:-0.25", ["repelling"]),
        ("brusselator", "b=2.1:2.4", ["attracting"]),
        ("holling", "K=3.5:4", ["attracting"]),
        ("duffing", "eps=0.05:0.1", ["attracting", "repelling", "repelling"]),
        ("rychkov", "m=0.224960413:0.224960415", ["attracting", "repelling"]),
    ],
)
def test_a_case_is_proved_on_its_range(case, span, expected):
    theorem = check(prove(RANGES / f"{case}.toml", range=span))
    name, ends = span.split("=")
    assert theorem.range == (name, *map(Q, ends.split(":")))
    assert stabilities(theorem) == {tuple(expected)}


def test_the_bounds_hold_the_true_cycle():
    proof = prove(round_cycles("a^2 - s"), range=(symbols("a"), 1, 2.0))
    for piece in check(proof).pieces:
        x0, x1, y0, y1 = piece.rings[0].bounds
        assert all(piece.end < z < 1.2 * piece.end for z in (-x0, x1, -y0, y1))


def test_without_a_stated_count_the_cycles_that_last_are_proved():
    proof = prove(round_cycles("(s - a - 0.1)(1 - s)"), range="a=-0.2:0.1")
    assert stabilities(check(proof)) == {("attracting",)}
    assert "the repelling cycle shrinks to the equilibrium near (0, 0)" in proof.notes[0]


def test_a_denominator_that_is_negative_reverses_the_stability():
    problem = Problem(system="x' = (y - x^3/3 + x)/mu; y' = -x/mu", parameters={"mu": 1})
    theorem = check(prove(problem, range="mu=-2:-1"))
    assert (theorem.denominator, stabilities(theorem)) == ("mu", {("repelling",)})


def test_a_denominator_that_touches_zero_stops_the_proof():
    system = "x' = (x(1 - x^2 - y^2) - y)/k; y' = (y(1 - x^2 - y^2) + x)/k"
    problem = Problem(system=system, parameters={"a": 1, "k": "(3a - 1)^2"})
    with pytest.raises(CannotProve, match=r"a = 0\.3333.*denominator") as stop:
        prove(problem, range="a=0:1")
    _, start, end = check(stop.value.proof).range
    assert Q(1, 3) < start < 0.35 and end == 1


def test_across_a_hopf_point_the_command_for_the_part_works(tmp_path):
    file = tmp_path / "a problem.toml"
    file.write_text("system = \"x'' + k x = (a - 1 - x^2) x'\"\n[parameters]\nk = 1\n")
    result = run("prove", file, "--range", "a=0.9:1.00001", "--set", "k=2", cwd=tmp_path)
    assert result.returncode == 3 and not (tmp_path / "cert.msgpack").exists()
    assert "y' = -x^2*y - 2*x + y*a - y" in result.stdout
    assert "Numerically, as a falls to about 1," in result.stderr and "Hopf" in result.stderr
    assert run(*shlex.split(result.stderr.splitlines()[-1]), cwd=tmp_path).returncode == 0
    theorem = check(tmp_path / "cert.msgpack")
    assert 1 < theorem.range.start < 1.000002 and theorem.field[1] == "-x**2*y - 2*x + a*y - y"


def test_a_fold_is_found_and_named():
    with pytest.raises(CannotProve, match=r"falls to about -0\.25, .* as at a fold") as stop:
        prove(round_cycles("a + s - s^2", cycles=2), range="a=-0.2500001:-0.2499999")
    assert -0.25 < stop.value.proof.range.start < -0.25 + 1e-8


def test_a_range_without_cycles_says_where_it_looked():
    with pytest.raises(CannotProve, match="Looked for cycles at a = -2, .*could follow none"):
        prove(round_cycles("a - s"), range="a=-2:-1")


@pytest.mark.parametrize(
    ("problem", "name", "epsilon", "expected"),
    [
        (
            Problem(system="x' = c y; y' = -x/b", parameters={"a": 1, "b": "a^2 + 1", "c": "2b"}),
            "a",
            None,
            ["2*y*a^2 + 2*y", "(-x)/(a^2 + 1)"],
        ),
        (
            Problem(system="x' = c y; y' = -a x", parameters={"a": 3, "c": "2a"}),
            "c",
            None,
            ["y*c", "-3*x"],
        ),
        (Problem(system="x' = y; y' = -x + ε^2 y"), "eps", None, ["y", "-x + y*eps^2"]),
        (
            Problem(system="x' = y; y' = -x + ε y", parameters={"ε": 1}),
            "eps",
            None,
            ["y", "-x + y*eps"],
        ),
        (Problem(system="x' = y; y' = -x + eps a y", unknowns=["a"]), "a", 2, ["y", "-x + 2*y*a"]),
        (Problem("(x^2 + y^2)/2", g="x y"), "eps", None, ["-y", "x*y*eps + x"]),
        (
            Problem("k x^2/2 + y^2", f="k", integrating_factor="2", parameters={"k": 1}),
            "k",
            3,
            ["-y + 3*k", "1/2*x*k"],
        ),
    ],
)
def test_the_field_is_symbolic_in_the_parameter(problem, name, epsilon, expected):
    rates = ranged_rates(problem.statement, name, small_value(epsilon))
    assert [line[7:] for line in ranged_notes(problem.statement, rates, name)][-2:] == expected


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"range": "mu=2:1"}, "must rise, as in mu=1:2"),
        ({"range": "mu=1:1"}, "are equal"),
        ({"range": "mu=1"}, "NAME=FROM:TO"),
        ({"range": "1:2"}, "NAME=FROM:TO"),
        ({"range": 7}, "range"),
        ({"range": "mu=a:2"}, "--range"),
        ({"range": "x=1:2"}, "coordinate"),
        ({"range": "\x1b[2J=1:2"}, "not a name"),
        ({"range": "é=1:2"}, "cannot hold the name"),
        ({"range": "muu=1:2"}, "no parameter 'muu' .did you mean 'mu'"),
        ({"range": "eps=1:2"}, "no parameter 'eps'"),
        ({"range": "mu=1:2", "exact": True}, "--range takes no --exact"),
        ({"range": "mu=1:2", "bound": True}, "--range takes no --bound"),
        ({"range": "mu=1:2", "epsilon": 1}, "--epsilon is for"),
    ],
)
def test_bad_options_are_named(options, complaint):
    with pytest.raises(BadInput, match=complaint):
        prove(VAN_DER_POL, **options)


@pytest.mark.parametrize(
    ("system", "complaint"),
    [
        ("x' = y; y' = -x", "does not depend on n"),
        ("x' = y; y' = -sign(n) x", "with n as a variable.*parameter alone"),
        ("x' = y; y' = -n x + eps y", "give it with --epsilon"),
    ],
)
def test_a_parameter_that_cannot_have_a_range_is_refused(system, complaint):
    with pytest.raises(BadInput, match=complaint):
        prove(Problem(system=system, parameters={"n": 1}), range="n=1:2")


def test_show_gives_text_json_and_latex():
    text = show(FROZEN, problem=FROZEN.with_suffix(".toml"), boxes=True)
    assert "ring 0, patch 0: within" in text and "Theorem. For every mu with 1 <= mu <= 1.1" in text
    assert r"$1 \le \mu \le 1.1$" in latex(FROZEN) and r"{\mu}x^{2}y" in latex(FROZEN)
    data = json.loads(run("abelian", "show", FROZEN, "--json", "--piece", 0).stdout)
    assert data["range"] == {"name": "mu", "from": "1", "to": "11/10"}
    assert len(data["pieces"][0]["cover"]) == data["pieces"][0]["rings"][0]["patches"]


@pytest.mark.parametrize(
    ("name", "symbol"), [("x_", r"\mathit{x\_}"), ("xy", r"\text{\ttfamily xy}"), ("x1", "x_{1}")]
)
def test_the_parameter_does_not_pass_for_the_variables_in_latex(name, symbol):
    assert f"For every ${symbol}$" in latex(packed(changed(document(), "range", "name", to=name)))


@pytest.mark.parametrize(("rate", "name"), [("mu^2", "mu"), ("nu", "nu")])
def test_show_refuses_another_family_that_agrees_at_one_value(rate, name):
    other = Problem(system=f"x'' + x = {rate} (1 - x^2) x'", parameters={name: 1})
    with pytest.raises(Rejected, match="another system"):
        show(FROZEN, problem=other)


def test_the_band_of_the_figure_holds_the_width_of_the_cycle():
    inner, outer = (line.get_ydata() for line in plot("range", FROZEN).axes[0].lines[:2])
    assert 3.6 < inner[0] < 2 * 2.00862 < outer[0] < 4.4


def test_a_field_that_is_past_the_limits_is_refused_before_any_search(monkeypatch):
    monkeypatch.setattr("prover.concrete.ranges.prove.RangeSurvey", None)
    with pytest.raises(CannotProve, match="outside the checker's limits.*about 10 at most"):
        prove(Problem(system="x'' + x = mu (1 - x^20) x'"), range="mu=1:2")
