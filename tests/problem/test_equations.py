"""The `system` key."""

import pickle
import random
from dataclasses import replace
from fractions import Fraction

import pytest
from flint import fmpq

from checker import check
from prover import BadInput, Family, Problem, load, prove
from prover.exact.plane import CTX
from prover.problem.file import dumps
from tests.support import CASES

x, y = CTX.gens()
VAN_DER_POL = "x' = y; y' = -x + eps(a - x^2)y"
NUMBERS = {"a": 1, "m": 2, "nu": 1}


@pytest.mark.parametrize(
    "system",
    [
        "x' = y\ny' = -x + eps(1 - x^2)y",
        "y' = -x + ε(1 - x²)y, x' = y.",
        "x′ = y;\r\ny’ = −x + ϵ(1 − x^2)y;",
        "x' = y and y' = -x +\n epsilon*(1 - x^2)*y",
        "x' = y\n\ny' = -x\n  + eps y\n  - eps x^2 y",
        "y = x'; y' + x = eps(1 - x^2)x'",
        "x' + y' = y - x + eps(1 - x^2)y; 2x' = 2y",
        "mx' = my; my' = -mx + 2eps(1 - x^2)y",
        "v' = u\nu' = -v + eps(nu - v^2)u",
        "# van der Pol\nx' = y; % a position\ny' = -x + eps(1 - x^2)y  # its speed",
        "(x', y') = (y, -x + eps(1 - x^2)y)",
        "d2x/dt2 + x = eps(1 - x^2)dx/dt",
        r"{d^{2}x \over dt^{2}} - \epsilon (1 - x^{2}){dx \over dt} + x = 0",
        r"{\displaystyle {\dot {x}}=y}, {\displaystyle {\dot {y}}=\epsilon (1 - x^{2})y - x}",
        "y' = z, z' = -y + eps(1 - y^2)z",
        "prey' = Ca; Ca' = -prey + eps(1 - prey^2)Ca",
        "x1' = x2; x2' = -x1 + eps(1 - x1^2)x2",
        "x'_1 = x_2; x_2' = -x_1 + eps(1 - x_1^2)x_2",
        "ẋ = y, ẏ = -x + ε(1 - x²)y",
        "ẋ₁ = x₂, ẋ₂ = -x₁ + ε(1 - x₁²)x₂",
        "˙x = y, y˙ = -x + ε(1 - x²)y",
        "dx/dt = y; dy/dt = -x + eps(1 - x^2)y",
        "du/dτ = v; m dv/dτ = -mu + 2eps(1 - u^2)v",
        "d x / d t = y; (dy)/(dt) = -x + eps(1 - x^2)y",
        "d/dt x = y; d/dt(y) = -x + eps(1 - x^2)y",
        "dx(t)/dt = y(t); dy(t)/dt = -x(t) + eps(1 - x^2(t))y(t)",
        "xdot = y; y_dot = -x + eps(1 - x^2)y",
        "dxdt = y\ndydt = -x + eps*(1 - x**2)*y",
        "dx = y; dy = -x + eps*(1 - x.^2).*y;",
        "u_t = v; v_{t} = -u + eps(1 - u^2)v",
        "x'' + x = eps(1 - x^2)x'",
        "x'' - ε(1 - x²)x' + x = 0",
        "x\" + εxxx' = εx' - x",
        "mx'' + mx = 2εx'(1 - x^2)",
        "0 = x''/2 + x/2 + eps/2 (x^2 - 1)x'",
        "ẍ + x = ε(1 - x²)ẋ",
        "ü + u = ε(1 - u²)u̇",
        "y''(x) + y(x) = eps(1 - y(x)^2)y'(x)",
        "d^2x/dt^2 + x = eps(1 - x^2)dx/dt",
        "d²q/dt² + q = eps(1 - q^2)(dq/dt)",
        "u_tt + u = eps(1 - u^2)u_t",
        r"\ddot x + x = \varepsilon (1 - x^2) \dot{x}",
        r"\ddot{\theta} + \theta = \epsilon(\nu - \theta^2)\dot\theta",
        r"x^{\prime\prime} + x = \epsilon(1 - x^2)x^\prime",
        r"\frac{d^2x}{dt^2} - \varepsilon\left(1 - x^{2}\right)\frac{dx}{dt} + x = 0",
        r"$\dot{x}_1 = x_2$, $\dot{x_{2}} = -x_1 + \varepsilon(1 - x_1^2)x_{2}$",
        r"\[ \dot x = y \qquad \dot y = -x + \varepsilon (1 - x^2) y \]",
        r"\begin{cases} \dot x = y, \\ \dot y = -x + \varepsilon(1 - x^2)y. \end{cases}",
        r"\begin{align*} x' &= y \label{a} \\[2pt] y' &= -x \\"
        r"&\quad + \epsilon(1-x^2)y\end{align*}",
        r"\left\{\begin{array}{l} \dfrac{\mathrm{d}x}{\mathrm{d}t} = y \\"
        r"\frac{{\rm d}y}{{\rm d}t} = -x + \epsilon(1 - x^2)y \end{array}\right.",
        r"\frac{d^{2}}{d t^{2}} x{\left(t \right)} + x{\left(t \right)} = \epsilon"
        r"\left(1 - x^{2}{\left(t \right)}\right) \frac{d}{d t} x{\left(t \right)}",
        r"{x'[t] == y[t], y'[t] == -x[t] + \[Epsilon] (1 - x[t]^2) y[t]}",
        r"eqns = {x''[t] + x[t] == \[CurlyEpsilon] (\[Nu] - x[t]^2) x'[t]};",
        "D[x[t], t] == y[t] && Derivative[1][y][t] == -x[t] + eps (1 - x[t]^2) y[t]",
        "D[x[t], {t, 2}] + x[t] == eps (1 - x[t]^2) D[x[t], t]",
        "sys := {diff(x(t), t) = y(t), diff(y(t), t) = -x(t) + epsilon*(1 - x(t)^2)*y(t)};",
        "e1 := D(x)(t) = y(t): e2 := D(y)(t) = -x(t) + eps*(1 - x(t)^2)*y(t):",
        "ode := diff(x(t), t$2) + x(t) = eps*(1 - x(t)^2)*diff(x(t), t);",
        "diff(diff(x(t), t), t) + x(t) = eps*(1 - x(t)^2)*(diff(x(t), t))",
        "diff(x(t), t, t) + x(t) = eps*(1 - x(t)^2)*x(t).diff(t)",
        "(D@@2)(x)(t) + x(t) = eps*(1 - x(t)^2)*D(x)(t)",
        "eqn = diff(y, t, 2) == eps*(1 - y^2)*diff(y) - y;",
        "dydt = [y(2); eps*(1 - y(1)^2)*y(2) - ...\n y(1)];",
        "f = @(t, x) [x(2); eps*(1 - x(1)^2)*x(2) - x(1)]",
        "dx(1) = x(2);\ndx(2) = eps*(1 - x(1)^2)*x(2) - x(1);",
        "Eq(Derivative(x(t), (t, 2)) + x(t), eps*(1 - x(t)**2)*Derivative(x(t), t))",
        ["x' = y", "y' = -x + eps(1 - x^2)y"],
        {"x": "y", "y'": "-x + eps(1 - x^2)y"},
    ],
)
def test_spellings_of_van_der_pol_s_equation(system):
    s = Problem(system=system, parameters=NUMBERS).system()
    assert (s.X, s.Y, s.f, s.g) == (y, -x, 0, (1 - x**2) * y)
    assert ((x**2 + y**2) / 2, 1, -1, 1) == (s.P, s.Q, s.U, s.V)


