"""The checker's forms, against plain evaluation."""

from fractions import Fraction as Q
from itertools import product
from math import comb, prod
from random import Random

import pytest
import sympy

from checker.arithmetic.forms import Form
from checker.concrete import flux
from checker.concrete.field import Field
from checker.concrete.net import Net
from checker.concrete.ranges import rules
from checker.concrete.ranges.certificate import RangePiece

SPAN = Q(-2, 3), Q(5, 7)


def value(net, t, u):
    n, m = len(net) - 1, len(net[0]) - 1
    return sum(
        c * comb(n, i) * t**i * (1 - t) ** (n - i) * comb(m, j) * u**j * (1 - u) ** (m - j)
        for i, row in enumerate(net)
        for j, c in enumerate(row)
    )


def from_form(form, *point):
    indices = product(*(range(n + 1) for n in reversed(form.degrees)))
    return sum(
        c * prod(z**k * (1 - z) ** (n - k) for z, k, n in zip(point, index[::-1], form.degrees))
        for c, index in zip(form.coefficients, indices, strict=True)
    ) / Q(form.denominator)


def random_arc(random, n, m, bits=0):
    nets = [[[random.randint(-99, 99) for _ in range(m + 1)] for _ in range(n + 1)] for _ in "xy"]
    return Net(*nets, bits, SPAN)


def random_field(random):
    def powers():
        return tuple(random.randint(0, 2) for _ in range(3))

    def polynomial(n):
        return {powers(): Q(random.randint(1, 9), random.randint(-9, -1)) for _ in range(n)}

    return Field(*(polynomial(random.randint(1, 5)) for _ in "XYD"), "a")


def at(field, x, y, u):
    z = SPAN[0] + u * (SPAN[1] - SPAN[0])
    return [sum(c * x**i * y**j * z**k for (i, j, k), c in p.items()) for p in field.polynomials]


@pytest.mark.parametrize("seed", range(20))
def test_a_field_along_an_arc_is_its_value_there(seed):
    random, t, u, z = Random(seed), Q(5, 17), Q(18, 19), sympy.Symbol("z")
    field, n, m, bits = random_field(random), *(random.randint(k, 3) for k in (1, 0, 0))
    arc = random_arc(random, n, m, bits)
    found, *tangent = field.along(arc, field.formulas)
    point = (value(net, t, u) / 2**bits for net in arc[:2])
    assert [from_form(form, u, t) for form in found] == at(field, *point, u)
    for net, along, across in zip(arc[:2], tangent, arc.velocity().coordinates()):
        assert from_form(along, u, t) * 2**bits == sympy.diff(value(net, z, u), z).subs(z, t)
        assert from_form(across, u, t) * 2**bits == sympy.diff(value(net, t, z), z).subs(z, u)


@pytest.mark.parametrize("seed", range(4))
def test_the_area_is_the_integral_of_x_dy(seed):
    random, t, u = Random(seed), sympy.Symbol("t"), Q(2, 7)
    arcs = [random_arc(random, n, seed) for n in (1, 2, 4)]
    curves = [[sympy.Poly(value(net, t, u), t) for net in arc[:2]] for arc in arcs]
    true = sum((x * y.diff()).integrate().eval(1) for x, y in curves)
    assert from_form(Form(rules.area(arcs), (2 * seed,)), u) == true


@pytest.mark.parametrize("seed", range(6))
def test_the_tested_forms_have_the_stated_degrees(seed, monkeypatch):
    random, tested = Random(seed), []
    monkeypatch.setattr(Form, "sign", lambda form: tested.append(form) or 1)
    field, n, m = random_field(random), random.randint(1, 3), random.randint(0, 2)
    arc, (d, e) = random_arc(random, n, m), field.degrees
    box = rules.box(*arc[:2])
    flux.flux(field, arc, 1)
    rules.regular(field, RangePiece(*SPAN, 0, m, ()), box, (2, -3))
    stated = [((d + 1) * m + e, (d + 1) * n - 1), *[(d * m + e, d, d)] * 2]
    assert [form.degrees for form in tested] == stated
    s, t, u, tau = Q(1, 13), Q(3, 11), Q(5, 17), sympy.Symbol("tau")
    X, Y, _ = at(field, *(value(net, t, u) for net in arc[:2]), u)
    dx, dy = (Q(str(sympy.diff(value(net, tau, u), tau).subs(tau, t))) for net in arc[:2])
    assert from_form(tested[0], u, t) == X * dy - Y * dx
    X, Y, D = at(field, value(box[:2], s, u), value(box[2:], t, u), u)
    assert [from_form(form, u, s, t) for form in tested[1:]] == [D, 2 * X - 3 * Y]


def test_a_strict_sign_needs_every_coefficient():
    cases = [1, 2], [-1, -2], [1, 0], [0, -1], [1, -1]
    assert [Form(case, (1,)).sign() for case in cases] == [1, -1, 0, 0, 0]
