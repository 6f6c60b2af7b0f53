"""Seeded problems whose answers are known independently, through prover and checker."""

import pickle
import random
from dataclasses import replace
from fractions import Fraction

import mpmath
import pytest
from scipy.integrate import solve_ivp

from checker import check
from prover import BadInput, Family, Problem, load, prove
from prover.small_eps.proof.decide import Uncovered

WIDTH = Fraction(1, 10**12)
with mpmath.workdps(70):
    PI = Fraction(str(+mpmath.pi))


def theorem(hamiltonian, around, levels, options=None, **system):
    problem = Problem(hamiltonian, families=[Family("one", [around], levels)], **system)
    return check(prove(problem, **(options or {})).certificate)


def assert_holds(enclosure, value, width=WIDTH):
    assert enclosure[0] <= value <= enclosure[1]
    assert enclosure[1] - enclosure[0] <= width


def rational(rng, lo, hi):
    return Fraction(rng.randint(lo * 20, hi * 20), 20)


@pytest.mark.parametrize("seed", range(16))
def test_ellipses_of_any_size_and_place(seed):
    rng = random.Random(seed)
    a, b = (rational(rng, 1, 9) * Fraction(10) ** rng.randint(-6, 4) for _ in "ab")
    u, v = (rational(rng, -9, 9) * 10 ** rng.randint(0, 6) for _ in "uv")
    sign = rng.choice([1, -1])
    h = f"{sign}*(((x - ({u}))/({a}))^2 + ((y - ({v}))/({b}))^2)"
    (oval,) = theorem(h, (u, v), [sign], f="x + x^3/3", g="x*y^2/2").ovals
    area = PI * a * b
    expected = {(0, 0): area, (1, 1): area * u * v, (2, 0): area * (u * u + a * a / 4)}
    for key, value in expected.items():
        assert_holds(oval.moments[key], value)
    assert_holds(oval.integral, sum(expected.values()))


@pytest.mark.parametrize("seed", range(12))
def test_shears_keep_the_area(seed):
    rng = random.Random(seed)
    a, b, c, h = (*(rational(rng, -1, 1) for _ in "abc"), rational(rng, 1, 2) / 2)
    v = f"(y + ({a})*x + ({b})*x^{rng.choice([2, 3])})"
    options = {"order": rng.choice([None, 7, 30])}
    (oval,) = theorem(f"(x + ({c})*{v})^2 + {v}^2", (0, 0), [h], options, g="y").ovals
    assert_holds(oval.integral, PI * h)


def test_a_thin_diagonal_ellipse():
    result = theorem("(x + y)^2 + 10000*(x - y)^2", (0, 0), [1, 4], g="y")
    for oval in result.ovals:
        assert_holds(oval.integral, PI * oval.level / 200)


@pytest.mark.parametrize("seed", range(6))
def test_against_quadrature(seed):
    rng = random.Random(seed)
    n, c, h = rng.choice([4, 6, 8, 10]), rational(rng, 1, 3), rational(rng, 1, 3)
    (oval,) = theorem(f"x^2 + y^2 + ({c})*(x^{n} + y^{n})", (0, 0), [h], g="x^2*y").ovals
    with mpmath.workdps(25):
        c, h = (mpmath.mpf(z.numerator) / z.denominator for z in (c, h))

        def wedge(angle):
            k = c * (mpmath.cos(angle) ** n + mpmath.sin(angle) ** n)
            r = mpmath.findroot(
                lambda r: r * r + k * r**n - h, (0, 2), solver="pegasus", maxsteps=200
            )
            return r**4 * mpmath.cos(angle) ** 2

        value = mpmath.quad(wedge, mpmath.linspace(0, mpmath.pi / 2, 5), method="gauss-legendre")
        assert_holds(oval.integral, Fraction(str(value)))


@pytest.mark.parametrize(("level", "loops"), [("-1e-20", 1), ("1e-20", 2)])
def test_next_to_a_saddle(level, loops):
    (oval,) = theorem("y^2/2 + x^4/4 - x^2/2", (1, 0), [level], g="y").ovals
    lo, hi = oval.integral
    # Each loop has area 4/3, and the oval differs by O(h log h).
    assert lo - Fraction("1e-17") <= Fraction(4 * loops, 3) <= hi + Fraction("1e-17")
    assert hi - lo <= WIDTH


def test_a_critical_point_on_another_component_does_no_harm():
    # At h = 0 the right loop is an oval, and the left one is the single point (-1, 0).
    result = theorem("y^2 + (x + 1)^2*(x - 1)*(x - 2)", ("1.5", 0), [0], g="y")
    assert result.ovals[0].sign == 1


