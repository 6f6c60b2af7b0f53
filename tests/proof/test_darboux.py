"""First integrals with log, exp and powers, through prover and checker."""

import random
from dataclasses import replace
from fractions import Fraction

import mpmath
import pytest

from checker import check
from prover import CannotProve, Family, Problem, load, prove
from prover.small_eps.cover.outline import find_oval
from prover.small_eps.proof import assemble
from tests.proof.test_cases import pairs, verified
from tests.proof.test_properties import PI, assert_holds, rational, theorem
from tests.support import CASES, reference

LOOSE = {"tolerance": "1e-8"}


def case(name, levels=None):
    problem = load(CASES / "darboux" / f"{name}.toml")
    if levels is None:
        return problem
    return replace(problem, families=[replace(problem.families[0], levels=levels)], cycles=None)


def ends_agree(enclosure, other, factor=1):
    lo, hi = sorted(factor * end for end in other)
    return enclosure[0] <= hi and lo <= enclosure[1]


@pytest.mark.parametrize("width", ["1e-12", "1e-25"])
@pytest.mark.parametrize("name", ["lotka_volterra", "exponential", "yu_zeng"])
def test_reference_values(name, width):
    report = verified(case(name), tolerance=width)
    expected = reference(f"darboux/{name}")
    assert report["limit_cycles"] == expected["limit_cycles"]
    for (lo, hi, value), oval in zip(
        pairs(report, f"darboux/{name}"), expected["ovals"], strict=True
    ):
        last_place = Fraction(1, 10 ** len(oval["integral"].partition(".")[2]))
        assert lo - last_place <= value <= hi + last_place and hi - lo <= Fraction(width)


@pytest.mark.parametrize("seed", range(4))
def test_a_power_of_a_rational_integral_gives_its_cycles(seed):
    """With H = ±K^n for a polynomial K > 0, the levels are ±k^n and I is ±n k^(n-1) times K's."""
    rng = random.Random(seed)
    a, b = rational(rng, -1, 1), rational(rng, 0, 1)
    k, g = f"(1 + x^2 + y^2 + ({a})*x*y + ({b})*x^4)", f"({rng.choice([1, -1])})*y*(1 - 3*x^2)"
    n, sign = Fraction(rng.choice([1, -1, 3, -3, 5]), 2), rng.choice([1, -1])
    roots = [Fraction(11, 10), Fraction(3)]
    plain = theorem(k, (0, 0), [r**2 for r in roots], LOOSE, g=g)
    levels, mu = [sign * r ** (2 * n) for r in roots], f"({sign * n})*{k}^({n - 1})"
    power = theorem(f"({sign})*{k}^({n})", (0, 0), levels, LOOSE, g=g, integrating_factor=mu)
    ovals = [next(o for o in power.ovals if o.level == level) for level in levels]
    for oval, original, r in zip(ovals, plain.ovals, roots):
        assert ends_agree(oval.integral, original.integral, sign * n * r ** (2 * n - 2))
    (cycle,), (expected,) = power.cycles, plain.cycles
    assert (power.ovals[cycle.inner], cycle.stability) == (ovals[0], expected.stability)


@pytest.mark.parametrize("seed", range(3))
def test_the_logarithm_of_a_rational_integral_gives_its_cycles(seed):
    """With H = c log K, the level is c log k and I is c/k times K's. k is rounded to 40 digits."""
    rng = random.Random(seed)
    a, c = rational(rng, -1, 1), rng.choice([1, -1]) * rational(rng, 1, 3)
    q, g = f"(1 + y^2/{rng.randint(20, 40)})", f"({rng.choice([1, -1])})*y*(1 - 3*x^2)"
    k = f"((1 + x^2 + y^2 + ({a})*x*y)/{q})"
    with mpmath.workdps(40):
        ks = [Fraction(str(mpmath.exp(z))) for z in (0.125, 2)]
    plain = theorem(k, (0, 0), ks, LOOSE, g=g, integrating_factor=f"1/{q}^2")
    levels, mu = [c / 8, c * 2], f"({c})/({k}*{q}^2)"
    log = theorem(f"({c})*log({k})", (0, 0), levels, LOOSE, g=g, integrating_factor=mu)
    ovals = [next(o for o in log.ovals if o.level == level) for level in levels]
    for oval, original, value in zip(ovals, plain.ovals, ks):
        assert ends_agree(oval.integral, original.integral, c / value)
    (cycle,), (expected,) = log.cycles, plain.cycles
    assert (log.ovals[cycle.inner], cycle.stability) == (ovals[0], expected.stability)


def test_a_logarithmic_pole_inside_the_ovals():
    """The form is that of the angle."""
    arguments = "log(x^2 + y^2)", (0, 0), [-3, 0, 1]
    result = theorem(*arguments, f="x", g="y", integrating_factor="1/(x^2 + y^2)")
    for oval in result.ovals:
        assert_holds(oval.integral, 2 * PI)


