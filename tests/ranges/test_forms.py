"""The checker's forms, against plain evaluation."""

from fractions import Fraction as Q
from math import comb
from random import Random

import pytest
import sympy

from checker.concrete.ranges import forms, rules
from checker.concrete.ranges.certificate import MovingArc, degrees


def value(net, t, u):
    n, m = len(net) - 1, len(net[0]) - 1
    return sum(
        c * comb(n, i) * t**i * (1 - t) ** (n - i) * comb(m, j) * u**j * (1 - u) ** (m - j)
        for i, row in enumerate(net)
        for j, c in enumerate(row)
    )


def from_form(form, n, m, t, u):
    assert len(form) == (n + 1) * (m + 1)
    pairs = ((divmod(k, m + 1), c) for k, c in enumerate(form))
    return sum(c * t**i * (1 - t) ** (n - i) * u**j * (1 - u) ** (m - j) for (i, j), c in pairs)


def random_arc(random, n, m):
    nets = [[[random.randint(-99, 99) for _ in range(m + 1)] for _ in range(n + 1)] for _ in "xy"]
    return MovingArc(*nets)


def random_field(random):
    def powers():
        return tuple(random.randint(0, 2) for _ in range(3))

    sizes = [random.randint(1, 5) for _ in "XYD"]
    return tuple(
        {powers(): Q(random.randint(1, 9), random.randint(-9, -1)) for _ in range(n)} for n in sizes
    )


@pytest.mark.parametrize("seed", range(20))
def test_a_field_along_an_arc_is_its_value_there_times_one_positive_number(seed):
    random = Random(seed)
    field, n, m, bits = random_field(random), *(random.randint(k, 3) for k in (1, 0, 0))
    arc, (d, e) = random_arc(random, n, m), degrees(field)
    start, end, stride = Q(-2, 3), Q(5, 7), d * m + e + 1
    x, y = (forms.form(net, stride) for net in arc)
    found = forms.along(forms.on_piece(field, start, end, bits), d, x, y, [1] * m + [stride] * n)
    ratios = set()
    for t, u in (Q(1, 13), Q(3, 11)), (Q(5, 17), Q(18, 19)):
        p, q, z = (
            value(arc.x, t, u) / 2**bits,
            value(arc.y, t, u) / 2**bits,
            start + u * (end - start),
        )
        for terms, form in zip(field, found):
            true = sum(c * p**i * q**j * z**k for (i, j, k), c in terms.items())
            ratios.add(from_form(form, d * n, stride - 1, t, u) / true)
    assert len(ratios) == 1 and min(ratios) > 0


@pytest.mark.parametrize("seed", range(4))
def test_the_area_is_the_integral_of_x_dy(seed):
    random, t, u = Random(seed), sympy.Symbol("t"), Q(2, 7)
    arcs = [random_arc(random, n, seed) for n in (1, 2, 4)]
    curves = [[sympy.Poly(value(net, t, u), t) for net in arc] for arc in arcs]
    true = sum((x * y.diff()).integrate().eval(1) for x, y in curves)
    assert from_form(rules.area(arcs, seed), 0, 2 * seed, 0, u) == true


@pytest.mark.parametrize("seed", range(6))
def test_the_tested_forms_have_every_coefficient_of_the_stated_degrees(seed, monkeypatch):
    random, tested = Random(seed), []
    monkeypatch.setattr(rules, "strict_sign", lambda form: tested.append(form) or 1)
    field, n, m = random_field(random), random.randint(1, 3), random.randint(0, 2)
    arc, (d, e) = random_arc(random, n, m), degrees(field)
    local = rules.PieceField(*forms.on_piece(field, Q(1), Q(2), 0), d, e, m)
    box = rules.box(*arc)
    rules.flux(local, arc, 1)
    rules.regular(local, box, (2, -3))
    s, t, u, tau = Q(1, 13), Q(3, 11), Q(5, 17), sympy.Symbol("tau")

    def at(p, q):
        return [sum(c * p**i * q**j * (1 + u) ** k for (i, j, k), c in f.items()) for f in field]

    X, Y, _ = at(*(value(net, t, u) for net in arc))
    dx, dy = (Q(str(sympy.diff(value(net, tau, u), tau).subs(tau, t))) for net in arc)
    ratios = {from_form(tested[0], (d + 1) * n - 1, (d + 1) * m + e, t, u) * n / (X * dy - Y * dx)}
    X, Y, D = at(value(box[:2], s, u), value(box[2:], t, u))
    size = (d + 1) * (d * m + e + 1)
    for form, true in zip(tested[1:3], (D, 2 * X - 3 * Y)):
        rows = [
            from_form(form[k : k + size], d, d * m + e, s, u) for k in range(0, len(form), size)
        ]
        ratios.add(from_form(rows, 0, d, 0, t) / true)
    assert len(ratios) == 1 and min(ratios) > 0


def test_a_strict_sign_needs_every_coefficient():
    cases = [1, 2], [-1, -2], [1, 0], [0, -1], [1, -1], []
    assert [*map(forms.strict_sign, cases)] == [1, -1, 0, 0, 0, 0]
