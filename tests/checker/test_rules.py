"""The rules on true certificates: exact contributions, stability, and the edges of conditions."""

import itertools
import random
from dataclasses import replace
from fractions import Fraction
from math import pi

import pytest
from sympy import QQ

from checker import Cycle, Rejected, check
from checker.arithmetic.bernstein import Box, on_grid
from checker.arithmetic.chebyshev import Model, Series, combination
from checker.arithmetic.exact import Q, text
from checker.arithmetic.ring import RING
from checker.small_eps.ovals import oval as oval_rule
from checker.small_eps.ovals.arc import Frame, one_arc
from checker.small_eps.ovals.centre import CentreLine
from checker.small_eps.ovals.certificate import Rounding, Tube
from checker.small_eps.ovals.report import as_text
from checker.small_eps.ovals.tube import tube_holds_arc
from checker.topology import critical
from checker.topology.boxes import Arc, Crossing
from checker.topology.critical import meetings
from tests.forgeries import formulas
from tests.forgeries.builder import (
    BITS,
    certificate,
    contributions,
    critical_cover,
    oval,
    pack,
    system,
)
from tests.forgeries.catalogue import honest, leaves
from tests.forgeries.formulas import x, y
from tests.forgeries.honest import CIRCLE, FINE, PLAIN, VAN_DER_POL, WELLS, circle, well, wells

F, G = x**3 * y / 3 - 2 * x * y**2 + x + y, x * y - x**2 * y**3 / 5 + y**4 / 7 + 1
ELLIPSE = x**2 + x * y / 3 + 2 * y**2 + y / 16


def fraction(value):
    return Fraction(int(value.numerator), int(value.denominator))


def in_checker(p):
    return RING.from_dict({m: Q(int(c.numerator), int(c.denominator)) for m, c in p.items()})


# Contributions


@pytest.mark.parametrize("order", [None, 1, 5])
@pytest.mark.parametrize("prefer", ["xy", "yx"])
@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("factor", [{}, {"U": 3, "V": x - 2 * y - 40, "rule": "line"}])
def test_recomputed_contributions_equal_the_formulas(factor, sign, prefer, order, monkeypatch):
    """The boxes have arcs between every pair of sides, with the inside on either hand."""
    tilted = system(sign * ELLIPSE, F, G, **factor)
    xs, ys = [-1.4, -0.8, -0.3, 0.25, 0.6, 1.2, 1.3], [-1, -0.55, -0.3, 0.2, 0.45, 0.9]
    ovals = [oval(tilted, sign, xs, ys, order, prefer)]
    recomputed, contribution = [], oval_rule.contribution

    def record(stated, computed, scales):
        pairs = zip(computed, scales, strict=True)
        recomputed.append([[fraction(end) / (s << BITS) for end in pair] for pair, s in pairs])
        contribution(stated, computed, scales)

    monkeypatch.setattr(oval_rule, "contribution", record)
    check(pack(certificate(tilted, ovals)))
    expected = contributions(tilted, ovals[0])
    assert recomputed == [[list(map(fraction, pair)) for pair in leaf] for leaf in expected]


def test_the_theorem_states_the_sums_of_the_stated_contributions():
    document = honest("with_margin")
    (result,) = check(pack(document)).ovals
    area, second = (
        tuple(Fraction(sum(ends), 2**BITS) for ends in zip(*column))
        for column in zip(*(leaf["contribution"] for leaf in leaves(document)))
    )
    assert result.moments == {(0, 0): area, (2, 0): second}
    assert result.integral == (area[0] - second[1], area[1] - second[0])
    assert result.boxes == {"inside": 1, "outside": 16, "on": 8, "fail": 0}
    assert (result.family, result.level, result.bounds) == ("ring", 1, (-2, 2, -2, 2))


@pytest.mark.parametrize("prefer", ["xy", "yx"])
@pytest.mark.parametrize("order", [None, 1, 6])
@pytest.mark.parametrize(
    ("factor", "mu"),
    [({}, 1), ({"rule": "line"}, 1), ({"U": -3, "V": CIRCLE + 1, "rule": "line"}, -1.5)],
)
def test_the_enclosure_holds_the_true_integral(factor, mu, order, prefer):
    """μ = U/V is constant on the unit circle, where I = μ · 3π/4 · (1/3)."""
    circles = system(CIRCLE, VAN_DER_POL / 3, **factor)
    ovals = [circle(circles, cuts=FINE, order=order, prefer=prefer)]
    lo, hi = check(pack(certificate(circles, ovals))).ovals[0].integral
    assert lo < mu * pi / 4 < hi
    assert order != 6 or hi - lo < 0.05


