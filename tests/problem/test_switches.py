"""Piecewise fields, in each notation."""

import random

import pytest
import sympy

from prover import BadInput, Problem, load
from tests.problem.values import rates_at
from tests.support import CASES

POINTS = [(x, y) for x in (-2.3, -0.6, 0.4, 1.7) for y in (-1.4, -0.2, 0.7, 2.1)]


def field(rate):
    return Problem(system=f"x' = y\ny' = {rate}", parameters={"k": 2}).vector_field()


def functions(found):
    return {step.function for step in found.steps}


def require_rate(found, true):
    assert [rates_at(found, *p)[1] for p in POINTS] == pytest.approx([true(*p) for p in POINTS])


@pytest.mark.parametrize(
    "rate",
    [
        "Piecewise((3, (x > 0) & (y <= 1)), (-x, (x < -1) | (y > 2)), (y, True))",
        "Piecewise((3, And(x > 0, Not(y > 1))), (-x, Or(x < -1, y > 2)), (y, True))",
        "Piecewise[{{3, x > 0 && y <= 1}, {-x, x < -1 || y > 2}}, y]",
        "Which[x > 0 && y <= 1, 3, x < -1 || y > 2, -x, True, y]",
        "If[x > 0 && !(y > 1), 3, If[x < -1 || y > 2, -x, y]]",
        "piecewise(x > 0 and y <= 1, 3, x < -1 or y > 2, -x, y)",
        "3 if x > 0 and not y > 1 and k == 2 else -x if x < -1 or y > 2 else y",
        "np.where((x > 0) & (y <= 1), 3, np.where((x < -1) | (y > 2), -x, y))",
        "x > 0 && y <= 1 ? 3 : (x < -1 || y > 2) ? -x : y;",
        "3c + (1 - c)*(y - (x + y).*(x < -1 || y > 2)); c = heav(x) UnitStep[1 - y]",
        "g\nif x > 0 and y <= 1:\n    g = 3\nelif x < -1 or y > 2:\n    g = -x\n\nelse: g = y",
        r"\begin{cases} 3, & \text{if } x > 0,\ y \le 1, \\ -x & x < -1 \text{ or } y \gt 2 \\"
        r"y & \text{otherwise}. \end{cases}",
        r"\left\{\begin{array}{ll} 3 & 0 < x \wedge y \leq 1 \\[2mm] \begin{cases} -x \quad x < -1"
        r"\lor y > 2 \\ y \quad \mbox{else} \end{cases} & \text{otherwise} \end{array}\right.",
    ],
)
def test_conditions(rate):
    require_rate(field(rate), lambda x, y: 3 if x > 0 and y <= 1 else -x if x < -1 or y > 2 else y)


@pytest.mark.parametrize(
    "system",
    [
        r"(\dot x, \dot y) = \begin{cases} (y, 1) & x > 0 \\ \begin{pmatrix} y \\ x \end{pmatrix}"
        r"& x < 0 \end{cases}",
        r"\begin{cases} \dot x = y \\ \dot y = \begin{cases} 1 & x > 0 \\ x & x \le 0 \end{cases}"
        r"\end{cases}",
        "def f(t, z):\n  x, y = z\n  if x > 0:\n    return [y, 1]\n  else:\n    return y, x",
        "def f(t, z):\n  return [z[1], 1 if z[0] > 0 else z[0]]",
        "{x'[t] == y[t], y'[t] == Piecewise[{{x[t], x[t] < 0}}] + Boole[x[t] > 0]}",
        {"x": "y", "y": sympy.sympify("Heaviside(x) + Min(x, 0)")},
        {"x": "y", "y": sympy.sympify("Piecewise((1, (x > 0) & (x < 9)), (x, True))")},
    ],
)
def test_whole_systems(system):
    require_rate(Problem(system=system).vector_field(), lambda x, _: 1 if x > 0 else x)


def test_xppaut(tmp_path):
    (tmp_path / "a.ode").write_text("x'=y\ny'=if(heav(x)*(y<1)|not(x>(-1)))then(abs(y))else(2)")
    found = load(tmp_path / "a.ode").vector_field()
    require_rate(found, lambda x, y: abs(y) if x > 0 and y < 1 or x < -1 else 2)


