"""Models as people have them: rational, with named terms, in polar form, or from a program."""

import pickle

import msgpack
import pytest
import sympy
from flint import fmpq

from checker import check
from checker.small_eps.ovals.report import as_json, as_text
from prover import BadInput, Family, Problem, load, prove
from prover.exact.plane import CTX
from prover.problem.file import dumps
from tests.support import CASES

x, y = CTX.gens()
ONE, SQUARE = x**0, x**2 + y**2
VAN_DER_POL = y, (1 - x**2) * y - x, ONE


def field(system, epsilon=None, **parameters):
    return Problem(system=system, parameters=parameters).rational_field(epsilon)


@pytest.mark.parametrize(
    "system, expected",
    [
        ("x' = y/(5 - x); y' = -x/(10 - 2x)", (-y, x / 2, x - 5)),
        ("x' = y/x; y' = 1/(x y)", (y**2, ONE, x * y)),
        ("(1 + u^2)u'' + u = 0", (y + x**2 * y, -x, 1 + x**2)),
        ("x' = y(x - 1)/(x - 1); y' = -x", (y, -x, ONE)),
    ],
)
def test_a_rational_field_is_over_its_least_denominator(system, expected):
    assert field(system) == expected


def test_a_denominator_is_never_dropped():
    with pytest.raises(BadInput, match="divided by 'x - 5'"):
        load(CASES / "models" / "negative_denominator.toml").field()


@pytest.mark.parametrize(
    "system, expected",
    [
        ("eps x' = y; y' = -x", (2 * y, -x, ONE)),
        ("x' = y/(1 + eps x); y' = -x", (2 * y, -x * (x + 2), x + 2)),
        ("x'' + x = x'/eps + eps^3 x^40", (y, 2 * y - x + x**40 / 8, ONE)),
    ],
)
def test_eps_in_a_denominator_needs_a_value(system, expected):
    assert field(system, "1/2") == field(system, eps=0.5) == expected
    with pytest.raises(BadInput, match="must enter polynomially.*--epsilon"):
        prove(Problem(system=system))


def test_a_value_of_eps_at_a_pole():
    with pytest.raises(BadInput, match="at eps = 0: division by zero"):
        field("eps x' = y; y' = -x", 0)


@pytest.mark.parametrize(
    "system",
    [
        "x' = y; y' = -x + damping y; damping = 1 - x^2",
        "x'' + f(x)x' + g(x) = 0, where f(x) = x^2 - 1 and g(x) = x",
        "h(y, x) = (1 - sq(y))x\nsq(s) = s^2\nx' = y\ny' = h(x, y) - x",
        "force = mu(1 - x^2)x'\nmu = 1\nx'' + x = force",
        "F(x, x') = (1 - x^2)x'; x'' + x = F(x, x')",
        "m = 2; mx'' + mx = m(1 - x^2)x'",
        "drag = (x^2 - 1)y; dx = y; dy = -x - drag",
        "a = [1 - x^2]\nx' = y\ny' = ay - x",
        "f[s_] := 1 - s^2; x'[t] == y[t]; y'[t] == f[x[t]] y[t] - x[t]",
        "f := s -> 1 - s^2; k := 1; e1 := diff(x(t), t$2) + k*x(t) = f(x(t))*diff(x(t), t);",
        "f = lambda s: 1 - s**2\ndxdt = y\ndydt = f(x)*y - x",
        r"\dot x = y \\ \dot y = -x + \phi(x) y \\ \phi(s) = 1 - s^2",
        "x'(t) = y(t); y'(t) = h(t) y(t) - x(t); h(t) = 1 - x(t)^2",
        "eps = 1; x'' + x = eps(1 - x^2)x'",
        "dydt=[y(2); (1-y(1)^2)*y(2)-y(1);];",
        "dydt = [y(2)\n -y(1) + (1 - y(1)^2)*y(2)];",
        "dz = [z(2), (1 - z(1)^2)*z(2) - z(1)]';",
        "function d = f(t, y)\nmu = 1;\ny1 = y(1); v = y(2);\nd = [v; mu*(1 - y1^2)*v - y1];\nend",
        "f = @(s) 1 - s.^2;\ndy = zeros(2,1);\ndy(1) = y(2);\ndy(2) = f(y(1))*y(2) - y(1);",
        "x_dot[0] = x[1]\nx_dot[1] = (1 - x[0]**2)*x[1] - x[0]",
        "du[1] = u[2]; du[2] = (1 - u[1]^2)*u[2] - u[1]",
        "def f(t, z):\n    return np.array([z[1], (1 - z[0]**2)*z[1] - z[0]])",
        "x[1]' = x[2]; x[2]' = (1 - x[1]^2)x[2] - x[1]",
    ],
)
def test_van_der_pol_s_equation_with_terms_or_as_a_program(system):
    assert field(system) == VAN_DER_POL