def test_the_theorem_states_the_system():
    rational = system(CIRCLE, x**5, y / 2, Q=2, U=3, V=x + 20, rule="line")
    theorem = check(pack(certificate(rational, [circle(rational)])))
    assert theorem.hamiltonian == "(x**2 + y**2)/(2)"
    assert theorem.integrating_factor == "(3)/(x + 20)"
    assert theorem.field == ("-1/3*x*y - 20/3*y", "1/3*x**2 + 20/3*x")
    assert (theorem.f, theorem.g, theorem.degree) == ("x**5", "1/2*y", 5)
    assert (theorem.ovals[0].level, theorem.ovals[0].moments) == (Fraction(1, 2), {})
    assert "H = (x^2 + y^2)/2\nmu = 3/(x + 20)\n" in as_text(theorem)
    plain = check(pack(honest("one_circle")))
    assert (plain.hamiltonian, plain.integrating_factor) == ("x**2 + y**2", "1")


def test_results_are_short_in_a_notebook():
    theorem = check(pack(honest("two_circles")))
    assert "at least 1 limit cycle for" in repr(theorem) and len(repr(theorem)) < 100
    assert r"-2 y + \varepsilon \left(-\tfrac{1}{3} x^{3} + x\right)" in theorem._repr_latex_()
    oval = replace(theorem.ovals[0], level=Fraction(1, 3), integral=(-Q(1, 3 * 10**9), Q(2, 3)))
    assert repr(oval) == "<OvalResult 'ring', h = 1/3: I in [-3.3333334e-10, 0.66666667]>"
    assert oval._repr_latex_().endswith(r"[-3.3333334 \cdot 10^{-10}, 0.66666667]$")


# Cycles and their stability


@pytest.mark.parametrize(("push", "stability"), [(1, "attracting"), (-1, "repelling")])
@pytest.mark.parametrize(
    ("p", "q", "u", "v"),
    [(p, q, u, v) for p in (1, -1) for q in (1, -1) for u in (1, -1) for v in (1, -1)],
)
def test_stability_depends_on_the_perturbation_alone(p, q, u, v, push, stability):
    """Whatever the signs of H and μ, the orbits are circles, and f pushes them towards r = 2."""
    rule = "area" if q == u == v == 1 else "line"
    circles = system(p * CIRCLE, push * VAN_DER_POL, Q=q, U=u, V=v, rule=rule)
    document = certificate(circles, [circle(circles, 3), circle(circles)], [(1, 0, stability)])
    assert check(pack(document)).cycles == (Cycle(1, 0, stability),)


def test_stability_where_q_varies():
    """H = 1/(r² + 1) has a maximum at the centre, though P - hQ is that of a minimum, negated."""
    bump = system(1, VAN_DER_POL, Q=CIRCLE + 1, V=(CIRCLE + 1) ** 2, rule="line")
    ovals = [circle(bump, radius, FINE, order=6) for radius in (1, 3)]
    document = certificate(bump, ovals, [(0, 1, "attracting")])
    assert check(pack(document)).cycles == (Cycle(0, 1, "attracting"),)


def test_an_oval_without_a_sign_is_passed_over():
    ovals = [circle(PLAIN, radius) for radius in (2, 3, 1)]
    theorem = check(pack(certificate(PLAIN, ovals, [(2, 1, "attracting")])))
    assert [result.sign for result in theorem.ovals] == [0, -1, 1]
    assert theorem.cycles == (Cycle(2, 1, "attracting"),)


def test_cycles_alternate_and_are_listed_by_oval():
    """I = πr²(r² - 2)(r² - 8)."""
    circles = system(CIRCLE, 16 * x - 40 * x**3 / 3 + 8 * x**5 / 5)
    ovals = [circle(circles, radius, FINE) for radius in (4, 2, 1)]
    theorem = check(pack(certificate(circles, ovals, [(2, 1, "attracting"), (1, 0, "repelling")])))
    assert theorem.cycles == (Cycle(1, 0, "repelling"), Cycle(2, 1, "attracting"))


def test_two_annuli_may_share_a_level():
    theorem = check(pack(wells([well(WELLS, side=1), well(WELLS, side=-1)])))
    assert [result.sign for result in theorem.ovals] == [1, 1]
    assert theorem.limit_cycles == 0


# The edges of conditions


def test_the_critical_cover_may_end_with_the_root():
    critical = critical_cover(PLAIN, size=0.4998, root=(-1.5, 1.5, -1.5, 1.5))
    assert len(check(pack(certificate(PLAIN, [circle(PLAIN)], critical=critical))).ovals) == 1


