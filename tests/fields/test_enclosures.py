"""Every interval and every model holds the true function, as mpmath computes it."""

from fractions import Fraction as Q
from math import comb
from random import Random

import pytest
from mpmath import mp, mpf

from checker import Rejected, Unreadable
from checker.arithmetic import composition
from checker.arithmetic.bernstein import Box
from checker.arithmetic.rounded import Account, Rounded
from checker.concrete.elementary.field import ElementaryField
from checker.concrete.elementary.formula import FUNCTIONS
from checker.concrete.field import Step
from checker.concrete.graph import Graph
from checker.concrete.net import Net

BITS = 60
TRUE = {name: getattr(mp, name, None) for name in FUNCTIONS} | {
    "term": lambda u: u,
    "inverse": lambda u: 1 / u,
    "exprel": lambda u: mp.expm1(u) / u if u else mpf(1),
    "pi": lambda: +mp.pi,
}
X, Y, P, ONE = ({powers: Q(1)} for powers in [(1, 0, 0), (0, 1, 0), (0, 0, 1), (0, 0, 0)])
# The middles and half-widths of arguments: ordinary, large, and at the edge of the domain.
ENTIRE = [(0, 1), (0, 1e-9), (0.3, 4), (-7, 0.5), (500, 2), (-500, 2), (1e-12, 0)]
POSITIVE = [(1, 0.5), (2, 1.5), (1e-12, 5e-13), (1e30, 1e29), (1, 0)]
PLACES = {
    "term": ENTIRE,
    "inverse": [*POSITIVE, (-3, 2.9), (1, 0.98)],
    "exp": [*ENTIRE, (1020, 3), (-1020, 3)],
    "exprel": ENTIRE,
    "log": POSITIVE,
    "sin": [*ENTIRE, (1000, 5)],
    "cos": ENTIRE,
    "tan": [(0, 1), (1.57, 0.0005), (-100, 0.3)],
    "sinh": ENTIRE,
    "cosh": ENTIRE,
    "tanh": [(0, 1), (0, 1e-9), (0.3, 2), (-7, 0.5), (500, 2), (-500, 2)],
    "atan": [(0, 0.7), (1, 0.5), (-1, 0), (-1e9, 1e8), (1e-12, 1e-12), (3, 2)],
    "sqrt": POSITIVE,
    "power": POSITIVE,
    "pi": [(0, 1)],
}


@pytest.fixture(autouse=True)
def digits():
    with mp.workprec(300):
        yield


def real(r):
    return mpf(r.numerator) / r.denominator


def step_power(k, n=1):
    return 0, 0, 0, *[0] * k, n


def true_value(field, x, y, p=0):
    def at(terms):
        products = (mp.fprod(z**n for z, n in zip(values, powers)) for powers in terms)
        return mp.fsum(real(c) * product for c, product in zip(terms.values(), products))

    values = [x, y, p]
    for function, arguments, _ in field.steps:
        values.append(TRUE[function](*map(at, arguments)))
    return at(field.X)


def one_step(function, precision):
    arguments = {"pi": (), "power": (X, {(0, 0, 0): Q(-7, 3), (0, 1, 0): Q(1)})}.get(function, (X,))
    steps = (Step(function, arguments, None),)
    return ElementaryField({step_power(0): Q(1)}, ONE, ONE, None, steps, precision)


def random_field(random):
    def polynomial(n):
        def monomial():
            return *(random.randint(0, 1) for _ in "xyp"), *(random.randint(0, 1) for _ in range(n))

        return {monomial(): Q(random.randint(-9, 9) or 1, 20) for _ in range(3)}

    steps = []
    for n in range(3):
        function = random.choice(sorted(FUNCTIONS))
        argument = polynomial(n)
        if function in ("inverse", "log", "sqrt", "power"):
            argument[(0,) * (3 + n)] = Q(4)
        arguments = {"pi": (), "power": (argument, polynomial(n))}.get(function, (argument,))
        steps.append(Step(function, arguments, None))
    last = polynomial(3) | {step_power(2, 3): Q(1)}
    return ElementaryField(last, ONE, ONE, "a", tuple(steps), random.choice([16, 24, 40]))