@pytest.mark.parametrize(
    "system, message",
    [
        ("x' = y", "only x'"),
        ("x = y; y = -x", "no derivative"),
        ("x' = y; y' = z; z' = x", "x', y', z'"),
        ("x''' + x = 0", "one of second order"),
        ("x'' = y; y' = x", "x'', y'"),
        ("x' = y; y' = -x; x = 1", "3 equations.*no initial values"),
        ("x' = y y' = -x", "line of its own"),
        ("x' = y; y' = -x\n 2y", "expected one equation"),
        ("x' = (y; y' = -x", "brackets do not match"),
        ("x' = y; y' = -0,5x", "decimals with a point"),
        ("x' = y'; 2x' = 2y'", "do not determine"),
        ("x'' + x = t", "autonomous"),
        ("x'' + x = cos(t)", "depends on time"),
        ("x'' + y = 0", "unknown name 'y'"),
        ("x''^2 + x = 0", "x'' must enter linearly"),
        ("x'' + x = eps x' + ε x^2", "eps and ε both"),
        (r"x'' + x = \epsilon x' + \varepsilon x^2", "would both be"),
        ("a' = y; y' = -a", "both a variable and a parameter"),
        ("dx/dt = y; dy/ds = -x", "in s and t"),
        ("x' = y; y' = -dx/da", "a is both time and a parameter"),
        ("x'' = -(x + x^3) (2.1)", "equation's number"),
        ("dy/dx = -x; dx/dx = y", "in time"),
        ("d/dt xy = y; d/dt x = 1; y' = 0", "x', y'|one variable"),
        (r"\frac{d}{dt} x^2 = y; y' = -x", "only y'"),
        ("x^{(2)} + x' + x = 0", "ambiguous"),
        ("u'' + \nu u' + u = 0", "lost its backslash"),
        ("u' = v; v' = -u + eps(\nu - u^2)v", "single quotes"),
        ("x'' + x = x' + ...\n + x'^9", "write out the terms"),
        (3, "no derivative"),
        ([["x' = y"]], "formula in quotes"),
    ],
)
def test_refusals(system, message):
    with pytest.raises(BadInput, match=f"^system: .*({message})"):
        Problem(system=system, parameters=NUMBERS)