def test_meetings_are_the_closed_boxes_that_intersect():
    rng = random.Random(1)
    sides = [sorted(rng.sample(range(-2, 15), 2)) for _ in range(300)]
    boxes = [Box(*across, *up) for across, up in zip(sides[::2], sides[1::2])]
    expected = [
        sum(
            1 << k
            for k, p in enumerate(boxes[50:])
            if max(p.x0, b.x0) <= min(p.x1, b.x1) and max(p.y0, b.y0) <= min(p.y1, b.y1)
        )
        for b in boxes[:50]
    ]
    assert list(meetings(boxes[:50], boxes[50:])) == expected


def test_signatures_do_not_depend_on_the_batches(monkeypatch):
    data = pack(honest("either_side_of_saddle"))
    found, signature = [], critical.signature
    monkeypatch.setattr(oval_rule, "signature", lambda *a: found.append(signature(*a)) or found[-1])
    for batch in (1, 2, 3):
        monkeypatch.setattr(critical, "BATCH", batch)
        check(data)
    assert found == [{2}, {0, 1, 2}] * 3


def refusal(rule, curve, *arguments):
    """The reason for which a rule refuses a curve on the integer grid, or None."""
    try:
        rule(on_grid(in_checker(curve), 0), *arguments)
    except Rejected as error:
        return str(error)
    return None


def arc(over, *crossings):
    return Arc(over, tuple(Crossing(*crossing) for crossing in crossings))


SQUARE = Box(0, 8, 0, 8)
ACROSS = arc("x", ("left", 0, 8), ("right", 0, 8))
UPWARD = arc("y", ("bottom", 0, 8), ("top", 0, 8))


@pytest.mark.parametrize("curve", [4 * y - x, 4 * y + x - 8, 4 * y - x - 24, 4 * y + x - 32])
def test_no_corner_may_be_on_the_curve(curve):
    assert "a corner is on the curve" in refusal(one_arc, curve * (x**2 + 1), SQUARE, ACROSS)


def test_monotonicity_must_be_strict():
    assert "need not be a graph" in refusal(one_arc, y**2 - 9, SQUARE, ACROSS)


@pytest.mark.parametrize("root", [1, 3, 7])
def test_an_enclosure_may_be_a_whole_side(root):
    assert refusal(one_arc, y - root, SQUARE, ACROSS) is None
    assert refusal(one_arc, x - root, SQUARE, UPWARD) is None


@pytest.mark.parametrize(
    ("lo", "hi", "reason"),
    [(-1, 8, "not a part"), (0, 9, "not a part"), (8, 0, "not a part"), (3, 8, "no sign change")],
)
def test_an_enclosure_lies_in_its_side_with_the_root_strictly_inside(lo, hi, reason):
    assert reason in refusal(one_arc, y - 3, SQUARE, arc("x", ("left", lo, hi), ("right", 0, 8)))
    assert reason in refusal(one_arc, x - 3, SQUARE, arc("y", ("top", lo, hi), ("bottom", 0, 8)))


@pytest.mark.parametrize(
    ("curve", "centre", "half_width", "reason"),
    [
        (y - 4, (4,), 1, None),
        (4 - y, (4,), 4, None),
        (y - 3, (3,), 4, "anchor"),
        (y - 5, (5,), 4, "anchor"),
        (y - 4, (3,), 1, "Condition 1"),
        (4 * y - x - 12, (3,), 1, "Condition 1"),
        (4 * y + x - 20, (3,), 1, "Condition 1"),
        (8 * y - 40 + (x - 4) ** 2, (3,), 2, "upper wall"),  # it touches at x = 4
        (8 * y - 8 - (x - 4) ** 2, (3,), 2, "lower wall"),
    ],
)
def test_tube_conditions_at_their_edges(curve, centre, half_width, reason):
    frame = Frame(False, SQUARE, 0, 8, 0, True, True, True)
    found = refusal(tube_holds_arc, curve, frame, Tube(centre, half_width, ()))
    assert reason in found if reason else found is None


@pytest.mark.parametrize(("middle", "anchored"), [(0, False), (1, True), (7, True), (8, False)])
def test_the_anchor_is_the_middle_of_the_centre_line(middle, anchored):
    rest = [11, -13, 17, 19, -23, 29, 31, 37]
    centre = (middle - int(formulas.series([0, *rest])(0)), *rest)
    curve = y - sum(c * (x / 4 - 1) ** n for (n,), c in formulas.series(centre).items())
    frame = Frame(False, SQUARE, 0, 8, 0, True, True, True)
    found = refusal(tube_holds_arc, curve, frame, Tube(centre, 1, ()))
    assert found is None if anchored else "anchor" in found


# The arithmetic under the rules


