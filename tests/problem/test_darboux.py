"""First integrals with logarithms, exponentials and fractional powers."""

import copy
import pickle
import random

import mpmath
import pytest
from flint import fmpq
from mpmath import cbrt, exp, log, mpf, sign, sqrt

from prover import BadInput, Problem
from prover.exact.plane import CTX
from prover.problem import integral
from prover.problem.darboux import Darboux
from prover.problem.formula.evaluate import evaluate, lifted
from prover.problem.formula.parser import formula
from prover.problem.formula.tokens import Scope
from prover.problem.printing import TEXT
from prover.problem.values.value import VARIABLES

x, y = CTX.gens()
LOTKA_VOLTERRA = "x' = x(1 - y) + eps x^2; y' = y(x - 1)"
POINTS = [(mpf(a) / 7, mpf(b) / 11) for a in (-17, -3, 2, 19) for b in (-29, -4, 5, 23)]


def read(text):
    tree = formula(text, Scope(frozenset("xy"), "first_integral"))
    return integral.first_integral(lifted(evaluate(tree, VARIABLES)))


def real(number):
    return mpf(int(number.p)) / int(number.q)


def at(p, point):
    return sum(real(c) * point[0] ** int(i) * point[1] ** int(j) for (i, j), c in p.terms())


def weight(d, point):
    powers = mpmath.fprod(abs(at(f, point)) ** real(b) for b, f in d.powers)
    return exp(mpf(at(d.S, point)) / at(d.T, point)) * powers


def value(ratio, d, point):
    d = d or Darboux((), (), 0 * x, x**0, fmpq(0))
    logs = sum(real(a) * log(abs(at(f, point))) for a, f in d.logs)
    return real(d.offset) + weight(d, point) * at(ratio[0], point) / at(ratio[1], point) + logs


def root(t):
    return sign(t) * cbrt(abs(t))


@pytest.mark.parametrize(
    "text, function",
    [
        ("x - ln x + y - Log[y]", lambda x, y: x - log(x) + y - log(y)),
        (r"\ln|x| - 2\ln\left|\frac{y}{3}\right|", lambda x, y: log(abs(x) * 9 / y**2)),
        ("log(2x^2 y/(1 + x)^3)/3", lambda x, y: log(2 * x**2 * y / (1 + x) ** 3) / 3),
        ("y + 2lnx - log(3)", lambda x, y: y + 2 * log(x) - log(3)),
        ("log(sqrt(2 + x) e^y)", lambda x, y: log(sqrt(2 + x)) + y),
        ("1/2 - e^{-2x}(x + 1/2 - y^2)", lambda x, y: 0.5 - exp(-2 * x) * (x + 0.5 - y**2)),
        ("xye^(-x - y)", lambda x, y: x * y * exp(-x - y)),
        ("y E^(1/x) + Exp[1/x]/x", lambda x, y: exp(1 / x) * (y + 1 / x)),
        ("exp(3/2 log(x) - y)", lambda x, y: x**1.5 * exp(-y)),
        ("|1 - 3x/7|^(-1/4) (y^2 - 1)", lambda x, y: abs(1 - 3 * x / 7) ** -0.25 * (y**2 - 1)),
        ("y^2 x^(1/2) + x^(-3/2)", lambda x, y: y**2 * sqrt(x) + x**-1.5),
        ("y√(1 - x) + (4 - 4x)^1.5", lambda x, y: y * sqrt(1 - x) + (4 - 4 * x) ** 1.5),
        ("sqrt(-x y) x + sqrt(-x) sqrt(y)", lambda x, y: sqrt(-x * y) * x + sqrt(-x) * sqrt(y)),
        ("y x^(1/3) + x^(4/3)", lambda x, y: y * root(x) + root(x) ** 4),
        (r"\sqrt[3]{-2xy^2} + 1", lambda x, y: root(-2 * x * y**2) + 1),
        ("y abs(x)^3 + |x|", lambda x, y: y * abs(x) ** 3 + abs(x)),
        ("sign(1 + x)|1 + x|^(1/2) y", lambda x, y: sign(1 + x) * sqrt(abs(1 + x)) * y),
        ("sqrt(x^2) y", lambda x, y: abs(x) * y),
        ("sqrt(sqrt(x))/sqrt(2y)", lambda x, y: sqrt(sqrt(x)) / sqrt(2 * y)),
    ],
)
def test_values_wherever_the_formula_is_real(text, function):
    H = read(text)
    again = read(TEXT.first_integral(H.ratio, H.darboux))
    real_at = [point for point in POINTS if isinstance(function(*point), mpf)]
    assert H.darboux and len(real_at) >= 4
    for point in real_at:
        for form in H, again:
            assert value(form.ratio, form.darboux, point) == pytest.approx(function(*point))


