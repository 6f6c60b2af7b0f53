"""The rules for Darboux integrals, against the formulas of their pages in mpmath."""

import random
from fractions import Fraction
from itertools import product

import mpmath
import pytest
import sympy
from mpmath import mpf
from sympy import QQ

from checker import Rejected, check
from checker.arithmetic.bernstein import Box
from checker.arithmetic.logarithm import exp_below, log_bounds
from checker.small_eps.darboux.integral import formulas as printed
from checker.small_eps.darboux.integral import vector_field
from checker.small_eps.darboux.values import Values
from checker.small_eps.ovals import oval as oval_rule
from checker.small_eps.ovals.report import as_text
from checker.small_eps.ovals.system import in_ring
from tests.forgeries import formulas
from tests.forgeries.builder import BITS, boxes, exact_tube, pack, real
from tests.forgeries.catalogue import honest, leaves
from tests.forgeries.darboux import (
    CUTS,
    LOG,
    RADIUS,
    TILTED,
    TOP,
    Integral,
    circle,
    document,
    on_tilted,
    radial,
)
from tests.forgeries.formulas import along, inf, norm, ordered, series, sup, tau, x, y
from tests.forgeries.honest import CIRCLE
from tests.support import decoded


@pytest.fixture(autouse=True)
def digits():
    with mpmath.workdps(150):
        yield


def number(value):
    return mpf(int(value.numerator)) / int(value.denominator)


# Logarithms


@pytest.mark.parametrize("bits", [0, 1, 5, 20, 64, 300])
def test_bounds_of_logarithms_hold_and_are_tight(bits):
    rng = random.Random(bits)
    sizes = [(rng.choice([1, 3, 60, 500]), rng.choice([1, 3, 60, 500])) for _ in range(300)]
    cases = [Fraction(*(rng.getrandbits(n) + 1 for n in pair)) for pair in sizes]
    edges = [Fraction(2**k - 1, 2 ** (k - 1)) for k in (1, 2, 9, 99)] + [Fraction(2), Fraction(1)]
    for r in cases + edges + [1 / r for r in edges]:
        lo, hi = log_bounds(r, bits)
        assert number(lo) <= mpmath.log(number(r)) <= number(hi)
        exponent = r.numerator.bit_length() - r.denominator.bit_length()
        assert (hi - lo) * 2**bits <= (abs(exponent) + 1) * (2 * bits + 12)


def test_rough_exponentials_are_below_and_within_nine_percent():
    rng = random.Random(0)
    for z in [0, 2048, -2048, *(Fraction(rng.randint(-9999, 9999), 10**k) for k in [1, 3, 4] * 60)]:
        assert 1 <= mpmath.exp(number(Fraction(z))) / number(exp_below(z, 160)) < 1.09


# Values


def values_of(integral):
    certificate = decoded(
        pack(document(integral, [], critical=honest("logarithm")["critical_cover"]))
    )
    return Values(in_ring(certificate.system), certificate.darboux, 4)


def phi(integral, *point):
    logs = (number(b) * mpmath.log(abs(number(f(*point)))) for b, f in integral.factors)
    return number(integral.S(*point) / integral.T(*point)) + sum(logs)


def height(integral, *point):
    ratio = number(integral.system.P(*point) / integral.system.Q(*point))
    if integral.kind == "sum":
        return number(integral.offset) + ratio + phi(integral, *point)
    return number(integral.offset) + ratio * mpmath.exp(phi(integral, *point))


def rough_exp(z):
    n = mpmath.floor(z * mpf("1.442695") + 0.5)
    return 2**n * (1 + z - n * mpmath.log(2))


def weight_bounds(integral, box):
    if integral.kind == "sum":
        return 1, 1
    ratios = [
        s / t
        for s in formulas.bernstein(integral.S, box)
        for t in formulas.bernstein(integral.T, box)
    ]
    lo, hi = number(min(ratios)), number(max(ratios))
    for b, f in integral.factors:
        least, most = sorted(number(b) * mpmath.log(number(bound(f, box))) for bound in (inf, sup))
        lo, hi = lo + least, hi + most
    return rough_exp(lo), 1 / rough_exp(-hi)


def mu_bounds(integral, box):
    (least, most), u, v = weight_bounds(integral, box), integral.system.U, integral.system.V
    return least * number(inf(u, box) / sup(v, box)), most * number(sup(u, box) / inf(v, box))


MIXED = TILTED._replace(
    system=TILTED.system._replace(Q=x - 5, U=y + x - 7),
    factors=[*TILTED.factors, (QQ(5, 7), x + 2)],
)


@pytest.mark.parametrize("kind", ["sum", "product"])
def test_signs_are_right_and_decided_to_forty_digits(kind):
    integral, rng = MIXED._replace(kind=kind), random.Random(1)
    values = values_of(integral)
    for point in [(16, 0), *((rng.randint(-24, 24), rng.randint(-24, 24)) for _ in range(40))]:
        true = height(integral, *(QQ(c, 16) for c in point))
        near = Fraction(int(true * 10**60), 10**60)
        for level in (
            near - Fraction(1, 10**45),
            near + Fraction(1, 10**45),
            Fraction(1, 3),
            -9,
            9,
        ):
            expected = mpmath.sign(mpmath.chop(true - number(Fraction(level)), 1e-99))
            assert values.compare(*point, level) == expected
        assert values.compare(*point, near) in (0, mpmath.sign(true - number(near)))


