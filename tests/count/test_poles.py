"""Counts and bounds where H, the integrating factor or the perturbation has poles."""

from fractions import Fraction

import mpmath
import pytest

import prover
from checker import check
from checker.arithmetic.ring import X, Y
from checker.small_eps.counts.quotient import over
from prover import CannotProve, Problem, prove
from prover.present.counts.panels import integral_factor, wronskians_of
from prover.present.kinds import present, summary
from tests.count.honest import DUFFING, bound, certificate
from tests.support import CASES


@pytest.mark.parametrize(("name", "end"), [("pole_in_g", 1), ("rational_h", Fraction(1, 6))])
def test_the_published_bounds(name, end):
    [count] = check(prove(CASES / "poles" / f"{name}.toml", bound=True)).counts
    assert (count.at_most, count.reached, count.whole, count.range) == (2, True, True, (0, end))


def test_the_isochrone_has_one_zero_at_most():
    [count] = check(certificate("isochrone")).counts
    assert (count.at_most, count.whole, count.range) == (1, True, (0, None))


def test_an_exact_count_agrees_with_a_quadrature():
    """The wells are mirror images, and the mirror negates I."""
    problem = Problem(DUFFING, g="x(0.9 - x^2)y/(1 + x^2)", families=[prover.Family("w", [(1, 0)])])
    theorem = check(prove(problem, exact=True))
    counts = present(theorem).counts
    assert theorem.exact and [c.at_most for c in theorem.counts] == [1, 1]
    for family, side in zip(counts.families, (1, -1), strict=True):
        h, (lo, hi) = family.count.oval.level, family.count.oval.integral
        ends = [mpmath.sqrt(1 + way * mpmath.sqrt(1 + 4 * h)) for way in (-1, 1)]
        value = side * mpmath.quad(
            lambda x, h=h: (
                2 * x * (0.9 - x * x) / (1 + x * x) * abs(2 * h + x**2 - x**4 / 2) ** 0.5
            ),
            ends,
        )
        drawn = wronskians_of(counts, family).integral(0, h) * integral_factor(counts, family)
        assert [float(lo), float(hi), float(drawn)] == pytest.approx([value] * 3, rel=1e-9)


def test_the_theorem_states_the_quotients():
    data = certificate("pole")
    assert check(data).unknowns["a"] == ("0", "(y)/(x + 2)")
    text = prover.show(data, boxes=True)
    assert "For the rational system" in text and "the moments of 1, (" in text
    assert "$(1)/(2 + x)$" in prover.latex(data)


def test_a_family_that_stops_at_a_pole_of_h_is_not_called_an_annulus():
    """The field turns all circles, and that of radius 2 is a limit cycle."""
    problem = Problem(
        "(x^2 + y^2)/(1 - x^2 - y^2)",
        integrating_factor="2/(1 - x^2 - y^2)^2",
        f="x(4 - x^2 - y^2)",
        g="y(4 - x^2 - y^2)",
    )
    proof = prove(problem, exact=True)
    assert check(proof).poles and not check(certificate("two")).poles
    for text in prover.show(proof), prover.latex(proof), " ".join(summary(problem, proof)):
        assert "annulus" not in text and "A family stops at" in " ".join(text.split())


def test_a_family_round_a_pole_is_left_out():
    with pytest.raises(CannotProve, match="not counted, since its ovals seem to enclose a pole"):
        prove(bound("x^2 + y^2", "a y/(x^2 + y^2)"), bound=True)


def test_quotients_add_multiply_and_differentiate():
    a, b, point = over(X * Y, X + 2), over(Y**2, X**2 + Y), (Fraction(1), Fraction(3))
    assert (a * b - a).at(point) == Fraction(9, 4) - 1
    assert a.diff(X).diff(X) == over(-4 * Y, (X + 2) ** 3) != b
    assert (a * b).diff(Y) == a.diff(Y) * b + a * b.diff(Y)
    assert (a + b).composed([Y, -X]) == over(-X * Y, Y + 2) + over(X**2, Y**2 - X)
