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
        "x, y = u\nmu, k = p\ndu[1] = y\ndu[2] = mu*(1 - x^2)*u[2] - k*x",
        "using Plots\nfunction f!(du, u, p, t; c=1.0)\n  a, b = u;\n  mu = p[1]\n  du[2] = "
        "mu*(c - a^2)*b - k*a\n  du[1] = b\n  return nothing\nend",
        "function f(u, p, t)\n  x, y = u\n  return SVector(y, mu*(1 - x^2)*y - k*x)\nend",
        "const c = 1\nf(u, p, t) = SVector{2}(u[2], mu*(c - u[1]^2)*u[2] - k*u[1])",
        "function f(u, p, t)\n  (x, y) = u\n  SA[y, mu*(1 - x^2)*y - k*x]\nend",
        "import numpy as np\nfrom scipy.integrate import (odeint,\n quad)\nc: float = "
        "1\n@njit(cache=True)\n"
        "def f(\n t: float,\n z: tuple[float, float],\n) -> np.ndarray:\n  x, y = z\n"
        "  return np.asarray([y, mu*(c - np.power(x, 2))*y - k*x], dtype=float)",
        "def f(z, t=0, c: float = 2/2, mu=7, unused=(1, 2)):\n x, y = z\n return y, mu*(c - "
        "x*x)*y - k*x",
        "def f(t, z):\n x, y = z\n return [y, mu*g(x)*y - k*x]\ndef g(s: float):\n return c "
        "- s**2\nc = 1",
        "def f(t, z):\n x, y = z\n dz = np.zeros_like(z)\n dz[0] = y\n dz[1] = mu*(1 - "
        "x*x)*y - k*x\n return dz",
        "lambda t, z, c=1: np.array([z[1], mu*(c - z[0]**2)*z[1] - k*z[0]])",
        r"\dot x = y \\ \dot y = \mu m_\infty(x) y - k x \\ m_{\infty}(V) = k_{-1} - V^2 \\ "
        r"k_{-1} = 1",
        r"x' = y; y' = τ∞ y - k₋₁ x; \tau_\infty = k_{+1} - 2x^2; k_{-1} = 3; k_{+1} = "
        r"V_{1/2}; V_{1/2} = 2",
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


def test_a_default_holds_until_a_value_is_passed():
    problem = Problem(system="def f(t, z, eps=1):\n x, y = z\n return [y, eps*y]")
    assert problem.concrete and problem.field() == (y, y)
    for name in "eps", "epsilon":
        assert problem.with_values({name: 5}).field() == (y, 5 * y)


def test_a_parameter_may_be_declared_as_it_is_typeset():
    problem = Problem(system=r"x'' = k_{-1} x + m_\infty", parameters={"k_{-1}": 2, "m∞": 3})
    assert problem.with_values({"k₋₁": 5}).field() == (y, 5 * x + 3)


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
        ("def f(z, t=0):\n  x, y = z\n  return [y, t]", "depends on time"),
        ("x, y = u\na, b = p\ndu[1] = a*y\ndu[2] = b", "unknown name 'a'"),
        ("x'' = c x; c<-1", "condition"),
        ("x'' = -x % spring", "comment with #"),
    ],
)
def test_refused(system, cause):
    with pytest.raises(BadInput, match=cause):
        field(system)