@pytest.mark.parametrize(
    "keys, message",
    [
        ({"g": "y"}, "takes the place of f and g"),
        ({"first_integral": "x^2 + 2y^2"}, r"not constant along.*dH/dt = -2\*x\*y"),
        ({"first_integral": "x^2 + k"}, "^first_integral: .*unknown name 'k'"),
        ({"first_integral": "x^2 + y^2", "integrating_factor": "2"}, "must be -2"),
        ({"integrating_factor": "x"}, "give `first_integral`"),
        ({"unknowns": ["eps"]}, "is the small parameter"),
        ({"parameters": {"a": "2eps"}}, "in the equations of `system` alone"),
        ({"through": [1, 2]}, "through must list points"),
    ],
)
def test_keys_that_do_not_fit_the_system(keys, message):
    with pytest.raises(BadInput, match=message):
        Problem(system=VAN_DER_POL, **{"parameters": {"a": 1}} | keys)


@pytest.mark.parametrize(
    "system, keys, H, mu, rule",
    [
        ("x' = -y + eps x; y' = x", {}, (x**2 + y**2) / 2, 1, "area"),
        ("x'' = x - x^3 + eps x'", {}, y**2 / 2 - x**2 / 2 + x**4 / 4, -1, "line"),
        ("x' = y + x^2 + eps; y' = -x - 2xy", {}, (x**2 + y**2) / 2 + x**2 * y, -1, "line"),
        ("x'' + x = eps x'", {"integrating_factor": 1}, -(x**2 + y**2) / 2, 1, "area"),
        ("u'' + u = eps u'", {"first_integral": "u(t)^2 + (du/dt)^2"}, x**2 + y**2, -2, "line"),
        ("x' = xdot; xdot' = eps - x", {"first_integral": "x^2 + xdot^2"}, x**2 + y**2, -2, "line"),
        ("x'' + x = eps x'", {"hamiltonian": "x^2 + y^2"}, x**2 + y**2, -2, "line"),
    ],
)
def test_what_is_derived(system, keys, H, mu, rule):
    s = Problem(system=system, **keys).system()
    assert (s.P, s.Q, s.U, s.V, s.rule) == (H, 1, mu, 1, rule)