@pytest.mark.parametrize("kind", ["sum", "product"])
def test_bounds_on_a_box_are_those_of_the_page_and_hold(kind):
    integral, rng = MIXED._replace(kind=kind), random.Random(2)
    values = values_of(integral)
    for _ in range(10):
        sides = [sorted(rng.sample(range(-24, 24), 2)) for _ in "xy"]
        box = tuple(real(side, 4) for side in sides)
        least, most = map(number, values.mu(Box(*sides[0], *sides[1])))
        assert all(map(mpmath.almosteq, (least, most), mu_bounds(integral, box), [1e-40] * 2))
        for point in ((a, b) for a in box[0] for b in box[1]):
            weight = mpmath.exp(phi(integral, *point)) if kind == "product" else 1
            mu = weight * abs(number(integral.system.U(*point) / integral.system.V(*point)))
            assert least * (1 - mpf(10) ** -99) <= mu <= most * (1 + mpf(10) ** -99)


def test_coarse_logarithms_widen_the_bounds_and_hide_signs():
    """At the rules' own precision, a wrong end of a logarithm's bounds could not be seen."""
    for b, point in product((QQ(1), QQ(-1)), range(-15, 40)):
        values = values_of(Integral("product", radial(1, 1, 1), [(b, x + 1)]))
        assert values.precision == 2 * 4 + 160
        values.precision, true = 8, Fraction(point + 16, 16) ** int(b)
        least, most = values.weight(Box(point, point, 0, 0))
        assert least <= true <= most and values.compare(point, 0, true) == 0
    assert values_of(Integral("sum", radial(x, 1, 1), [])).compare(16, 0, Fraction(1)) == 0


# The edges of conditions


def refusal(top):
    try:
        check(pack(top))
    except Rejected as error:
        return error.rule
    return None


