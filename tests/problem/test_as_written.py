"""Models as papers and programs write them: each has its true values, or is refused."""

from math import cos, exp, log, pi, sin

import pytest

from prover import BadInput, Problem, load
from prover.problem.ranged import as_span, load_for
from tests.problem.values import rates_at

POINTS = (-1.3, 0.2), (0.3, 0.7), (1.6, -0.45)


def require_rate(system, true, **parameters):
    field = Problem(system=system, parameters=parameters).vector_field()
    for x, y in POINTS:
        assert rates_at(field, x, y) == pytest.approx([y, true(x, y)])


@pytest.mark.parametrize(
    "rate, true",
    [
        (r"\sin \pi x + cos kx; k = 2", lambda x, y: sin(pi * x) + cos(2 * x)),
        (r"\sin\frac{x}{2}\cos y", lambda x, y: sin(x / 2) * cos(y)),
        (r"m_\infty^3(x) y; m_\infty(s) = s + 1", lambda x, y: (x + 1) ** 3 * y),
        ("ln^2(x + 2) + np.square(y)", lambda x, y: log(x + 2) ** 2 + y * y),
        ("LogisticSigmoid[x] + Power[y, 3]", lambda x, y: 1 / (1 + exp(-x)) + y**3),
        ("np.pi*x + pi; pi = 3", lambda x, y: pi * x + 3),
        (r"\bar g_\mathrm{K} x; \bar{g}_K = 2", lambda x, y: 2 * x),
        ("x^-k + x^+2 + x^ - 1; k = 2", lambda x, y: x**-2 + x**2 + 1 / x),
    ],
)
def test_formulas(rate, true):
    require_rate(f"x' = y; y' = {rate}", true)


@pytest.mark.parametrize(
    "system",
    [
        "def f(t, z):\n  '''A spring'''\n  u, v = z[0], z[1]\n  return [v, -k*u]",
        "a, b = 1, k\nf = lambda t, z: (a*z[1], -b*z[0])",
        "g = lambda s: (s + s)\nx' = y; y' = -g(x)",
        "def f(self, z, p):\n  dz = [0, 0]\n  dz[0] = z[1]\n  dz[1] = -(self.k + p['k'])*z[0]/2",
        "function f!(du, u, p, t)\n x, y = u\n (; k) = p\n du[1] = dx = y\n du[2] = dy = -k*x\nend",
        "function f(u, p, t)\n x, y = u\n @unpack k = p\n SA[y, -k*x]\nend",
        "/* A\nspring */\nconst double c = std::sqrt(4);\ndx = y; // speed\ndy = -c*x;",
    ],
)
def test_programs(system):
    require_rate(system, lambda x, y: -2 * x, k=2)


@pytest.mark.parametrize(
    "system",
    [
        "def f(t, z):\n  x, y = z\n  if x > 1:\n    return [y, 3]\n  elif x > 0: return y, x\n"
        "  return [y, -y]",
        "dz(1) = z(2);\nif z(1) > 1\n  dz(2) = 3;\nelseif z(1) > 0\n  dz(2) = z(1);\nelse\n"
        "  dz(2) = -z(2);\nend",
    ],
)
def test_blocks(system):
    require_rate(system, lambda x, y: 3 if x > 1 else x if x > 0 else -y)


@pytest.mark.parametrize(
    "rate",
    [
        "(x > 1 & y < 0)*2",
        "ifelse(k == 2 & x > -1 & ~(y > 0), 2, 0)",
        "np.where(~((x < 1) | (y > 0)), 2, 0)",
        "ifelse(x < 0 | y > 0 | y < -1, 0, 2)",
        "2 if ~(x < 1) else 0",
        "ifelse(-k & x > 1 & k ~= 3, 2, 0) + ifelse(~k, 1, 0)",
        "(~(x < 1)*2) + 0*y",
        "(!(x < 1)*2) + 0*y",
        r"\begin{cases} 2 & x > 1 \quad y < 1 \\ 0 & \text{otherwise} \end{cases}",
        r"\begin{cases} 2 & x > 1 \ \& \ y < 1 \\ 0 & \text{otherwise} \end{cases}",
    ],
)
def test_no_connective_is_taken_for_layout(rate):
    require_rate(f"x' = y; y' = {rate}", lambda x, y: 2 * (x > 1), k=2)


@pytest.mark.parametrize(
    "rate, cause",
    [
        *((rate, "positive part") for rate in ("x^+ - y", "x^- y", "x⁺ - y", "[x - y]_+")),
        *((rate, "how far") for rate in (r"\tanh\frac{1}{2}(x - 1)", "sin|x| y")),
        *((rate, "one argument") for rate in ("HeavisideTheta[x, y]", "Heaviside(1, x)")),
        *((rate, "how far") for rate in (r"\sin\frac{\pi}{4}x", "cos e x")),
        (r"\mathrm{e}^{-x}", "e is a parameter"),
        ("Log[2, x]", "for the base b"),
        ("ArcTan[x, y]", "atan2"),
        ("ifelse(x>1|y>1|x<y, 1, 2)", "between comparisons"),
        ("H(x - y)", "write heav"),
        ("g\nif x > 0\n g = 1\nend", "condition"),
        (r"F\left(x - 1\right); F = x^3", r"F\*\(x - 1\)"),
    ],
)
def test_refused(rate, cause):
    with pytest.raises(BadInput, match=cause):
        Problem(system=f"x' = y; y' = {rate}", parameters={"e": 2}).vector_field()


@pytest.mark.parametrize("term", ["if(t)then(1)else(2)", "(flr(v)==1)", "abs(sign(flr(t)))"])
def test_what_is_outside_is_not_lost_in_a_test_for_zero(tmp_path, term):
    (path := tmp_path / "model.ode").write_text(f"v'=w\nw'=-v+a*{term}\npar a=1")
    assert not load(path, {"a": 0}).vector_field().steps
    with pytest.raises(BadInput, match="outside"):
        load(path).vector_field()


def test_a_range_reaches_a_default_named_eps():
    problem = Problem(system="def f(t, z, eps=2):\n  x, y = z\n  return [y, eps*x]")
    field = load_for(problem, {}, as_span("eps=1:9")).vector_field(free="eps")
    assert rates_at(field, 3, 1, 5) == [1, 15]


def test_within_takes_a_name_of_xppaut_in_either_case(tmp_path):
    (tmp_path / "model.ode").write_text("V'=w\nw'=-v")
    assert load(tmp_path / "model.ode").confined(["v=0:1", "W=2:3"]).within == ((0, 1), (2, 3))


@pytest.mark.parametrize("test", ["x < -1, x > 1", r"x > 0 \; y > 0"])
def test_two_comparisons_that_may_be_joined_either_way_are_refused(test):
    rate = r"\begin{cases} 1 & TEST \\ 2 & \text{otherwise} \end{cases}"
    with pytest.raises(BadInput, match="join them"):
        Problem(system="x' = y; y' = " + rate.replace("TEST", test))
    joined = rate.replace("TEST", r"0 < x, \; 0 < y")
    require_rate(f"x' = y; y' = {joined}", lambda x, y: 1 if x > 0 and y > 0 else 2)