def chebyshev(coefficients, t):
    angle = mp.acos(t)
    return mp.fsum(c * mp.cos(k * angle) for k, c in enumerate(coefficients))


def test_every_function_has_its_places():
    assert PLACES.keys() == FUNCTIONS.keys() == TRUE.keys()


@pytest.mark.parametrize("precision", [24, 53, 120])
@pytest.mark.parametrize("function", FUNCTIONS)
def test_a_function_is_within_its_model_and_its_interval(function, precision):
    field = one_step(function, precision)
    for middle, half in PLACES[function]:
        c, r = (round(Q(z) * 2**BITS) for z in (middle, half))
        graph = Graph([c, r], [0, 1 << BITS - 4], BITS)
        (model,) = field.along(graph, field.formulas[:1]).values
        box = Box(c - r, c + r, -1 << BITS - 4, 1 << BITS - 4)
        lo, hi = map(real, field.on_grid(field.formulas[0], BITS).range(box))
        for t in map(mpf, (-1, -0.77, 0, 0.31, 1)):
            true = true_value(field, (c + r * t) / 2**BITS, t / 16)
            assert abs(chebyshev(model.coefficients, t) - true * model.denominator) <= model.radius
            assert lo <= true <= hi


@pytest.mark.parametrize("function", FUNCTIONS)
def test_a_model_keeps_most_of_the_precision(function):
    field = one_step(function, 100)
    graph = Graph([5 << BITS - 3, 1 << BITS - 2], [0], BITS)
    (model,) = field.along(graph, field.formulas[:1]).values
    assert model.radius << 90 < model.size()


@pytest.mark.parametrize("seed", range(20))
def test_a_program_and_its_derivatives_are_within_their_models_and_intervals(seed):
    random = Random(seed)
    field, span = random_field(random), (Q(1, 3), Q(1, 2))
    x, y = (
        [[random.randint(-20, 20) + c for _ in range(3)] for _ in range(4)] for c in (400, -300)
    )
    f = field.formulas[0]
    slopes = [field.derivative(f, axis) for axis in range(3)]
    formulas = [f, *slopes, field.derivative(slopes[0], 1), field.derivative(slopes[0], 0)]
    orders = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0), (2, 0, 0)]
    values, dx, _ = field.along(Net(x, y, 10, span), formulas)
    t, u = mpf(random.random()), mpf(random.random())

    def on_net(rows, t):
        return (
            mp.fsum(
                c * comb(3, i) * t**i * (1 - t) ** (3 - i) * comb(2, j) * u**j * (1 - u) ** (2 - j)
                for i, row in enumerate(rows)
                for j, c in enumerate(row)
            )
            / 2**10
        )

    def holds(model, true):
        value = chebyshev([chebyshev(row, 2 * t - 1) for row in model.rows], 2 * u - 1)
        return abs(value - mp.ldexp(true, -model.exponent)) <= model.radius

    point = on_net(x, t), on_net(y, t), (2 + u) / 6
    assert holds(dx, mp.diff(lambda t: on_net(x, t), t))
    for formula, model, order in zip(formulas, values, orders):
        true = mp.diff(lambda *z: true_value(field, *z), point, order)
        lo, hi = map(real, field.on_grid(formula, 10, span).range(Box(380, 420, -320, -280)))
        assert holds(model, true) and lo - mp.eps * 2**99 <= true <= hi + mp.eps * 2**99


@pytest.mark.parametrize(
    ("function", "lo", "hi"),
    [
        ("inverse", -1, 3),
        ("inverse", 0, 4),
        ("inverse", 0, 0),
        ("log", 0, 2),
        ("log", -3, -1),
        ("log", -1, 9),
        ("sqrt", 0, 2),
        ("power", -3, -1),
        ("tan", 1, 3),
    ],
)
def test_a_function_has_no_value_where_it_may_be_undefined(function, lo, hi):
    field = one_step(function, 40)
    with pytest.raises(Rejected, match="domain"):
        field.along(Graph([lo + hi, hi - lo], [0], 1), [])
    with pytest.raises(Rejected, match="domain"):
        field.on_grid(field.formulas[1], 0).sign(Box(lo, hi, 0, 1))