@pytest.mark.parametrize("prefer", ["xy", "yx"])
@pytest.mark.parametrize("index", [1, 8, 10, TOP])
def test_a_tube_is_accepted_from_the_half_width_of_the_page(index, prefer):
    top, s = on_tilted(prefer=prefer), TILTED.system
    box, leaf = list(boxes(top["ovals"][0]["cover"]))[index]
    leaf["tube"]["centre"][0] += 300 * (-1) ** index

    def room(half_width):
        leaf["tube"]["half_width"] = half_width
        tube = exact_tube(box, leaf)
        least, most = mu_bounds(TILTED, tube.hull)
        dx, dy = (z.diff(tau) for z in tube.curve)
        drift = most * number(norm(along(s.Y, tube.curve) * dx - along(s.X, tube.curve) * dy))
        miss = abs(height(TILTED, *(z(0) for z in tube.curve)) - number(TILTED.offset))
        return least * number(inf((s.X, s.Y)[tube.k], tube.hull) * tube.half_width) - drift - miss

    lo, hi = 0, leaf["tube"]["half_width"]
    while hi - lo > 1:
        lo, hi = (lo, (lo + hi) // 2) if room((lo + hi) // 2) > 0 else ((lo + hi) // 2, hi)
    assert room(hi) > 0 and refusal(top) is None
    assert room(lo) < 0 and refusal(top) == "Condition 1"


@pytest.mark.parametrize(("k", "sign"), [(0, 1), (0, -1), (1, 1), (1, -1)])
def test_a_side_is_clear_from_the_distance_of_the_page(k, sign):
    """The side is the outer one of a box across an extreme point of the circle."""

    def cuts(edge):
        across = sorted(sign * c for c in (*CUTS[:-1], edge / 2**BITS))
        return ordered(k, CUTS, across)

    def room(edge):
        span, at = real(round(c * 2**BITS) for c in CUTS[2:4]), QQ(sign * edge, 2**BITS)
        side, slope = ordered(k, span, (at, at)), (LOG.system.Y, LOG.system.X)[k]
        reach = mu_bounds(LOG, side)[1] * number(sup(slope, side) * span[1])
        return height(LOG, *ordered(k, QQ(0), at)) - reach

    lo, hi = 2**BITS, 2**BITS * 9 // 8
    while hi - lo > 1:
        lo, hi = (lo, (lo + hi) // 2) if room((lo + hi) // 2) > 0 else ((lo + hi) // 2, hi)
    critical = honest("logarithm")["critical_cover"]
    tops = (
        document(LOG, [circle(LOG, 0, 1, *cuts(edge), None)], (), critical) for edge in (lo, hi)
    )
    assert list(map(refusal, tops)) == ["Condition 3", None]


# Contributions


def contribution(integral, box, leaf):
    """The interval of Lemma D5, in the plane's own coordinates."""
    s, k = integral.system, "xy".index(leaf["over"])
    tube = exact_tube(box, leaf) if "tube" in leaf else None
    area = tube.hull if tube else tuple(map(real, box))
    (b, f), t = *integral.factors, integral.T
    d = t * t * f
    slopes = [
        (integral.S.diff(z) * t - integral.S * t.diff(z)) * f + b * f.diff(z) * t * t
        for z in (x, y)
    ]
    least, parts, curl = formulas.sups(s, area)
    curl += (sup(slopes[0], area) * parts[1] + sup(slopes[1], area) * parts[0]) / inf(d, area)
    most = weight_bounds(integral, area)[1]
    if not tube:
        width, depth = (hi - lo for lo, hi in ordered(k, *area))
        size = most * number(curl * width * depth + parts[k] * width + 2 * parts[1 - k] * depth)
        return 0, size
    coefficients, denominator = leaf["tube"]["weight"]
    w = series(coefficients) / denominator
    rate = sum(along(slope, tube.curve) * z.diff(tau) for slope, z in zip(slopes, tube.curve))
    lowest = QQ(coefficients[0] - sum(map(abs, coefficients[1:])), denominator)
    eta = abs(phi(integral, *(z(0) for z in tube.curve)) - mpmath.log(number(w(0))))
    eta += number(norm(w * rate - w.diff(tau) * along(d, tube.curve)) / lowest / inf(d, area))
    radius = mpmath.ceil(2 * eta * number(norm(w)) * denominator) / denominator
    n, q = formulas.numerator(s, tube), series(tube.quotient)
    doubt = radius * number(norm(n))
    error = 2 * (number(norm(w * n - q * along(s.V, tube.curve))) + doubt) / number(least)
    error += most * number((curl * tube.length + 2 * parts[1 - k]) * tube.half_width)
    error += (number(norm(w * n)) + doubt) * number(2 * tube.strips / tube.length / least)
    below = tube.curve[1 - k](0) > 0
    return number(formulas.integral(q)) * (-1 if below else 1), error


@pytest.mark.parametrize("prefer", ["xy", "yx"])
@pytest.mark.parametrize("order", [None, 6])
@pytest.mark.parametrize("sign", [1, -1])
def test_recomputed_contributions_equal_the_formulas(sign, order, prefer, monkeypatch):
    s = TILTED.system
    integral = TILTED._replace(system=s._replace(P=sign * s.P, U=sign * s.U))
    top, recomputed = on_tilted(integral, order=order, prefer=prefer), []
    for index, leaf in enumerate(leaves(top)):
        if "tube" in leaf:
            leaf["tube"]["weight"][1] += 2**20 * (-1) ** index
    monkeypatch.setattr(oval_rule, "contribution", lambda _, bounds, __: recomputed.extend(bounds))
    check(pack(top))
    for (box, leaf), bounds in list(zip(boxes(top["ovals"][0]["cover"]), recomputed))[::3]:
        value, error = contribution(integral, box, leaf) if "over" in leaf else (0, 0)
        lo, hi = (number(Fraction(end)) / 2**BITS for end in bounds)
        assert abs(lo - value + error) + abs(hi - value - error) < 1e-40


# The theorem

Q = CIRCLE + 1


@pytest.mark.parametrize(
    "integral",
    [
        LOG,
        RADIUS,
        TILTED,
        Integral(
            "sum", radial(CIRCLE, -2 + 2 * CIRCLE, CIRCLE), [(QQ(-2), CIRCLE)], QQ(-1), CIRCLE
        ),
        Integral("sum", radial(0, -1, CIRCLE), [(QQ(-1), CIRCLE)]),
        Integral("product", radial(CIRCLE, 1, 1), []),
        Integral("sum", radial(1, Q**2 - CIRCLE, CIRCLE * Q**2, Q), [(QQ(1), CIRCLE)]),
        Integral("product", radial(CIRCLE, CIRCLE + 3, 2 * Q**2, Q), [(QQ(1, 2), CIRCLE)]),
    ],
)
def test_the_printed_formulas_are_h_and_mu(integral):
    certificate = decoded(pack(document(integral, [], (), honest("logarithm")["critical_cover"])))
    arguments = in_ring(certificate.system), certificate.darboux
    vector_field(*arguments)
    h, mu = (sympy.lambdify("x,y", sympy.sympify(text), "mpmath") for text in printed(*arguments))
    s, point = integral.system, (QQ(-5, 4), QQ(3, 8))
    assert mpmath.almosteq(h(*map(number, point)), height(integral, *point), 1e-12)
    for order, component in (((1, 0), s.Y), ((0, 1), -s.X)):
        slope = mpmath.diff(h, tuple(map(number, point)), order)
        assert mpmath.almosteq(slope, mu(*map(number, point)) * number(component(*point)), 1e-12)


def test_the_text_states_h_and_mu():
    text = as_text(check(pack(honest("logarithm"))))
    assert "H = log(abs(x^2 + y^2))\nmu = 1/(x^2 + y^2)\n" in text