def random_formula(rng, depth):
    """A formula, and its function, which raises ValueError where it is not real."""
    if not depth:
        return rng.choice(
            [
                ("x", lambda x, y: x),
                ("y", lambda x, y: y),
                ("(1 - x)", lambda x, y: 1 - x),
                ("(4x)", lambda x, y: 4 * x),
                ("(-2)", lambda x, y: mpf(-2)),
            ]
        )
    (s, f), (t, g) = (random_formula(rng, rng.randrange(depth)) for _ in range(2))

    def positive(a):
        if a < 1e-9:
            raise ValueError
        return a

    text, operation = rng.choice(
        [
            (f"({s} + {t})", lambda a, b: a + b),
            (f"({s}*{t})", lambda a, b: a * b),
            (f"({s}/{t})", lambda a, b: a / sign(b) / positive(abs(b))),
            (f"(sqrt({s})*{t})", lambda a, b: sqrt(positive(a)) * b),
            (f"({s}^(-3/2))", lambda a, b: positive(a) ** -1.5),
            (f"({s}^(1/3))", lambda a, b: sign(a) * cbrt(positive(abs(a)))),
            (f"({s}^2)", lambda a, b: a**2),
            (f"abs({s})", lambda a, b: abs(a)),
            (f"log({s})", lambda a, b: log(positive(a))),
            (f"exp({s})", lambda a, b: exp(a)),
        ]
    )
    return text, lambda *point: operation(f(*point), g(*point))


def test_random_formulas_keep_their_values_or_are_refused():
    rng, compared = random.Random(4), 0
    for _ in range(600):
        text, function = random_formula(rng, 4)
        try:
            H = read(text)
        except BadInput:
            continue
        for point in rng.sample(POINTS, 6):
            try:
                expected = function(*point)
            except (ValueError, ZeroDivisionError):
                continue
            assert abs(value(H.ratio, H.darboux, point) - expected) < 1e-8 * (1 + abs(expected)), (
                text
            )
            compared += 1
    assert compared > 1000


@pytest.mark.parametrize(
    "text, expected",
    [
        ("y^2 + sqrt(x)^4", x**2 + y**2),
        ("y^2 + sqrt(x) sqrt(x)", x + y**2),
        ("y^2 + |x|^2", x**2 + y**2),
        ("abs(x^2 + y^2) + abs(-2)", x**2 + y**2 + 2),
        ("y + exp(3log(x))", x**3 + y),
        ("log(exp(x^2 + y^2))", x**2 + y**2),
        ("x + log(6xy) - log(2x) - log(y) - log(3)", x),
        ("(x^(1/3))^3 + sqrt(9/4) y", x + 3 * y / 2),
        ("(1 + e^x)(1 - e^x) + e^(2x) + y", 1 + y),
    ],
)
def test_what_turns_out_rational_has_no_darboux_part(text, expected):
    assert Problem(text).system() == Problem(str(expected)).system()


@pytest.mark.parametrize(
    "text, message",
    [
        ("y^2 + x^(1/2)", "this sum is not supported"),
        ("y^2 + |x|", "this sum"),
        ("y|x|^(1/2) + |x|^(3/2)", "this sum"),
        ("exp(x) + exp(y)", "this sum"),
        ("exp(x) + log(y)", "this sum"),
        ("x log(x) + y^2", "logarithm times anything but a number"),
        ("log(log(x)) + y", "logarithm of a logarithm"),
        ("log(x)^2", "power of a logarithm"),
        ("log(1 + exp(x))", "logarithm of a sum"),
        ("exp(exp(x))", "exponential of"),
        ("x^y", "exponent must be a rational number"),
        ("y^2 - cos(x)", "function cos.*about another system"),
        ("ArcTan[y/x]", "function atan"),
        ("x^2 + sqrt(3) y^2", r"sqrt\(3\) is not a rational number.*about another system"),
        ("e^2 x", r"exp\(2\) is not a rational"),
        ("x + log(2)", "logarithm of a number"),
        ("log10(x)", "function log10"),
        ("sqrt(x) sqrt(-x)", "nowhere all real"),
        ("log(x - x)", "logarithm of zero"),
        ("e^2x", "exponent is ambiguous"),
        ("ln x/2", "ambiguous"),
        ("ln 2x", "ambiguous"),
        ("exp(x) exp(-x)", "constant"),
    ],
)
def test_what_is_outside(text, message):
    with pytest.raises(BadInput, match=f"^first_integral: .*{message}"):
        Problem(first_integral=text)


