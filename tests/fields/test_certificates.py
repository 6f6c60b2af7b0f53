"""What the checker makes of fields with steps, and of forgeries."""

from copy import deepcopy
from fractions import Fraction as Q
from math import pi

import pytest
import sympy

from checker import Rejected, Unreadable, check, reports
from checker import run as running
from checker.arithmetic.chebyshev import Model
from checker.concrete.graph import Graph
from checker.concrete.periods.certificate import decode
from checker.concrete.periods.integrals import _surroundings, circulation, survey, thin
from checker.printing import formula as printed
from checker.wire import unpack
from tests.barrier.octagons import one_cycle
from tests.fields.steps import (
    R2,
    U,
    a,
    covered,
    field_of,
    formula,
    turning,
    u0,
    u1,
    u2,
    u3,
    with_steps,
    x,
    y,
)
from tests.forgeries.builder import pack
from tests.period.circles import around, changed, one_ring
from tests.ranges import polygons

# r' = r(4 - r)/3 has the cycle r = 4, and is not defined at the origin.
ROOT = covered(with_steps(one_cycle(), turning((4 - u0) / 3), ("sqrt r", R2)))
GROWTH = 1 - R2 / 16


def test_a_cycle_may_go_round_a_point_where_the_field_is_not_defined(monkeypatch):
    theorem = check(pack(ROOT))
    assert (theorem.limit_cycles, theorem.kind, theorem.degree) == (1, "elementary", None)
    assert reports.as_text(theorem).splitlines()[-7:-1] == [
        "Theorem. The system",
        "    x' = -1/3*x*r + 4/3*x - 1/2*y",
        "    y' = 1/2*x - 1/3*y*r + 4/3*y",
        "where",
        "    r = sqrt(x^2 + y^2)",
        "has at least 1 limit cycle:",
    ]
    system = {
        "field": list(theorem.field),
        "degree": None,
        "kind": "elementary",
        "terms": {"r": "sqrt(x**2 + y**2)"},
    }
    assert reports.as_json(theorem)["system"] == system
    assert repr(theorem) == "<ConcreteTheorem: a system has at least 1 limit cycle>"
    assert "r &= " in theorem._repr_latex_()
    monkeypatch.setattr(running, "POOL_WORK", 0)
    assert check(pack(ROOT), jobs=2) == theorem


def times(*steps):
    """The field of `one_cycle`, times 1 + u²/100 for the last step u."""
    return with_steps(one_cycle(), turning(GROWTH, 1 + U[len(steps) - 1] ** 2 / 100), *steps)


