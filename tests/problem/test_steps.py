"""Fields with elementary functions, read as steps."""

import pickle
import random
from math import cos, cosh, e, exp, hypot, log, pi, sin, sqrt, tanh

import mpmath
import pytest
import sympy

from prover import BadInput, Problem, load, prove
from prover.exact.plane import CTX
from prover.problem.formula.functions import CIRCULAR, INVERSES
from prover.problem.steps.compare import unlike_rates
from tests.problem.values import rates_at
from tests.support import CASES

X, Y = CTX.gens()
x, y = 0.3, 0.7


def stated(rate, **parameters):
    return Problem(system=f"x' = y; y' = {rate}", parameters={"k": 3, "c": 0} | parameters)


def functions(field):
    return sorted(step.function for step in field.steps)


@pytest.mark.parametrize(
    ("rate", "value"),
    [
        ("sin x cos y + ysin(x) + sinx", sin(x) * cos(y) + (y + 1) * sin(x)),
        (
            r"\tanh\frac{x}{2} + \sin^2 x + \operatorname{sech}(y)",
            tanh(x / 2) + sin(x) ** 2 + 1 / cosh(y),
        ),
        (
            r"xe^{-y^2} + \log_{10} x + \sqrt[3]{y} + \pi",
            x * exp(-y * y) + log(x, 10) + y ** (1 / 3) + pi,
        ),
        ("Exp[-x] ArcTan[y] + E^x + Sqrt[2] Pi", exp(-x) * mpmath.atan(y) + exp(x) + sqrt(2) * pi),
        ("np.power(x, np.log1p(y))*math.e + np.expm1(x)", x ** log(1 + y) * e + exp(x) - 1),
        (
            "2^x + x^y + x^-0.25 + (-8)^(1/3) + sin(2πx)",
            2**x + x**y + x**-0.25 - 2 + sin(2 * pi * x),
        ),
        ("atan2(y, x - 1) + hypot(x, y) + acos(-1)", mpmath.atan2(y, x - 1) + hypot(x, y) + pi),
        ("f(x) - f(y); f(s) = tanh(ks)", tanh(3 * x) - tanh(3 * y)),
        ("max(k, 1, pi) sin(x) + heav(c) + sign(c) + abs(1 - pi)", pi * sin(x) + pi),
        ("Piecewise((1/c, k < 0), (sin(y), True)) + (k >= 3)*x", sin(y) + x),
        ("Piecewise[{{log(-1), k > pi}}, x] + np.where(c != 0, 1, cos(x))", x + cos(x)),
    ],
)
def test_notations(rate, value):
    assert rates_at(stated(rate).vector_field(), x, y)[1] == pytest.approx(float(value))


@pytest.mark.parametrize("name", [*CIRCULAR, *INVERSES, "acot"])
def test_each_function_from_sympy_has_its_value(name):
    u, v, a = sympy.symbols("x y a")
    rate = a * getattr(sympy, name)(u) + sympy.E
    field = Problem(system={u: v, v: rate}, parameters={a: 2, "E": 5}).vector_field()
    for point in -1.7, -0.4, 0.4, 1.7:
        true, found = complex(rate.subs({u: point, a: 2})), rates_at(field, point, 0)
        assert found is None if true.imag else found[1] == pytest.approx(true.real)


def test_declared_names_stay_parameters():
    names = {"e": 2, "E": 3, "pi": 5, "I": 7, "gamma": 11, "sec": 13}
    assert stated("e + E + pi + I + gamma + sec + e^2", **names).field()[1] == 45
    assert rates_at(stated("np.e", e=2).vector_field(), x, y)[1] == pytest.approx(e)
    assert "e has no value under [parameters], so it is Euler's" in stated("e y").notes[-1]


def _random_formula(rng, depth):
    if not depth:
        return rng.choice(["x", "y", "k", "2", "0.5", "(x - y)", "(1 + x^2)", "pi", "m"])
    a, b = (_random_formula(rng, rng.randrange(depth)) for _ in "ab")
    shapes = ["({a} + {b})", "({a} - {b})", "({a}*{b})", "({a}/{b})", "({a})^2", "({a})^-3"]
    shapes += ["sqrt({a})", "({a})^1.5", "({a})^({b})", "(({a})*{b}/(1 - exp({a})))"]
    shapes += ["((exp(2*{a}) - 1)/({a}))", "(({a})/sinh({a}))", "(({a})/tanh(k*{a}))"]
    shapes += [f"{name}({{a}})" for name in ("exp", "log", "sin", "cos", "atan", "cosh")]
    return rng.choice(shapes).format(a=a, b=b)