def test_a_field_that_is_not_hamiltonian_needs_its_first_integral_only_for_h():
    system = "u' = u^2 - v - v^2 + eps u; v' = u + 2uv"
    problem = Problem(system=system)
    assert problem.field("1/2") == (x**2 - y - y**2 + x / 2, x + 2 * x * y)
    assert not problem.concrete and problem.hamiltonian == ""
    with pytest.raises(BadInput, match=r"divergence is 4\*x. Give its `first_integral`"):
        problem.system()
    given = replace(problem, first_integral="(u^2 + v^2)/(1 + 2v)")
    assert given.unperturbed() == load("rational_centre").unperturbed()


@pytest.mark.parametrize("path", sorted((CASES / "typed").glob("*.toml")), ids=lambda p: p.stem)
def test_typed_cases_prove_their_cycles(path):
    problem, first_line = load(path), path.read_text("utf-8").splitlines()[0].lower()
    theorem = check(prove(problem).certificate)
    assert theorem.limit_cycles == problem.cycles
    if problem.cycles == 1:
        assert theorem.cycles[0].stability in first_line


def test_concrete_problems():
    problem = Problem(system="x'' + x = m(1 - x^2)x'", parameters=NUMBERS, through=[("m/4", 0)])
    assert problem.concrete and problem.through == ((Fraction(1, 2), 0),)
    assert problem.field() == (y, -x + 2 * (1 - x**2) * y)
    for method in problem.system, problem.unperturbed, problem.forms, lambda: problem.field(1):
        with pytest.raises(BadInput, match="concrete"):
            method()
    with pytest.raises(BadInput, match="cannot set 'eps'"):
        problem.with_values({"eps": 1})


@pytest.mark.parametrize("spelling", ["eps", "epsilon", "ε"])
def test_a_value_for_eps_makes_a_system_concrete(spelling):
    path, field = CASES / "typed" / "second_order_equation.toml", (y, -x + (y - y**3 / 3) / 10)
    assert load(path).field(0.1) == field
    for problem in load(path, {spelling: "0.1"}), load(path).with_values({spelling: 0.1}):
        assert problem.concrete and problem.field() == field
        assert problem.with_values({"eps": 0}).field() == (y, -x)
    stiff = Problem(system="εx' = y - x^3; y' = -x", parameters={spelling: 0.1})
    assert stiff.field() == (10 * (y - x**3), -x)


def test_the_field_of_a_hamiltonian_problem():
    problem = Problem("(x^2 + y^2)/2", f="x", g="y^3")
    assert problem.field("1/3") == (-y + x / 3, x + y**3 / 3) and not problem.concrete
    with pytest.raises(BadInput, match="--epsilon"):
        problem.field()


@pytest.fixture
def searchable():
    return Problem(
        system="u' = v + eps c u; v' = -k u - u^3 + eps(a + b k u^2)v",
        parameters={"k": 2, "c": "1 + a"},
        unknowns=["a", "b"],
        families=[Family("centre", [(0, 0)], [1])],
        through=[(1, "1/3")],
        cycles=0,
    )


def test_unknowns_and_parameters(searchable):
    assert searchable.forms() == [(x, 0), (x, y), (0, 2 * x**2 * y)]
    s = searchable.with_values({"k": 4, "a": 1, "b": "1/2"}).system()
    assert (s.P, s.f, s.g) == (y**2 / 2 + 2 * x**2 + x**4 / 4, 2 * x, y + 2 * x**2 * y)
    assert searchable.forms()[2] == (0, 2 * x**2 * y)
    with pytest.raises(BadInput, match="only in terms with eps"):
        Problem(system="x'' + a x = eps x'", unknowns=["a"])


def test_the_derived_formulas_state_the_same_problem(searchable):
    p = searchable.with_values({"k": 3})
    keys = {key: getattr(p, key) for key in ("f", "g", "integrating_factor", "unknowns")}
    same = Problem(p.hamiltonian, **keys)
    assert (same.unperturbed(), same.forms()) == (p.unperturbed(), p.forms())
    assert p == replace(searchable, parameters={"k": 3, "c": "1 + a"}) != searchable