@pytest.mark.parametrize("seed", range(20))
def test_bernstein_bounds_and_signs(seed):
    rng = random.Random(seed)
    p = formulas.RING(rng.choice([0, 500, -500]))
    for _ in range(seed % 6):
        p += (
            QQ(rng.randint(-9, 9), rng.randint(1, 9))
            * x ** rng.randrange(4)
            * y ** rng.randrange(5)
        )
    box = [sorted(rng.sample(range(-12, 12), 2)) for _ in "xy"]
    real = tuple((QQ(lo, 8), QQ(hi, 8)) for lo, hi in box)
    grid = on_grid(in_checker(p), 3)
    expected = [fraction(bound(p, real)) for bound in (formulas.inf, formulas.sup)]
    assert list(map(fraction, grid.bounds(Box(*box[0], *box[1])))) == expected
    assert grid.one_sign(Box(*box[0], *box[1])) == (expected[0] > 0)
    assert text(in_checker(p)) == str(p)
    value = p(real[0][0], real[1][1])
    assert grid.sign_at(box[0][0], box[1][1]) == (value > 0) - (value < 0)


@pytest.mark.parametrize("bits", [0, 1, 7, 8, 63, 140, 378, 400])
def test_long_products_agree_with_the_rule_for_two_terms(bits):
    """Extreme coefficients fill the digits of Kronecker's substitution."""
    rng, top = random.Random(bits), (1 << bits) - 1
    draws = lambda: top, lambda: -top, lambda: rng.randint(-top, top), lambda: rng.choice((0, 0, 1))
    for first, second in itertools.product(draws, repeat=2):
        a, b = ([draw() for _ in range(rng.randint(8, 20))] for draw in (first, second))
        twice = [0] * (len(a) + len(b) - 1)
        for (i, c), (j, d) in itertools.product(enumerate(a), enumerate(b)):
            twice[i + j] += c * d
            twice[abs(i - j)] += c * d
        assert Model(a).times(Model(b)) == Model(twice, 2)


@pytest.mark.parametrize("seed", range(20))
def test_chebyshev_series_agree_with_monomials(seed):
    def expanded(series):
        return formulas.series(series.coefficients) / series.denominator

    rng = random.Random(seed)
    a, b = (
        Model([rng.randint(-99, 99) for _ in range(length)], rng.randint(1, 9))
        for length in (1 + seed % 7, 1 + seed % 4)
    )
    p, q = expanded(a), expanded(b)
    assert expanded(a.times(b)) == p * q
    assert expanded(a.polynomial().derivative()) == p.diff(formulas.tau)
    assert expanded(combination([(3, a), (-5, b)], 7)) == (3 * p - 5 * q) / 7
    assert fraction(a.polynomial().integral()) == fraction(formulas.integral(p))
    assert fraction(a.norm()) == fraction(formulas.norm(p))
    assert a.polynomial().ends() == (p(-1) * a.denominator, p(1) * a.denominator)
    assert expanded(combination([])) == 0


def test_a_long_series_is_integrated_block_by_block():
    c = [random.Random(k).randint(-99, 99) for k in range(400)]
    assert Series(c, 7).integral() == sum(Q(2 * c[k], 7 - 7 * k * k) for k in range(0, 400, 2))


def test_radii_hold_the_worst_case():
    a, b = Model([3], 2, 1), Model([-5], 7, 2)  # [1, 2] and [-1, -3/7]
    assert a.times(b).norm() >= 2 and Q(a.times(b).radius, 28) >= 2 - Q(15, 14)
    assert a.integral() == (3, 1)
    total = combination([(3, a), (-7, b)], 2)
    assert Q(total.radius, total.denominator) == Q(7, 4) and total.norm() == Q(13, 2)


@pytest.mark.parametrize("seed", range(30))
def test_rounded_products_are_within_their_radius(seed):
    rng = random.Random(seed)
    s, t = sorted(rng.sample(range(-(10**6), 10**6), 2))
    frame = Frame(False, SQUARE, s, t, 0, True, True, True)
    centre = tuple(rng.randint(-(10**7), 10**7) >> 3 * k for k in range(1 + seed % 8))
    p = on_grid(in_checker(rng.choice([F, G, y**7, -(x**5) * y])), 20)
    rounding = Rounding(rng.choice([1, 3, 9, 99]), rng.choice([0, 5, 20, 200]))
    exact, near = (CentreLine(frame, Tube(centre, 1, (), r)).along(p) for r in (None, rounding))
    distance = combination([(1, exact), (-1, near._replace(radius=0))]).norm()
    assert exact.radius == 0 and distance <= Q(near.radius, near.denominator)
    assert rounding != (99, 200) or Q(near.radius, near.denominator) < Q(1, 2**150)