FORGERIES = {
    "a ring that meets a pole": ("domain", times(("inverse", (x - 4) ** 2 + y**2))),
    "a ring that leaves the domain": ("domain", times(("log", 7 - x))),
    "a root of 0 in the ring": ("domain", times(("sqrt", (x - 4) ** 2 + y**2))),
    "a negative base with the exponent 0": ("domain", times(("power", -1 - R2, 0))),
    "a pole of tan in the ring": ("domain", times(("tan", x / 3))),
    "a pole that a factor 0 hides": (
        "domain",
        with_steps(one_cycle(), turning(GROWTH + u0 * u1), ("term", 0), ("inverse", x - 4)),
    ),
    "the wrong way": ("flux", covered(with_steps(ROOT, turning((u0 - 4) / 3), ("sqrt", R2)))),
    "a remainder too small to hide a tangency": (
        "tangency",
        # 10^9 exp(x/8) exp(-x/8) - 10^9 is 0, which 16 bits cannot show.
        with_steps(
            one_cycle(),
            turning(GROWTH + (u0 * u1 - 1) * 10**9),
            ("exp", x / 8),
            ("exp", -x / 8),
            precision=16,
        ),
    ),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_refused_by_its_rule(name, monkeypatch):
    rule, top = FORGERIES[name]
    if rule == "domain":  # one leaf, whose direction is never reached
        leaf = {"label": "regular", "direction": [0, 1]}
        top = top | {
            "critical_cover": top["critical_cover"] | {"root": [40, 127, -9, 9], "tree": [leaf]}
        }
    if rule == "tangency":
        monkeypatch.setattr("checker.concrete.barriers.rules.regular", lambda *_: [])
    with pytest.raises(Rejected) as refusal:
        check(pack(top))
    assert refusal.value.rule == rule


def test_a_pole_in_a_critical_leaf_of_the_ring_parts_the_barriers():
    top = with_steps(one_cycle(), turning(GROWTH + u0 / 1000), ("inverse", (x - 3) ** 2 + y**2))
    with pytest.raises(Rejected, match="signature"):
        check(pack(covered(top)))


def thin_ring(precision):
    """The cycle r = 4 of `one_ring`, with its growth 1 - r²/16 written as log exp."""
    top = one_ring()
    steps = ("exp", GROWTH / 8), ("log", u0)
    proof = with_steps(top["proof"], turning(8 * u1), *steps, precision=precision)
    return top | {"version": 4, "proof": covered(proof)}


def test_a_period_and_an_exponent_through_steps():
    (cycle,) = check(pack(thin_ring(64))).cycles
    assert cycle.period[0] < 4 * pi < cycle.period[1] and cycle.exponent[1] < 0
    with pytest.raises(Rejected, match="period"):
        check(pack(changed(thin_ring(64), period=around(4 * pi + 1, 0.9))))
    with pytest.raises(Unreadable, match="later version"):
        check(pack(thin_ring(64) | {"version": 3}))


def test_a_period_counts_the_remainder_of_its_integrand(monkeypatch):
    """The integrands' models are shifted by 1/2, within a radius of 1/2 more."""
    certificate = decode(unpack(pack(thin_ring(64))))
    field, (ring,), (sides,) = certificate.proof.field, certificate.rings, certificate.sides()
    along = type(field).along

    def blurred(self, graph, formulas):
        found = along(self, graph, formulas)
        for k in range(2, len(formulas)):
            found.values[k] = found.values[k].minus(Model([-1], 2, 1))
        return found

    monkeypatch.setattr(type(field), "along", blurred)
    inner, outer = (survey(field, ring, side, k == 0) for k, side in enumerate(sides))
    for k, true in enumerate((4 * pi, -8 * pi)):
        lo, hi = circulation(inner[k], outer[k], thin(ring, Q(1, 10**9)))
        assert lo < true < (lo + hi) / 2 - 6


def ranged(growth, *steps):
    rates = x * growth - y, y * growth + x
    top = polygons.document(polygons.piece(1, "5/4", polygons.ring((0.8,), (1.3,), sides=48)))
    return with_steps(top, rates, *steps, precision=24)


def ranged_still():
    """At a = 9/8 the flow does not turn, and the cycle is made of equilibria."""
    top = ranged(u0, ("tanh", (a - R2) / 2))
    spin = 64 * (8 * a - 9) ** 2
    return top | {"field": [formula(p, 1) for p in (x * u0 - y * spin, y * u0 + x * spin)]}


def test_a_range_holds_for_every_value_of_the_parameter():
    theorem = check(polygons.packed(ranged(u0, ("tanh", (a - R2) / 2))))
    assert theorem.limit_cycles == 1 and "tanh(-1/2*x**2 - 1/2*y**2 + 1/2*a)" in theorem.field[0]
    assert "1 <= a <= 1.25, the system\n" in reports.as_text(theorem)
    # Each is honest at both ends of the range.
    for rule, top in [
        ("tangency", ranged(u0, ("tanh", (a - R2) / 2 - 16 * (a - 1) * (5 * sympy.S.One / 4 - a)))),
        ("regular", ranged_still()),
        ("domain", ranged((a - R2) * u0**2, ("inverse", 8 * a - 9))),
    ]:
        with pytest.raises(Rejected, match=rule):
            check(polygons.packed(top))


def test_the_printed_formulas_are_those_of_the_steps():
    steps = [
        ("power", x**2, y),
        ("inverse", u0**2 + 1),
        ("term m", x * u1**2 - u0**3),
        ("term", u2 - 1),
        ("pi",),
        ("inverse", x**2),
        ("exprel", -(u3**2) * U[4] + y * U[5] ** 2),
        ("inverse w", U[6] + 2),
    ]
    top = with_steps(one_cycle(), (-u1 * U[7] ** 2, U[6] * U[5] / 3), *steps)
    (X, Y, _), terms = field_of(top).texts()
    exprel = sympy.Function("exprel")
    values = {}
    for u, (label, *arguments) in zip(U, steps):
        shapes = {"power": sympy.Pow, "inverse": lambda z: 1 / z, "term": lambda z: z}
        shape = (shapes | {"pi": lambda: sympy.pi, "exprel": exprel})[label.partition(" ")[0]]
        values[u] = shape(*(p.subs(values) for p in arguments))
    for written in (str, lambda text: printed(text).replace("^", "**")):
        named = {}
        for name, text in terms.items():
            named[name] = sympy.sympify(written(text), named)
        for text, true in (X, -u1 * U[7] ** 2), (Y, U[6] * U[5] / 3):
            difference = sympy.sympify(written(text), named) - true.subs(values)
            assert abs(difference.replace(exprel, sympy.sin).subs({x: 1.3, y: 0.7}).n()) < 1e-12


def test_latex_keeps_a_power_a_power_and_a_factor_out_of_a_divisor():
    steps = ("power eps", 1, -1), ("inverse", 2), ("term", 2)
    theorem = check(pack(covered(with_steps(one_cycle(), turning(u0 * u1 * u2 - R2 / 16), *steps))))
    assert r"x \varepsilon/(2) \cdot (2)" in theorem._repr_latex_()
    assert r"\varepsilon &= (1)^{-1}" in theorem._repr_latex_()


def test_the_surroundings_of_a_graph_hold_all_of_it():
    boxes = _surroundings(field_of(ROOT), Graph([0, 800], [0, 0, 400], 0), (3, 5))
    for t in (Q(k, 16) for k in range(-16, 17)):
        p, q = 800 * t, 400 * (2 * t * t - 1)
        assert any(x0 + 3 <= p <= x1 - 3 and y0 + 5 <= q <= y1 - 5 for x0, x1, y0, y1 in boxes)


def spoiled(*path, to):
    top = place = deepcopy(ROOT)
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = to
    return top


DOUBLING = [("exp", x), *(("sin", u * x + u * y + u) for u in U[:11])]
UNREADABLE = {
    "exactly the keys": spoiled("version", to=2),
    "limits 16 to 1024": spoiled("precision", to=15),
    "precision is outside": spoiled("precision", to=1025),
    "limits 1 to 100": spoiled("steps", to=[]),
    "number of steps": spoiled("steps", to=ROOT["steps"] * 101),
    "function must be one of": spoiled("steps", 0, "function", to="gamma"),
    "arguments of power": spoiled("steps", 0, "function", to="power"),
    "step must have a name": spoiled("steps", 0, "name", to="x"),
    "exp could pass": spoiled("steps", 0, "name", to="exp"),
    "could pass": times(("exp A", x), ("sin \N{GREEK CAPITAL LETTER ALPHA}", u0)),
    "must have a name": spoiled("steps", 0, "name", to="r\x1b[2J"),
    "m could pass": times(("exp m", x), ("sin m", u0)),
    "array of 4": spoiled("steps", 0, "arguments", to=[formula(u0, 1)]),
    "negative": spoiled("steps", 0, "arguments", 0, "terms", to=[[-1, 0, 0, 1]]),
    "degree limit": spoiled("steps", 0, "arguments", 0, "terms", to=[[65, 0, 0, 1]]),
    "repeated": spoiled("steps", 0, "arguments", 0, "terms", to=[[1, 0, 0, 1]] * 2),
    "zero": spoiled("steps", 0, "arguments", 0, "terms", to=[[1, 0, 0, 0]]),
    "has a parameter": times(("exp", a)),
    "not used": times(("exp", x), ("exp", y)),
    "2000 terms and factors": times(("exp", (1 + x + y) ** 37)),
    "20000 characters": times(*DOUBLING),
    "limit of 1024": times(("exp", x + 10), ("exp", u0), ("exp", u1)),
    "the parameter pi could pass": ranged(u0, ("exp", a))
    | {"range": {"name": "pi", "from": [1, 1], "to": [2, 1]}},
}


@pytest.mark.parametrize("complaint", UNREADABLE)
def test_a_malformed_file_or_one_past_a_limit_is_unreadable(complaint):
    with pytest.raises(Unreadable, match=complaint):
        check(pack(UNREADABLE[complaint]))