def test_replace(searchable):
    assert -x - x**3 == replace(searchable, cycles=3).with_values({"k": 1}).unperturbed().Y
    other = replace(searchable, f="k x", g="0").with_values({"k": 5, "a": 0, "b": 0}).system()
    assert (other.Y, other.f, other.g) == (-5 * x - x**3, 5 * x, 0)
    assert replace(searchable, g="y").forms() == [(x, y), (x, 0), (0, 0)]
    assert 2 * y == replace(searchable, hamiltonian="x^2 + y^2").unperturbed().X
    assert replace(searchable, system="x'' = -x + eps a").forms()[1] == (0, 1)


def test_systems_are_written_back_and_pickle(searchable, tmp_path):
    path = tmp_path / "problem.toml"
    typed = map(load, sorted((CASES / "typed").glob("*.toml")))
    for problem in searchable, searchable.with_values({"eps": fmpq(1, 3)}), *typed:
        path.write_text(dumps(problem), "utf-8")
        assert load(path) == problem == pickle.loads(pickle.dumps(problem))
        assert hash(load(path)) == hash(problem)
    path.write_text(dumps(replace(searchable, g="y")), "utf-8")
    assert load(path).forms() == [(x, y), (x, 0), (0, 0)]


def test_notes():
    notes = load(CASES / "typed" / "second_order_equation.toml").notes
    assert notes[0] == "y stands for x'"
    assert [line.strip() for line in notes[2:]] == [
        *("H = 1/2*x^2 + 1/2*y^2", "mu = -1", "f = 0", "g = -1/3*y^3 + y")
    ]
    assert Problem(system="v' = u; u' = -ε v", parameters={"eps": 0.5}).notes == (
        "x stands for v, and y for u",
        "the system is concrete, since eps = 0.5",
        *("read as", "  x' = y", "  y' = -1/2*x"),
    )
    [note] = Problem("x^2 + y^2", g="c y", parameters={"c": "2eps", "eps": 0.1}).notes
    assert "eps = 0.1 is absorbed in g" in note
    assert load("figure_eight").notes == ()


def test_short_reprs_and_latex(searchable):
    assert len(repr(load("quintic_34"))) < 350
    assert repr(searchable.families[0]) == "Family('centre', around=[(0, 0)], levels=[1])"
    latex = searchable._repr_latex_()
    assert r"\dot y &= -2x - x^{3} + \varepsilon g" in latex
    assert r"g &= a\,y + 2b\,x^{2}y" in latex
    assert r"\mu &= \frac{2}{1 + 4y + 4y^{2}}" in load("rational_centre")._repr_latex_()
    assert r"\dot y &= -0.5x" in Problem(system="2x'' = -x")._repr_latex_()


def test_altered_systems_are_refused_or_written_back(tmp_path):
    rng, accepted, path = random.Random(6), 0, tmp_path / "problem.toml"
    systems = [
        "x' = y\ny' = -x + eps(a - x^2)y",
        r"\frac{d^2u}{dt^2} + u = \epsilon(\nu - u^{2})\dot{u}",
        "{D[x[t], t] == y[t], y'[t] == -x[t] + eps y[t]}",
        "dydt = [y(2); -y(1)]",
    ]
    pieces = [*"'''xyudt2=;,\n ([{}])|^/_.\\ẋ²′ε", "", "", "eps", "(t)", r"\dot", "diff(", "log"]
    for _ in range(1000):
        text = rng.choice(systems)
        for _ in range(rng.randint(1, 2)):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 1, 3]) :]
        try:
            problem = Problem(system=text, parameters=NUMBERS)
            assert problem.variables  # which a name without a value would keep from being known
        except BadInput:
            continue
        path.write_text(dumps(problem), "utf-8")
        assert load(path) == problem, text
        accepted += 1
    assert accepted > 50
