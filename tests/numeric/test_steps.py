"""Fields with steps in floats and in multiple precision, against mpmath."""

from fractions import Fraction
from math import inf, pi

import mpmath
import numpy as np
import pytest
from flint import fmpq

from prover import Problem
from prover.exact.field import Field, Step, ring
from prover.exact.precision import precision
from prover.flow import taylor
from prover.flow.balls import expansion
from prover.flow.equilibria import phase_plane
from prover.flow.focus import focus
from prover.flow.orbit import Flow
from prover.flow.program import FUNCTIONS, Program
from prover.flow.returns import ReturnRay

x, y, u = ring(1).gens()
ORIGIN, UP = (Fraction(0), Fraction(0)), (Fraction(0), Fraction(1))
TRUE = {name: getattr(mpmath, name) for name in FUNCTIONS if name != "inverse"} | {
    "inverse": lambda z: 1 / z,
    "term": lambda z: z,
    "exprel": lambda z: mpmath.expm1(z) / z if z else 1,
    "power": lambda z: z**z,
    "pi": lambda z: mpmath.pi,
}


def applied(function, argument):
    return (Step(function, (argument,) * {"pi": 0, "power": 2}.get(function, 1)),)


def field(system):
    return Problem(system=system).vector_field()


@pytest.mark.parametrize("function", TRUE)
def test_a_step_has_its_value_its_slope_and_its_integral(function):
    steps, true = applied(function, x + fmpq(1, 4)), lambda z: TRUE[function](z + 0.25)
    program, (xs, ys) = Program([u * y], steps), np.array([[0.1, 0.9], [1.0, 1.0]])
    assert program.values(xs, ys)[0] == pytest.approx([true(z) for z in xs], rel=1e-14)
    slopes = [float(mpmath.diff(true, z)) for z in xs]
    assert program.gradients(xs, ys)[0, 0] == pytest.approx(slopes, rel=1e-13, abs=1e-15)
    orbit = Flow.of(Field(x**0, u, steps=steps)).orbit((0, 0), within=(-1, 0.8, -inf, inf), steps=9)
    end, height = orbit.points()[-1]
    assert height == pytest.approx(float(mpmath.quad(true, [0, end])), rel=1e-13)
    with precision(200):
        series = expansion(Field(y, u, steps=steps), ORIGIN, 4)[1]
    expected = list(map(float, mpmath.taylor(true, 0, 4)))
    assert [float(series[k, 0]) for k in range(5)] == pytest.approx(expected, rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("start", [-60, -3, -1e-9, 0, 25])
def test_an_orbit_crosses_the_removable_pole_of_exprel_in_its_stride(start):
    flow = Flow.of(Field(x**0, u, steps=applied("exprel", x)))
    orbit = flow.orbit((start, 0), within=(-99, start + 6, -inf, inf))
    end, height = orbit.points()[-1]
    assert len(orbit.track.steps) < 8
    assert height == pytest.approx(float(mpmath.quad(TRUE["exprel"], [start, end])), rel=1e-13)


@pytest.mark.parametrize("function", ["log", "sqrt", "inverse", "power"])
def test_an_orbit_ends_at_the_edge_of_the_domain(function):
    orbit = Flow.of(Field(-(x**0), u, steps=applied(function, x))).orbit((1, 0))
    assert orbit.ending == taylor.STALLED and 0 <= orbit.points()[-1][0] < 1e-6


@pytest.mark.parametrize("bits", [53, 100])
def test_a_lap_with_steps_is_as_good_as_its_noise_says(bits):
    """Every orbit is a level of H = e^x + e^-2x/2 + log cosh y, and starts where exprel is 0/0."""
    speed = "exprel(x + y - 1)(2 + sin x)/sqrt(3 + atan y)"
    closed = field(f"x' = -tanh(y) {speed}; y' = (exp(x) - exp(-2x)) {speed}")
    lap = ReturnRay(phase_plane(closed), ORIGIN, UP, 1000).lap(Fraction(1), 1, bits)
    assert abs(lap.displacement) < lap.noise < 2.0 ** (16 - bits)


def test_the_lyapunov_quantities_of_a_field_with_steps():
    plane = phase_plane(field("x'' + x = (1 + 1e-20) tanh(x') - x'"))
    assert 2 ** focus(plane, ORIGIN, UP).roots()[0] == pytest.approx(2e-10, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("system", "cores", "saddles"),
    [
        ("x' = 1 - 1e15 x y^1.5; y' = log(y/1e-4)", [], [(1e-9, 1e-4)]),
        ("x' = 1000y; y' = 4atan(x - 350)/pi - x + 350", [(349, 0), (351, 0)], [(350, 0)]),
        ("x' = -sin(y)^3 - y^3; y' = sinh(x - 1)^3", [(1, 0)], []),
        ("x' = y; y' = exp(exp(exp(x))) - y", [], []),
    ],
)
def test_equilibria_are_found_at_any_scale(system, cores, saddles):
    plane = phase_plane(field(system))
    assert np.array(plane.cores, float) == pytest.approx(np.array(cores), abs=1e-5)
    others = [point for point in plane.singular if point not in plane.cores]
    assert np.array(others, float) == pytest.approx(np.array(saddles), rel=1e-12, abs=0)


def test_a_line_of_equilibria_does_not_crowd_out_a_core():
    plane = phase_plane(field("x' = tanh(x) y; y' = tanh(x)(7 - x)"))
    assert (7, 0) in plane.cores and len(plane.cores) < 5


def test_a_point_outside_the_domain_is_a_core():
    plane = phase_plane(field("x' = (x - 3)/r - y; y' = y/r + x - 3; r = hypot(x - 3, y)"))
    assert plane.cores == plane.poles == ((3, 0),) and not plane.equilibria()


def test_of_endless_equilibria_the_nearest_are_kept_and_the_window_says_so():
    pendulum = field("x'' + x' + sin(x) = 0")
    for plane, middle in [
        (phase_plane(pendulum), 0),
        (phase_plane(pendulum, hints=[(Fraction(100), Fraction(0))]), 100),
        (phase_plane(pendulum, (Fraction(-99), Fraction(99), Fraction(-1), Fraction(1))), 0),
    ]:
        x0, x1, *_ = plane.window
        expected = pi * np.arange(np.ceil(x0 / pi), x1 / pi)
        assert x0 < middle - 10 and middle + 10 < x1 < 200
        assert [float(z) for z, _ in plane.singular] == pytest.approx(expected, abs=1e-12)
    assert len(plane.singular) == 63
