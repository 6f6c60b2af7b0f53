"""Whole functions and displays, as they are copied from programs and papers."""

import pytest

from prover import BadInput, Problem
from prover.exact.plane import CTX

x, y = CTX.gens()


def field(system):
    return Problem(system=system, parameters={"mu": 2, "k": 3}).field()


@pytest.mark.parametrize(
    "system",
    [
        "def f(t, z):\n    x, y = z\n    return [y, mu*(1 - x**2)*y - k*x]",
        "def f(t, z, p):\n  mu, k = p\n  v, u = z\n  return np.array([u,\n mu*(1 - v*v)*u - k*v])",
        "def f(z, t):\n  u, v = z\n  dv = mu*(1 - u**2)*v - k*u\n  du = v\n  return du, dv\n",
        'def f(z, t):\n  """Rates."""\n  x, y = z\n  return (y, mu*(1 - x**2)*y - k*x)',
        "def f(t, z):\n    return (z[1]), (mu*(1 - z[0]**2)*z[1] - k*z[0])",
        "f = lambda t, z: [z[1], mu*(1 - z[0]**2)*z[1] - k*z[0]]",
        "dx = y\ndy = mu*y - k*x - mu*y*pow(-x, 2)",
        "x' = y; y' = power(x, y) - kx; power(u, v) = mu(1 - u^2)v",
        "dx <- y\ndy <- mu*(1 - x^2)*y - k*x",
        "Out[3]= {x'[t] == y[t], y'[t] == -3 x[t] + 2 (1 - x[t]^2) y[t]}",
        "x' = y = P(x, y), y' = mu(1 - x^2)y - kx =: Q(x, y).",
        r"\dot x = P(x, y) = y, \dot y = \mu(1 - x^2)y - kx \equiv Q(x, y)",
        "⎧ x' = y\n⎨\n⎩ y' = mu(1 - x^2)y - kx",
        r"\begin{alignat}{2} \dot x &= y \\ \dot y &= \mu(1 - x^2)y - kx \end{alignat}",
        r"\begin{multline} \ddot x = \mu(1 - x^2)\dot x \\ - kx \end{multline}",
        r"\begin{pmatrix} \dot x \\ \dot y \end{pmatrix} ="
        r"\begin{pmatrix} y \\[2mm] \mu(1 - x^2)y - kx \end{pmatrix}",
        r"{\displaystyle {\begin{aligned}{\dot {x}}&=y\\{\dot {y}}&=2(1-x^{2})y-3x.\end{aligned}}}",
        r"\dv[2]{x}{t} = \mu(1 - x^2)\dv{x}{t} - kx",
        r"\partial_t x = y, \partial_t y = \mu(1 - x^2)y - kx",
        r"$$\ddot x = \mu(1 - x^2)\dot x - kx \eqno{(2.3)}$$",
    ],
)
def test_van_der_pol(system):
    assert field(system) == (y, 2 * (1 - x**2) * y - 3 * x)


def test_polar_names_may_have_an_index():
    assert field("r_1' = -r_1; θ₁' = 1") == (-x - y, x - y)


@pytest.mark.parametrize(
    "system, cause",
    [
        ("x' = y; y' = -x + y c (x); c = 1 - x^2", "no function"),
        ("x' = y; y' = Q(x, y) = 0; Q(x, y) = -x", "defined twice"),
        ("x' = y; y' = -x = 0", "one equation"),
        ("def f(t, z):\n  x, y = z\n  x = x - 1\n  return [y, -x]", "3 equations"),
        ("def f(t, z):\n  x, y = z\n  return [y, -x, x]", "two rates"),
        ("x'' = c x; c<-1", "condition"),
        ("x'' = -x % spring", "comment with #"),
    ],
)
def test_refused(system, cause):
    with pytest.raises(BadInput, match=cause):
        field(system)