@pytest.mark.parametrize(("push", "stability"), [(1, "attracting"), (-1, "repelling")])
def test_a_negative_denominator_does_not_turn_the_ovals_inside_out(push, stability):
    """H = r/(r² - 25) falls outward, and f pushes the circles towards r = 2 or away from it."""
    r, q = "sqrt(x^2 + y^2)", "(x^2 + y^2 - 25)"
    system = {"f": f"({push})*(x - x^3/3)", "integrating_factor": f"1/({r}*{q}^2)"}
    result = theorem(f"{r}/{q}", (0, 0), ["-3/16", "-1/24"], LOOSE, **system)
    (cycle,) = result.cycles
    assert (result.ovals[cycle.inner].level, cycle.stability) == (Fraction(-1, 24), stability)


def test_several_powers_and_a_negative_base():
    """The form is -H(1/x + y) dx, so that I is h times the area."""
    h = "x^(1/2)*y^(1/3)*abs(x + y - 1)^(2/7)"
    mu = f"{h}/(x*y*(x + y - 1))"
    g, level = "y*(x + y - 1)*(1 + x*y)", Fraction("0.3")
    (oval,) = theorem(h, ("0.4", "0.3"), [level], LOOSE, g=g, integrating_factor=mu).ovals
    with mpmath.workdps(20):

        def wedge(angle):
            def excess(r):
                x, y = 0.45 + r * mpmath.cos(angle), 0.3 + r * mpmath.sin(angle)
                return x**21 * y**14 * (1 - x - y) ** 12 / mpmath.mpf("0.3") ** 42 - 1

            ends = (0.45 / -mpmath.cos(angle), 0.3 / -mpmath.sin(angle))
            ends += (0.25 / (mpmath.cos(angle) + mpmath.sin(angle)),)
            lo, hi = 0, min(end for end in ends if end > 0)
            for _ in range(45):
                lo, hi = ((lo + hi) / 2, hi) if excess((lo + hi) / 2) > 0 else (lo, (lo + hi) / 2)
            return lo**2 / 2

        area = sum(wedge(mpmath.pi * (k + 0.3) / 100) for k in range(200)) * mpmath.pi / 100
    assert_holds(oval.integral, level * Fraction(str(area)), Fraction("1e-8"))


def test_the_level_of_the_offset_is_an_oval_like_its_neighbours():
    """There H = 0 is P = 0, and log|H| would be singular."""
    below, at, above = check(prove(case("yu_zeng", ["-1e-30", 0, "1e-30"])).certificate).ovals
    assert at.sign == 1 and ends_agree(at.integral, below.integral)
    assert ends_agree(at.integral, above.integral)


@pytest.mark.parametrize("options", [{"order": 1, "minsize": 10}, {"order": 3, "minsize": "0.2"}])
def test_coarse_covers_still_enclose(options):
    report = verified(case("exponential", ["0.3"]), **options)
    assert (report["ovals"][0]["boxes"]["fail"] > 0) == (options["order"] == 1)
    assert all(lo <= value <= hi for lo, hi, value in pairs(report, "darboux/exponential"))


@pytest.mark.parametrize("name", ["lotka_volterra", "exponential"])
def test_rounded_products(name, monkeypatch):
    monkeypatch.setattr(assemble, "LARGE", 0)
    monkeypatch.setattr(assemble, "ROUNDED_DEGREE", 0)
    expected = reference(f"darboux/{name}")["ovals"][1]
    data = prove(case(name, [expected["level"]])).certificate
    assert b"rounding" in data
    assert_holds(check(data).ovals[0].integral, Fraction(expected["integral"]))


def test_an_outline_knows_its_inside_and_its_direction():
    outline = find_oval(case("yu_zeng").system(), Fraction("0.55"), [(Fraction(1), Fraction(0))])
    points = [(Fraction(x), Fraction(0)) for x in (0, "0.25", "0.3", 1, 99, 102)]
    assert [outline.encloses(point) for point in points] == [False, False, True, True, True, False]
    assert outline.outward == 1


WELLS = "exp(y^2/2 + x^4/4 - x^2/2)"


@pytest.mark.parametrize(
    ("h", "mu", "levels", "reason"),
    [
        (WELLS, WELLS, [1], r"level is critical.* near \(0, 0\)"),
        (WELLS, WELLS, ["0.5"], "no oval at this level.* H is 0.778801"),
        (WELLS, WELLS, ["0.9", "1.1"], "different period annuli"),
        ("log(x^2 + y^2) + x", "1/(x^2 + y^2)", [2], "not closed"),
        ("(x^2 + y^2 - 4)*sqrt(abs(x))", "sqrt(abs(x))/x", [0], r"zero of a factor.* \(0, -?2\)"),
        ("exp(x - 3000)*(x^2 + y^2 - 4)", "exp(x - 3000)", [0], "past the limits of exp"),
    ],
)
def test_refusals_name_their_cause(h, mu, levels, reason):
    with pytest.raises(CannotProve, match=reason):
        prove(Problem(h, g="y", integrating_factor=mu, families=[Family("one", [(1, 0)], levels)]))