@pytest.mark.parametrize(
    "rate",
    [
        "sat(x)",
        "np.clip(x, -1, 1)",
        "(|x + 1| - |1 - x|)/2",
        "Piecewise((-1, x < -1), (x, -1 <= x <= 1), (1, x > 1))",
        "x if abs(x) < 1 else sign(x)",
        "x - (x - 1) heav(x - 1) - (x + 1) heav(-1 - x)",
    ],
)
def test_what_is_continuous_has_no_select(rate):
    require_rate(found := field(rate), lambda x, _: min(max(x, -1), 1))
    assert functions(found) <= {"abs", "max", "min"}


def test_one_curve_has_one_function():
    found = field("sign(1 - x) + abs(s) y + max(1, x) y^2 + min(3, 3x) y^3; s = 2 - 2x")
    switches = [
        step.arguments[0] - (step.arguments[1] if step.function in ("max", "min") else 0)
        for step in found.steps
        if step.function != "term"
    ]
    assert len(switches) == 4 and all(s.leading_coefficient() > 0 for s in switches)
    assert len({str(s / s.leading_coefficient()) for s in switches}) == 1


def test_a_branch_need_be_defined_only_where_it_is_taken():
    require_rate(field("x sqrt(x) if x > 0 else 0"), lambda x, _: max(x, 0) ** 1.5)


def test_ties_in_a_whole_region_are_decided():
    require_rate(field("sign(max(x, 0)) + heav(min(y, 0))"), lambda x, y: (x > 0) + (y > 0))


def test_random_switches_keep_their_values():
    rng = random.Random(2)

    def formula(depth):
        if not depth:
            return rng.choice(["x", "y", "(x - 1)", "(1 - x)", "(x + y)", "(x*y)", "0", "1"])
        a, b, c, d = (formula(rng.randrange(depth)) for _ in range(4))
        shapes = [f"abs({a})", f"sign({a})", f"max({a}, {b})", f"min({a}, {b})", f"({a}*{b})"]
        shapes += [f"({a} - {b})", f"({a} if {b} {rng.choice(['<', '>='])} {c} else {d})"]
        return rng.choice([*shapes, f"({a} if {b} > 0 and {c} < 1 else {d})"])

    def sign(u):
        return (u > 0) - (u < 0)

    compared = 0
    for text in (formula(3) for _ in range(40)):
        try:
            found = field(text)
        except BadInput:
            continue
        for x, y in (
            (rng.randrange(-999, 999, 2) / 512, rng.randrange(-999, 999, 2) / 256) for _ in range(8)
        ):
            true = eval(text, {"x": x, "y": y, "sign": sign})
            assert rates_at(found, x, y)[1] == pytest.approx(true), text
        compared += 1
    assert compared > 30


@pytest.mark.parametrize(
    ("name", "steps"),
    [("closed_band", {"max", "term"}), ("dry_friction", {"select", "abs", "inverse"})],
)
def test_cases(name, steps):
    assert functions(load(CASES / "piecewise" / f"{name}.toml").vector_field()) == steps


@pytest.mark.parametrize(
    ("rate", "message"),
    [
        ("Piecewise((1, x > 0), (2, x < -1))", "region without a value"),
        ("1 if x == 0 else 2", "holds only on a curve"),
        ("sign(tanh(max(x, 0)))", "equal in a whole region"),
        ("Piecewise((1, 2), (2, True))", "value with its condition"),
        ("1 if x > 0", "chooses no value"),
        ("-x (y > 0)", "only a remark"),
        ("-x, k > 0", "only a remark"),
        ("g\nif x > 0:\n  g = 1\nelse:\n  h = 2", "chooses no value"),
        ("floor(x)", "function floor is outside"),
        ("log(-1) if x > 0 else 1", r"^system: at character \d+, near [^:]*: the argument"),
    ],
)
def test_refusals(rate, message):
    with pytest.raises(BadInput, match=message):
        field(rate)