@pytest.mark.parametrize(
    "rate",
    ["F(x - 1)", "F[2y]", r"F\left(-x\right)", "yF(0.5)", "F^2(x)", "q(x + 1)", "G(u - 1)", "H"],
)
def test_what_may_be_a_call_is_refused_with_both_spellings(rate):
    with pytest.raises(BadInput, match=r"write \S+\*[(\[].* for the product.* as \w\(\w\) = "):
        terms = "; H = F(1 - x)" * (rate == "H")
        field(f"x' = y; y' = {rate}; F = x^2; G = u^3; u = x + y{terms}", q="x^3")


@pytest.mark.parametrize(
    "rate, expected",
    [
        ("F (x - 1) + F*(y)", x**2 * (x + y - 1)),
        ("F(1 - F) + u(x - 1)", x**2 - x**4 + (x + y) * (x - 1)),
        ("c(x - 1) + f(x)", -2 * (x - 1) + x * (1 - x)),
    ],
)
def test_what_can_be_no_call_is_a_product(rate, expected):
    assert (
        field(f"x' = y; y' = {rate}; F = x^2; u = x + y; f(x) = x(1 - x); c = f(2)")[1] == expected
    )


def test_the_case_with_named_terms():
    X, Y, D = load(CASES / "models" / "named_terms.toml").rational_field()
    assert (x * (1 - x / 4) * (1 + x) - x * y, x * y - y * (1 + x) / 2, 1 + x) == (X, Y, D)


def test_a_parameter_may_be_a_formula_in_the_variables(tmp_path):
    system = "u' = v; v' = damping v - u; sq(s) = s^2"
    problem = Problem(system=system, parameters={"damping": "k - sq(u)", "k": 2})
    (tmp_path / "p.toml").write_text(dumps(problem))
    assert load(tmp_path / "p.toml", {"k": 1}).rational_field() == VAN_DER_POL
    assert pickle.loads(pickle.dumps(problem)).with_values({"k": 1}).rational_field() == VAN_DER_POL
    s = Problem("q/2", g="(1 - q)y", parameters={"q": "x^2 + y^2"}).system()
    assert (s.P, s.g) == (SQUARE / 2, (1 - SQUARE) * y)


DOUBLING = ";".join(f"a{n + 1} = a{n} + a{n}" for n in range(40))
CHAIN = ";".join(f"a{n + 1} = a{n}" for n in range(900))


@pytest.mark.parametrize(
    "system, message",
    [
        ("a = b + 1; b = a; x'' = a", "in a circle: (a -> b -> a|b -> a -> b)"),
        ("f(s) = s f(s); x'' = f(x)", "in a circle: f -> f"),
        ("f(s) = s; x'' = f(x, 1)", r"f\(s\) takes 1 argument, but is given 2"),
        ("f(s) = s; x'' = f x", "f is a function"),
        ("f(s, s) = s; x'' = x", "same name"),
        ("f(s) = s; x'' = f(x) + s", "unknown name 's'"),
        ("f = x^2; x'' = -f(x)", "no function"),
        ("x'' = -q(x)", "no function"),
        ("a = 1; a = 2; x'' = a", "defined twice"),
        ("k = 1; x'' = k", "defined twice.*parameters"),
        ("x'' = g(x)", "define a function"),
        pytest.param(f"a0 = x; {DOUBLING}; x'' = a40", "too large", id="doubling"),
        pytest.param(f"a0 = x; {CHAIN}; x'' = a900", "too large", id="chain"),
        ("dy = [y(2) -y(1)]", "expected two rates"),
    ],
)
def test_faults_in_terms(system, message):
    with pytest.raises(BadInput, match=message):
        field(system, k=1, q="x^3")