def test_random_formulas_keep_their_values_and_their_domains():
    rng, compared = random.Random(1), 0
    for _ in range(80):
        text, point = _random_formula(rng, 4), [rng.uniform(-1, 2) for _ in "xyk"]
        try:
            problem = stated(f"k + {text}; m = x*y + 2")
            found = rates_at(problem.vector_field(free="k"), *point)
        except (BadInput, ZeroDivisionError):
            continue
        u, v, k = point
        names = vars(mpmath) | {"x": mpmath.mpf(u), "y": mpmath.mpf(v), "k": k, "m": u * v + 2}
        try:
            true = k + eval(text.replace("^", "**"), names)
        except ZeroDivisionError:
            continue
        if found and isinstance(true, mpmath.mpf | float):
            assert found[1] == pytest.approx(float(true), rel=1e-7, abs=1e-7), text
            compared += 1
        elif found:
            assert "dropped out" in problem.notes[-1], text
    assert compared > 30


@pytest.mark.parametrize(
    ("rate", "limit"),
    [
        ("x/(exp(x) - 1)", 1),
        ("0.1x/(1 - exp(-x/10))", 1),
        ("x(y - 2exp(-x/k))/(1 - exp(-x/k))", 3 * (y - 2)),
        ("top/below; top = 2u; below = exp(u) - 1; u = x/k", 2),
        ("x n; n = 1/(exp(kx) - 1)", 1 / 3),
        ("f(2x); f(s) = s/(5 - 5e^s)", -1 / 5),
        ("x^2 exp(x)/(exp(x) - 1)^2", 1),
        ("x/(exp(x) - exp(-x)) + x/sinh(2x) + x coth(x)", 2),
        ("(1 - exp(-kx))/x", 3),
        ("tanh(2x)/x", 2),
        ("x/(2^x - 1)", 1 / log(2)),
        ("(x + k - 3)/(1 - exp((3 - x)/k - 1))", 3),
        ("x/((1 + y)(exp(x) - 1))", 1 / (1 + y)),
    ],
)
def test_a_removable_singularity_is_continued_and_told(rate, limit):
    problem = stated(rate)
    assert rates_at(problem.vector_field(), 0, y)[1] == pytest.approx(limit)
    assert "exprel(u) stands for" in problem.notes[-1]
    if "k" in rate:
        assert rates_at(problem.vector_field(free="k"), 0, y, 3)[1] == pytest.approx(limit)


@pytest.mark.parametrize("rate", ["1/(exp(x) - 1)", "y/(exp(x) - 1)", "x/(exp(x) + 1)"])
def test_a_true_pole_stays(rate):
    assert functions(stated(rate).vector_field()) == ["exp", "inverse"]


@pytest.mark.parametrize(
    ("rate", "expected"),
    [
        ("r^2; r = sqrt(x^2 + 4y^2)", X**2 + 4 * Y**2),
        ("r r; r = 2sqrt(1 + x^2 - xy + y^2)", 4 * (1 + X**2 - X * Y + Y**2)),
        ("r^2; r^2 = 1 - x", 1 - X),
        ("abs(x)^2 + cbrt(1 + y^2)^3", 1 + X**2 + Y**2),
        ("w^2 x", 2 * X),
        ("x + c sin(x) + c cos(2pi t) heav(x) + sin(c t)", X),
        ("exp(x) - m + m/m; m = exp(x)", X**0),
    ],
)
def test_what_is_rational_has_no_step(rate, expected):
    assert stated(rate, w="sqrt(2)").field() == (Y, expected)


def test_a_squared_root_is_rational_for_small_eps_too():
    system = "x' = y; y' = -x + eps(a - r^2)y; r = sqrt(x^2 + 4y^2)"
    assert Problem(system=system, unknowns=["a"]).forms() == [(0, -(X**2 + 4 * Y**2) * Y), (0, Y)]


def test_no_domain_grows_in_silence():
    assert functions(stated("sqrt(x)^2 + exp(log(y))").vector_field()) == ["exp", "log", "sqrt"]
    assert stated("x + c log(x)").notes[-1].startswith("log(x) dropped out")


def test_steps_are_shared_named_and_few():
    field = stated(
        "exp(u) + exp(x/2) + (n - y)/tau; u = x/2; n = tanh(x); tau = 1/cosh(x)"
    ).vector_field()
    assert sorted((s.function, s.name or "") for s in field.steps) == [
        *(("cosh", ""), ("exp", ""), ("tanh", "n"), ("term", "u"))
    ]
    assert pickle.loads(pickle.dumps(field)) == field
    assert len(stated("(x + y + 1)^9 (x - y + 2)^9 sin(x)").vector_field().Y) == 1