def test_an_argument_of_atan_may_vary_too_much():
    field = one_step("atan", 40)
    with pytest.raises(Rejected, match="varies too much"):
        field.along(Graph([0, 5], [0], 0), [])


@pytest.mark.parametrize(
    ("functions", "power", "x", "limit"),
    [
        (["exp"] * 3, 1, 3, "limit of 1024"),
        (["sin"], 1, 10**100, "limit of 1024"),
        (["term"] * 4, 60, 3, r"limit of 2\^4096"),
    ],
)
def test_a_huge_argument_or_value_is_past_a_limit(functions, power, x, limit):
    arguments = [X, *({step_power(k, power): Q(1)} for k in range(3))]
    steps = tuple(Step(name, (argument,), None) for name, argument in zip(functions, arguments))
    field = ElementaryField(ONE, ONE, ONE, None, steps, 40)
    with pytest.raises(Unreadable, match=limit):
        field.along(Graph([x, 1], [0], 0), [])
    with pytest.raises(Unreadable, match=limit):
        field.on_grid(field.formulas[0], 0).sign(Box(x, x + 1, 0, 1))


def test_the_work_along_one_arc_is_limited():
    with pytest.raises(Unreadable, match="work limit"):
        one_step("sin", 1000).along(Graph([0, 0, 0, 900], [0], 0), [])


@pytest.mark.parametrize("sign", [1, -1])
def test_the_mean_value_theorem_sees_terms_that_cancel(sign):
    """exp x - x - 9/10 is least at 0, and there 1/10."""
    terms = {step_power(0): Q(sign), (1, 0, 0): Q(-sign), (0, 0, 0): Q(-9 * sign, 10)}
    field = ElementaryField(terms, ONE, ONE, None, (Step("exp", (X,), None),), 40)
    formula, small = field.on_grid(field.formulas[0], 4), Box(-4, 4, 0, 1)
    assert formula.bounds(small)[0] == 0 and formula.sign(small) == sign
    assert formula.sign(Box(-5, 5, 0, 1)) == 0


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("across", [False, True])
def test_bernstein_coefficients_show_a_sign_only_beyond_the_radius(sign, across):
    """50 + 40 T_1 + 10 T_2 has the Bernstein coefficients 20, 20 and 100."""
    c = [sign * 50, sign * 40, sign * 10]
    rows = [[each] for each in c] if across else [c]
    signs = [Rounded(rows, radius, 0, Account(40, 10**9)).sign() for radius in (19, 20)]
    assert signs == [sign, 0]


def test_the_mean_value_theorem_counts_the_parameter():
    field = ElementaryField({step_power(0): Q(1)}, ONE, ONE, "a", (Step("sin", (P,), None),), 40)
    assert field.on_grid(field.formulas[0], 0, (Q(-1, 9), Q(1))).sign(Box(0, 1, 0, 1)) == 0


@pytest.mark.parametrize("function", ["exp", "inverse", "log", "atan"])
def test_a_series_that_is_cut_short_keeps_its_remainder(function, monkeypatch):
    field = one_step(function, 60)
    negligible = composition._negligible

    def hasty(z, bits):  # log and atan keep a sharp inverse, which asks for half the bits
        return negligible(z, bits if bits == 30 and function != "inverse" else 2)

    monkeypatch.setattr(composition, "_negligible", hasty)
    (model,) = field.along(Graph([4, 2], [0], 2), field.formulas[:1]).values
    for t in -1, 1:
        true = TRUE[function](1 + mpf(t) / 2) * model.denominator
        assert model.radius >> 12 < abs(chebyshev(model.coefficients, t) - true) <= model.radius


def test_rows_past_the_last_that_is_kept_join_the_radius():
    rounded = Rounded([[1 << 20]] * 20, 0, 0, Account(16, 0)).rounded()
    assert len(rounded.rows) == 8 and rounded.range().size() >= 20 << 20


def test_the_work_on_one_box_is_limited():
    steps = tuple(Step("exp", ({(1, 0, 0): Q(1), (0, 0, 0): Q(k)},), None) for k in range(9))
    field = ElementaryField(ONE, ONE, ONE, None, steps, 16)
    with pytest.raises(Unreadable, match="work limit"):
        field.on_grid(field.formulas[0], 0).sign(Box(1000, 1000, 0, 1))