@pytest.mark.parametrize(
    "system, growth, turn",
    [
        ("r' = r(1 - r^2); theta' = 1", 1 - SQUARE, 1),
        ("dphi/dt = -1 + rho^2; drho/dt = rho", 1, SQUARE - 1),
        (r"\dot r = r(1 - r^2) + r^2\cos\theta \\ \dot\theta = 2", 1 - SQUARE + x, 2),
        ("ṙ = r³cos2θ + r³sin²θ; θ' = 1 - r sinθ", x**2, 1 - y),
        ("r' = r^3 sin θ cos θ; r θ' = r + r^3 sin(-2θ)", x * y, 1 - 2 * x * y),
        ("R' = R^4 cos(n psi); psi' = 1; n = 3", x**3 - 3 * x * y**2, 1),
        ("r'[t] == r[t]^3 Cos[φ[t]]^2; φ'[t] == 1", x**2, 1),
        ("r' = r(cos^2(θ) + sin^2(θ)); θ' = r cos θ tan θ", 1, y),
        ("x' = -y + x(1 - r^2); y' = x + y(1 - r^2); r = sqrt(x^2 + y^2)", 1 - SQUARE, 1),
        ("x' = -y + x r^4; y' = x + y r^4, where r^2 = x^2 + y^2", SQUARE**2, 1),
    ],
)
def test_polar_form(system, growth, turn):
    assert field(system) == (growth * x - turn * y, growth * y + turn * x, ONE)


def test_polar_form_with_a_denominator_a_small_parameter_or_from_sympy():
    assert field("r' = 1/r; θ' = 0") == (x, y, SQUARE)
    s = Problem(system="r' = eps r(1 - r^2); θ' = 1", first_integral="r^2").system()
    assert (s.P, s.X, s.f) == (SQUARE, -y, x * (1 - SQUARE))
    r, theta = sympy.symbols("r theta")
    assert field({r: r**2 * sympy.cos(theta), theta: 1}) == (x**2 - y, x * y + x, ONE)


def test_an_angle_that_stands_as_a_length_is_a_coordinate_of_the_plane():
    assert field("theta' = r; r' = (1 - theta^2)r - theta") == VAN_DER_POL


@pytest.mark.parametrize(
    "system, message",
    [
        ("r' = r cos(θ/2); θ' = 1", "whole multiple"),
        ("r' = r; θ' = θ + r cos θ", "only in cos"),
        ("r' = r cos 2θ/3; θ' = 1", "ambiguous"),
        ("r' = r cos^-1 θ; θ' = 1", "write arccos"),
        ("r' = r/(cos^2 θ + sin^2 θ - 1); θ' = 1", "division by zero"),
    ],
)
def test_polar_forms_that_are_outside(system, message):
    with pytest.raises(BadInput, match=message):
        field(system)


def test_the_polar_cases():
    growth = (SQUARE - 1) * (SQUARE - 4)
    problem = load(CASES / "models" / "polar.toml")
    assert problem.field() == (growth * x - y, growth * y + x)
    assert problem.notes[0].startswith("in polar form")


@pytest.mark.parametrize(
    "system, hamiltonian",
    [
        ("x'' + x/(1 + x^2) = eps x'", "y^2/2 + log(1 + x^2)/2"),
        ("x'' + x/(1 + x^2)^2 = eps x'", "y^2/2 + x^2/(2 + 2x^2)"),
        ("x'' + x - 1/(8(1 - x)^2) = eps x'", "y^2/2 + x^2/2 - x/(8 - 8x)"),
        ("x' = 1/y - 1; y' = 1 - 1/x + eps", "x - log(x) + y - log(y)"),
    ],
)
def test_the_hamiltonian_of_a_rational_field_is_derived(system, hamiltonian):
    derived, given = (
        Problem(system=system, first_integral=H).system() for H in (None, hamiltonian)
    )
    assert (derived.P, derived.Q, derived.given_factor) == (given.P, given.Q, given.given_factor)
    assert derived.given_factor in ((1, 1), (-1, 1))