def test_names_are_told_apart_and_deep_steps_get_one():
    problem = Problem(system="u' = f(u) - f(v); v' = x; x = sin(u); f(s) = exp(s)")
    assert [step.name for step in problem.vector_field().steps] == ["f_1", "f_2", "x_1"]
    nested = stated("asinh(" * 12 + "x" + ")" * 12).vector_field()
    assert any(step.name for step in nested.steps)


def test_the_notes_print_the_named_terms():
    notes = load(CASES / "elementary" / "hodgkin_huxley.toml").notes
    assert [note.strip() for note in notes[4:-1]] == [
        "n' = -n*an - n*bn + an",
        "where am = 1/exprel(-0.1*v + 2.5)",
        "m = am/(am + 4*exp(-v/18))",
        "an = 0.1/exprel(-0.1*v + 1)",
        "bn = 0.125*exp(-0.0125*v)",
    ]


@pytest.mark.parametrize(
    ("system", "growth", "turn"),
    [
        ("r' = 2 - r^2; theta' = 1", lambda r, _: 2 - r * r, lambda *_: 1),
        ("r' = cos(r); θ' = 2 + cos θ", lambda r, _: cos(r), lambda _, a: 2 + cos(a)),
        (
            "r' = sin(1 - 2θ); θ' = r cot θ",
            lambda _, a: sin(1 - 2 * a),
            lambda r, a: r * cos(a) / sin(a),
        ),
    ],
)
def test_polar_form(system, growth, turn):
    r, a = 1.3, 2.1
    u, v = growth(r, a), r * turn(r, a)
    problem = Problem(system=system)
    found = rates_at(problem.vector_field(), r * cos(a), r * sin(a))
    assert "dropped out" not in problem.notes[-1]
    assert found == pytest.approx([u * cos(a) - v * sin(a), u * sin(a) + v * cos(a)])


@pytest.mark.parametrize(
    ("keys", "rates"),
    [
        ({"system": "cosh(x) x'' + sin(x) = eps x'"}, [y, (y / 2 - sin(x)) / cosh(x)]),
        ({"system": "x' + exp(x) y' = 1; y' = x^eps"}, [1 - exp(x) * sqrt(x), sqrt(x)]),
        ({"system": "eps x' = q; y' = x", "parameters": {"q": "sin(y)"}}, [2 * sin(y), x]),
        ({"hamiltonian": "(x^2 + y^2)/2", "g": "sin(y)"}, [-y, x + sin(y) / 2]),
    ],
)
def test_with_a_small_parameter(keys, rates):
    problem = Problem(**keys)
    assert rates_at(problem.vector_field(0.5), x, y) == pytest.approx(rates)
    assert rates_at(problem.vector_field(free="eps"), x, y, 0.5) == pytest.approx(rates)
    with pytest.raises(BadInput, match="small eps.*outside.*--epsilon 0.1.*--range eps"):
        prove(problem)


def test_fields_are_compared_whatever_their_names_and_order():
    first = stated("m + sin(x); m = 2exp(u); u = x - y").vector_field()
    assert unlike_rates(first, stated("sin(x) + 2exp(x - y)").vector_field()) == []
    assert unlike_rates(first, stated("sin(x) + 2exp(x + y)").vector_field()) == [1]


@pytest.mark.parametrize(
    ("rate", "message"),
    [
        ("k sin(2t)", "depends on time.*coefficient 0"),
        ("x(t - 1)", "forced or delayed"),
        ("sin(t) - sin(t) + heav(t - 5)", "depends on time"),
        ("x (k > 0)", "only a remark"),
        ("E - x", "unknown name 'E'.*Euler's number is e"),
        ("erf(x)", "function erf is outside"),
        ("acot(x)", "two definitions"),
        ("asin(x); a = 1", r"write arcsin or a\*sin"),
        ("sin x y", "ambiguous"),
        ("sin 2*x", "ambiguous"),
        ("log(-1 - x^2)", "never positive"),
        ("(-2)^x", "never positive"),
        ("sin(x)/(m - exp(x)); m = exp(x)", "division by zero"),
        ("sin(y')", "y' must enter linearly"),
        ("heav(sin(pi)) x", "too close"),
        ("exp(exp(exp(9)))", "past 1e600"),
        ("sin(x)^41", "degree limit"),
        ("+".join(f"sin({n}x)" for n in range(1, 102)), "limit of 100"),
        ("+".join(f"sin({n}x)" for n in range(1, 300)), "limit of 250"),
        ("(x + y + sin(x) + cos(x) + 1/(exp(x) - 1))^20", "work limit"),
    ],
    ids=lambda text: text[:24],
)
def test_refusals(rate, message):
    with pytest.raises(BadInput, match=message):
        stated(rate).vector_field()


def test_a_function_of_time_is_no_variable_at_that_time():
    with pytest.raises(BadInput, match="depends on time"):
        Problem(system="v' = n; n' = sin(t) v")