def test_zero_integrals_have_no_sign():
    result = theorem("(x^2 + y^2)/2", (0, 0), [1, 2, 3], g="(1 - x^2)*y")
    assert [oval.sign for oval in result.ovals] == [1, 0, -1]
    assert [(c.inner, c.outer, c.stability) for c in result.cycles] == [(0, 2, "attracting")]
    for g in ("0", "x", "x*y"):
        result = theorem("x^2 + y^2", (0, 0), [1, 25], g=g)
        assert [oval.sign for oval in result.ovals] == [0, 0] and result.limit_cycles == 0


def test_an_open_sign_is_tightened():
    levels = [2 - Fraction("1e-25"), 2 + Fraction("1e-25")]
    assert theorem("(x^2 + y^2)/2", (0, 0), levels, g="(1 - x^2)*y").limit_cycles == 1


def test_results_are_short_in_a_notebook():
    proof = prove(replace(load("van_der_pol"), families=[Family("one", [(0, 0)], [1, 3, 4])]))
    assert repr(proof).startswith("<Proof, not yet checked: 1 limit cycle by 3 ovals, in ")
    assert repr(proof.ovals[0]).endswith("h = 1: I in [3.1415926, 3.1415927]>")
    assert "[3.1415926, 3.1415927]" in proof.ovals[0]._repr_latex_()


def test_an_oval_that_cannot_be_covered_is_named():
    with pytest.raises(Uncovered, match="family 'one', h = -1: no oval") as caught:
        theorem("x^2 + y^2", (0, 0), [1, -1], g="y")
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.family, copy.level, str(copy)) == ("one", -1, str(caught.value))


def test_names_are_only_labels():
    def families(*levels):
        return [Family(name, [(0, 0)], [h]) for name, h in zip("ab", levels)]

    problem = load("van_der_pol")
    assert check(prove(replace(problem, families=families(1, 3))).certificate).limit_cycles == 1
    with pytest.raises(BadInput, match="same oval"):
        prove(replace(problem, families=families(1, 1)))


@pytest.mark.parametrize("seed", range(8))
def test_the_line_rule_agrees_with_the_area_rule(seed, monkeypatch):
    rng = random.Random(seed)
    f, g = (
        " + ".join(f"({rational(rng, -3, 3)})*x^{i}*y^{j}" for i in range(3) for j in range(3))
        for _ in "fg"
    )
    arguments = (f"x^2 + y^2 + x^4 + y^4 + ({rational(rng, -1, 1)})*x*y^2", (0, 0), ["0.3", 2])
    by_area = theorem(*arguments, {"tolerance": "1e-20"}, f=f, g=g)
    system = Problem.reduced_system
    monkeypatch.setattr(Problem, "reduced_system", lambda self: replace(system(self), rule="line"))
    by_line = theorem(*arguments, f=f, g=g)
    for line, area in zip(by_line.ovals, by_area.ovals, strict=True):
        assert area.moments and not line.moments
        assert_holds(line.integral, area.integral[0])
    assert by_line.cycles == by_area.cycles


@pytest.mark.parametrize("side", [1, -1])
def test_stability_agrees_with_an_orbit(side):
    """In the quartic system μ = 1/y, so side = -1 has μ < 0."""
    family = Family("small", [("0.95", Fraction("1.05") * side)], ["0.25", "0.6084"])
    (cycle,) = check(
        prove(replace(load("quartic_24"), families=[family], cycles=None)).certificate
    ).cycles

    def field(_, point):
        x, y = point
        g = -0.78622148667854837664 + 0.87723523612653436051 * x**2 + x**2 * y**2
        g += 0.23742713894293038223 * x**4 - 0.21823846173078863753 * y**4
        return -4 * y * y * (y * y - 1.1), 4 * x * y * (x * x - 0.9) + 1e-4 * g

    def gain(level):
        """The change of H in one turn."""
        start = 0.9**0.5, side * (1.1 + level**0.5) ** 0.5
        orbit = solve_ivp(
            field,
            (0, 4),
            start,
            "DOP853",
            events=lambda _, p: p[0] - start[0],
            rtol=1e-13,
            atol=1e-13,
        )
        y = next(
            p[1] for t, p in zip(*orbit.t_events, *orbit.y_events) if t > 0.1 and p[1] ** 2 > 1.1
        )
        return (y * y - 1.1) ** 2 - level

    assert gain(0.25) * gain(0.6084) < 0
    assert cycle.stability == ("attracting" if gain(0.25) > 0 else "repelling")