@pytest.mark.parametrize("rest", ["1/(1 + x^2)", "x'/(1 + x^2)"])
def test_a_rational_field_without_such_a_hamiltonian(rest):
    with pytest.raises(BadInput, match="Give its `first_integral`"):
        Problem(system=f"x'' + x + {rest} = eps x'").system()


def test_the_denominator_joins_the_integrating_factor():
    problem = Problem(system="x' = y/(x - 5); y' = -x/(x - 5) + eps a y/(1 + x^2)", unknowns=["a"])
    s, D = problem.with_values({"a": 3}).system(), (x - 5) * (1 + x**2)
    assert (s.D, s.X, s.f, s.g) == (D, y * (1 + x**2), 0, 3 * y * (x - 5))
    assert (s.U, s.V, s.given_factor) == (-1, 1 + x**2, (5 - x, 1))
    assert problem.forms() == [(0, 0), (0, y * (x - 5))]
    keys = {key: getattr(problem, key) for key in ("f", "g", "integrating_factor", "unknowns")}
    again = Problem(problem.hamiltonian, parameters={"a": 3}, **keys)
    assert again.system() == s == pickle.loads(pickle.dumps(s))
    assert again.rational_field(0.5) == (s.X, s.Y + s.g * fmpq(1, 2), D)


@pytest.mark.parametrize(
    "keys, stabilities",
    [
        ({"system": "x' = y/(x - 5); y' = (eps(1 - x^2)y - x)/(x - 5)"}, ["repelling"]),
        ({"system": "x' = y/(5 - x); y' = (eps(1 - x^2)y - x)/(5 - x)"}, ["attracting"]),
        ({"system": "x'' + x = eps(1 - x^2)x'/(1 + x^2)"}, ["attracting"]),
        ({"hamiltonian": "x^2 + y^2", "g": "(x^2 - 1)y/(2 + y^2)"}, ["repelling"]),
        (
            {
                "system": "x'' + x/(1 + x^2) = eps(1 - x^2)x'",
                "families": [Family("centre", [(0, 0)], [0.25, 1.5])],
            },
            ["attracting"],
        ),
        (  # two wells that are mirror images, where time runs opposite ways
            {"system": "x' = y/x; y' = (x - x^3 + eps(0.9 - x^2)y)/x"},
            ["attracting", "repelling"],
        ),
    ],
)
def test_the_theorem_is_about_the_rational_field(keys, stabilities):
    problem = Problem(**keys)
    theorem = check(prove(problem).certificate)
    assert sorted(cycle.stability for cycle in theorem.cycles) == stabilities
    stated = as_json(theorem)["system"]
    rates = (f"{v} + eps*({p})" for v, p in zip(stated["field"], (stated["f"], stated["g"])))
    assert field(dict(zip("xy", rates)), 0.5) == problem.rational_field(0.5)
    assert "Theorem. The rational system" in as_text(theorem)


def test_a_mirror_that_negates_the_denominator_swaps_the_stability(monkeypatch):
    monkeypatch.setattr("prover.small_eps.proof.assemble.is_large", lambda *_: True)
    wells = [Family(name, [(x, 0)], [-0.2, -0.01]) for name, x in (("left", -1), ("right", 1))]
    problem = Problem(system="x' = y/x; y' = (x - x^3 + eps(0.9 - x^2)y)/x", families=wells)
    data = prove(problem).certificate
    assert sum("mirror" in oval for oval in msgpack.unpackb(data)["ovals"]) == 2
    theorem = check(data)
    found = {theorem.ovals[cycle.inner].family: cycle.stability for cycle in theorem.cycles}
    assert found == {"left": "attracting", "right": "repelling"}  # the numerators' both repel


def test_the_stated_integrating_factor_is_that_of_the_field_as_given():
    problem = Problem(system="x' = -y/(x - 5); y' = (x + eps(1 - x^2)y)/(x - 5)")
    assert check(prove(problem).certificate).integrating_factor == "x - 5"