@pytest.mark.parametrize(
    "system, H",
    [
        (LOTKA_VOLTERRA, "x - log(x) + y - log(y)"),
        (LOTKA_VOLTERRA, "xy exp(-x - y)"),
        ("u' = u(a - v) + eps; v' = v(u - b)", "u^b v^a e^(-u - v)"),
        ("x' = -y + eps; y' = x - y^2", "1/2 - exp(-2x)(x + 1/2 - y^2)"),
        (
            "x' = y(1 - 30x/7) + eps x; y' = -x + x^2 - 671y^2/210",
            "abs(1 - 30x/7)^(-671/450)(y^2/2 + 105x^2/229 + 1995x/50609 - 209475/33958639)",
        ),
    ],
)
def test_mu_follows_from_the_system(system, H):
    problem = Problem(system=system, first_integral=H, parameters={"a": "2/3", "b": 0.5})
    s = problem.system()
    assert problem.field(0) == (s.X, s.Y) and s.rule == "line"
    for point in POINTS[::3]:
        mu = weight(s.darboux, point) * at(s.U, point) / at(s.V, point)
        for order, rate in ((1, 0), s.Y), ((0, 1), -s.X):
            slope = mpmath.diff(lambda *p: value((s.P, s.Q), s.darboux, p), point, order)
            assert slope == pytest.approx(mu * at(rate, point))
    keys = {"f": problem.f, "g": problem.g, "integrating_factor": problem.integrating_factor}
    assert Problem(problem.hamiltonian, **keys).system() == s
    assert pickle.loads(pickle.dumps(s)) == copy.copy(s) == s


def test_guards():
    s = Problem(system=LOTKA_VOLTERRA, first_integral="log(xy) - x - y").system()
    assert sorted(map(str, s.guards())) == ["x", "x*y", "y"]


@pytest.mark.parametrize(
    "H, mu, X",
    [
        ("(x^2 + y^2) sqrt(1 + x)", "1/sqrt(1 + x)", -2 * y * (1 + x)),
        ("(x^2 + y^2) sqrt(1 + x)", "(4 + 4x)^(-1/2)", -4 * y * (1 + x)),
        ("(x^2 + y^2) sign(1 + x) |1 + x|^(1/2)", "|1 + x|^(-1/2)", -2 * y * (1 + x)),
        ("(x^2 + y^2) (1 + x)^(1/3)", "(1 + x)^(-2/3)", -2 * y * (1 + x)),
        ("(x^2 + y^2) e^x", "2e^x", -y),
    ],
)
def test_a_given_mu_sets_the_field(H, mu, X):
    assert Problem(H, integrating_factor=mu).system().X == X


@pytest.mark.parametrize(
    "H, mu, message",
    [
        ("y^2 + x - log(x)", None, 'give mu, such as integrating_factor = "1/x"'),
        ("(x^2 + y^2) e^x", "1", r"rational function times exp\(x\)"),
        ("x^2 + y^2", "e^x", "not polynomial"),
        ("(x^2 + y^2) |1 + x|^(1/2)", "|1 + x|^(-1/2)", r"factor sign\(x \+ 1\)"),
    ],
)
def test_a_mu_that_is_missing_or_wrong(H, mu, message):
    with pytest.raises(BadInput, match=message):
        Problem(H, integrating_factor=mu)


def test_latex():
    latex = Problem(system=LOTKA_VOLTERRA, first_integral="x + y - log(x y)")._repr_latex_()
    assert r"H &= x + y - \log\lvert " in latex and r"\mu &= \frac{1}{xy}" in latex
    latex = Problem("1 - y e^x/|x|^(1/2)", integrating_factor="e^x/|x|^(1/2)/x")._repr_latex_()
    assert r"H &= 1 + \exp\bigl(x\bigr)\,\lvert x \rvert^{-1/2}\,\bigl(-y\bigr)" in latex
