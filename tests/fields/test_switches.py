"""What the checker makes of piecewise fields, and of forgeries."""

from fractions import Fraction as Q
from itertools import pairwise
from math import cos, log, pi, sin
from types import SimpleNamespace

import numpy as np
import pytest
import sympy
from numpy.polynomial.chebyshev import chebinterpolate
from scipy.integrate import quad, solve_ivp

import checker.concrete.piecewise
from checker import Rejected, Unreadable, check, reports
from checker.arithmetic.bernstein import Box
from checker.concrete.graph import Graph
from checker.concrete.periods.certificate import ThinRing
from checker.concrete.periods.integrals import circulation, survey
from tests.barrier.octagons import BITS, claim, one_cycle
from tests.fields.steps import (
    R2,
    U,
    a,
    cover,
    covered,
    field_of,
    formula,
    turning,
    u0,
    u1,
    u2,
    with_steps,
    x,
    y,
)
from tests.forgeries.builder import pack
from tests.period.circles import ring, with_rings
from tests.ranges import polygons
from tests.support import idle_conditions

GROWTH = 1 - R2 / 16
CYCLE = claim((0, 1, "attracting"))
ORBIT = CYCLE | {"limit_cycles": 0}


def crossed(top, barriers=(0, 1)):
    """With a true crossing cover."""
    field = field_of(top)
    tree = cover(lambda box: field.is_crossed(box, BITS) and {"label": "crossing"})
    return top | {"crossing": {"cover": tree, "barriers": list(barriers)}}


def piecewise(rates, *steps):
    return covered(with_steps(one_cycle(), rates, *steps))


# Twice as fast where x > 0.
CROSSING = crossed(piecewise(turning(GROWTH, u0), ("select speed", x, 2, 1)))
# Both sides run into the line y = 3, and slide along it to the left.
SLIDING = piecewise((turning(GROWTH)[0], turning(GROWTH)[1] + u0), ("select", y - 3, -1, 0))
# All orbits with 3 < r < 5 are closed.
BAND = piecewise(turning((u0 - u1) / 16), ("max", 0, 9 - R2), ("max", 0, R2 - 25))


def test_a_crossing_cycle_is_a_limit_cycle():
    theorem = check(pack(CROSSING))
    assert (theorem.limit_cycles, theorem.closed_orbits, theorem.kind) == (1, 1, "piecewise")
    text = reports.as_text(theorem)
    assert "Filippov's" in text and "speed = Piecewise((2, x > 0), (1, True))" in text
    assert text.endswith("This cycle crosses every switch that it meets, and does not slide.")


@pytest.mark.parametrize("top", [SLIDING, BAND], ids=["sliding", "band"])
def test_any_other_orbit_is_only_closed(top):
    theorem = check(pack(top | {"claim": ORBIT}))
    found = reports.as_json(theorem)
    assert (found["limit_cycles"], found["closed_orbits"], found["cycles"]) == (0, 1, [])
    assert [(orbit["inner"], orbit["outer"]) for orbit in found["orbits"]] == [(0, 1)]
    for text in reports.as_text(theorem), repr(theorem), theorem._repr_latex_():
        assert "at least 1 closed orbit" in text and "limit cycle" not in text


def all_crossing(top):
    tree = CROSSING["crossing"]["cover"] | {"tree": [{"label": "crossing"}]}
    return top | {"crossing": {"cover": tree, "barriers": [0, 1]}}


def without_rings():
    proof = SLIDING | {"claim": ORBIT}
    return with_rings(proof, ring(proof["barriers"][0])) | {"version": 4}


FORGERIES = {
    "a closed orbit called a limit cycle": ("claim", SLIDING),
    "sliding called crossing": ("crossing", all_crossing(SLIDING)),
    "sliding on a barrier": ("signature", crossed(SLIDING)),
    "a band called a limit cycle": ("signature", crossed(BAND)),
    "a switch that orbits touch between the barriers": (
        "claim",
        crossed(
            piecewise(turning(GROWTH, u0), ("select", (10 * x - 27) ** 2 + 99 * y**2 - 1, 2, 1))
        ),
    ),
    "one barrier not shown clear of sliding": ("claim", crossed(CROSSING, [0])),
    "periods of a ring that may slide": ("crossing", without_rings()),
    # Where x > 15/8, which is a short part of one graph of the inner barrier, orbits spiral in.
    "a branch left untested": (
        "tangency",
        piecewise(turning(u0), ("select", 8 * x + y / 100 - 16, -1, GROWTH)),
    ),
    # On x = 0 the two branches are opposite, though neither is 0.
    "a ring that holds a pseudo-equilibrium": (
        "regular",
        with_steps(CROSSING, turning(GROWTH, u0), ("select", x, 1, -1)),
    ),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_refused_by_its_rule(name):
    rule, top = FORGERIES[name]
    with pytest.raises(Rejected) as refusal:
        check(pack(top))
    assert refusal.value.rule == rule


def branches(rate, *steps, box=(-1, 1, -1, 1)):
    field = field_of(with_steps(one_cycle(), (rate, 1), *steps))
    return field, field.branches_on(Box(*box), 0)


def test_a_branch_needs_only_the_steps_that_it_reaches():
    steps = ("log", x), ("abs", u0), ("select", x - 1, u1, -7)
    _, [branch] = branches(u2, *steps, box=(-9, 0, 0, 1))
    assert branch.on_grid(branch.formulas[0], 0).range(Box(-9, 0, 0, 1)) == (-7, -7)
    with pytest.raises(Rejected, match="domain"):
        branches(u2, *steps, box=(0, 2, 0, 1))


def test_switches_are_one_only_if_their_functions_are_positive_multiples():
    counts = [len(branches(u0 + u1, ("abs", x), ("max", s, 0))[1]) for s in (3 * x, -x, y)]
    assert counts == [2, 4, 4]
    field, _ = branches(9 + u0 + u1, ("abs", x), ("abs", y))
    assert [field.is_crossed(Box(-1, 1, y0, 2), 0) for y0 in (1, 0)] == [True, False]


@pytest.mark.parametrize("function", ["abs", "max", "min", "select"])
@pytest.mark.parametrize("point", [(3, 5), (-3, -5)])
def test_each_switching_function_has_its_value_and_its_text(function, point):
    arguments = {"abs": [x], "select": [x, y, 2]}.get(function, [x, y])
    box = Box(point[0], point[0], point[1], point[1])
    field, [branch] = branches(u0, (function, *arguments), box=box)
    value = sympy.sympify(field.texts()[0][0]).subs(dict(zip((x, y), point)))
    assert branch.on_grid(branch.formulas[0], 0).range(box) == (value, value)


def test_very_many_branches_are_past_a_limit():
    with pytest.raises(Unreadable, match="64 branches"):
        branches(sum(U[:6]), *(("abs", x + k * y) for k in range(6)))


def test_an_arc_may_not_cost_many_times_its_field():
    steps = (("abs", x + k * y) for k in range(3))
    field = field_of(with_steps(one_cycle(), (sum(U[:3]), 1), *steps))
    assert len(field.branches_on(Box(-1, 1, -1, 1), 0)) == 8
    with pytest.raises(Unreadable, match="5 times"):
        field.branches(Graph([0, 1], [0], 8))


@pytest.mark.parametrize(
    ("complaint", "top"),
    [
        ("no denominator", CROSSING | {"denominator": formula(1, 1)}),
        ("unless it has a switch", one_cycle() | {"crossing": CROSSING["crossing"]}),
        *(("rising order", crossed(CROSSING, wrong)) for wrong in ([1, 0], [0, 0], [-1], [0, 2])),
    ],
)
def test_a_malformed_file_is_unreadable(complaint, top):
    with pytest.raises(Unreadable, match=complaint):
        check(pack(top))


def ranged(*step):
    top = polygons.document(polygons.piece(1, "9/8", polygons.ring((0.8,), (1.3,), sides=48)))
    rates = (x * (a - R2) / 4 - y) * u0, (y * (a - R2) / 4 + x) * u0
    return polygons.packed(with_steps(top, rates, step, precision=24))


def test_a_range_is_for_crossing_cycles():
    assert "does not slide" in reports.as_text(check(ranged("select", x, 2, 1)))
    with pytest.raises(Rejected, match="crossing"):
        check(ranged("select", R2 - 1, 2, 1))
    with pytest.raises(Rejected, match="crossing"):  # a switch that reaches the ring only later
        check(ranged("select", R2 - 9 + 64 * (a - 1), 2, 1))


REACH, GRID = Q(1, 10**7), 70


def speed(angle):
    return 0.5 + (sin(angle) / 4 if cos(angle) > 0 else 0)


def surveyed(way=1, pace_near=0, gap=1e-6):
    """The circle r = 4 as both barriers. It is an orbit, on which θ' = way·`speed`."""
    spin = way * (sympy.S.Half + u0)
    rates = x * GROWTH - y * spin, y * GROWTH + x * spin
    field = field_of(with_steps(one_cycle(), rates, ("select", x, y / 16, 0), precision=60))
    graphs, paces = [], []
    half = np.linspace(0, pi, 5) + [gap, 0, 0, 0, -gap]
    for lo, hi in pairwise([*(half - pi / 2), *(half + pi / 2), 3 * pi / 2 + gap]):
        near = hi - lo < 3 * gap
        rate = (lambda _: 1) if near else speed
        time = quad(lambda t, rate=rate: 1 / rate(t), lo, hi)[0]
        path = solve_ivp(
            lambda _, t, rate=rate: [rate(t[0])],
            (0, time),
            [lo],
            "DOP853",
            None,
            True,
            rtol=1e-12,
            atol=1e-14,
        ).sol
        xs, ys = (
            chebinterpolate(lambda t, f=f, p=path, T=time: 4 * f(p((t + 1) * T / 2)[0]), 15)
            for f in (np.cos, np.sin)
        )
        graphs.append(Graph(*([round(c * 2**GRID) for c in z] for z in (xs, ys)), GRID))
        paces.append(pace_near if near else round(way * time * 2**59))
    hints = ThinRing((REACH, REACH), (Q(0), Q(0)), Q(1, 2**60), paces, (), (), (), ())
    barrier = SimpleNamespace(cover=SimpleNamespace(bits=GRID), graphs=graphs)
    sides = [survey(field, hints, barrier, inner) for inner in (True, False)]
    return [circulation(*each, Q(1)) for each in zip(*sides)]


@pytest.mark.parametrize("way", [1, -1])
def test_an_exponent_has_its_jumps(way):
    """r' = r(1 - r²/16) has the slope -2 at the cycle. The jumps add up to log 3 in size."""
    period = 2 * pi + quad(lambda t: 1 / speed(t), -pi / 2, pi / 2)[0]
    for (lo, hi), true in zip(surveyed(way=way), (period, -2 * period)):
        assert lo < way * true < hi < lo + Q(1, 100)


@pytest.mark.parametrize("way", [1, -1])
def test_a_near_graph_adds_what_the_format_page_says(way):
    """It is y = 0 between x = ±1/8. The field is (2 + y, 0) for x + y/2 > 0, else (1, 0)."""
    field = field_of(with_steps(one_cycle(), (u0, 0), ("select", x + y / 2, 2 + y, 1)))
    hints = ThinRing((Q(1, 8), Q(1, 4)), (Q(0), Q(0)), Q(1), [0], (), (), (), ())
    barrier = SimpleNamespace(
        cover=SimpleNamespace(bits=30), graphs=[Graph([0, way << 27], [0], 30)]
    )
    sides = [survey(field, hints, barrier, inner) for inner in (True, False)]
    length, graph = (4 + 2) * (1 / 8 + 1 / 8) / (1 / 8), 2
    form, steepness = 1 / (16 - 2) + 1 / 8, (1 / 4) / (7 / 4)
    middle, spread = (log(9 / 4) + log(7 / 4)) / 2, (log(9 / 4) - log(7 / 4)) / 2
    both = 2 * length + graph
    expected = (0, both * form), (way * middle, both * steepness + spread)
    for each, (centre, radius) in zip(zip(*sides), expected):
        found = tuple(map(float, circulation(*each, Q(0))))
        assert found == pytest.approx((centre - radius, centre + radius), rel=1e-6)


def test_a_graph_is_near_a_switch_that_is_within_its_reach():
    field = field_of(with_steps(one_cycle(), (u0, 0), ("select", x, 2, 1)))
    hints = ThinRing((Q(1, 8), Q(1, 8)), (Q(0), Q(0)), Q(1), [1], (), (), (), ())

    def starting_at(x0):
        graphs = [Graph([x0 + 64, 64], [0], 8)]
        return survey(
            field, hints, SimpleNamespace(cover=SimpleNamespace(bits=8), graphs=graphs), True
        )

    assert starting_at(33)[0].middle == pytest.approx(2)
    with pytest.raises(Rejected, match="it has a pace"):
        starting_at(31)


def test_every_condition_refuses_a_forgery():
    def ends_on_the_switch():
        field = field_of(with_steps(one_cycle(), (1 + u0, 1), ("abs", x)))
        return at_the_origin(field, Graph([1, 1], [0], 8))

    def at_the_origin(field, graph):
        hints = ThinRing((REACH, REACH), (Q(0), Q(0)), Q(1), [0], (), (), (), ())
        survey(field, hints, SimpleNamespace(cover=SimpleNamespace(bits=8), graphs=[graph]), True)

    def near(rates, *steps):
        field = field_of(with_steps(one_cycle(), rates, *steps))
        return lambda: at_the_origin(field, Graph([0, 1], [0], 8))

    forgeries = [
        pack(FORGERIES["sliding called crossing"][1]),
        ends_on_the_switch,
        near((1 + u0 + u1, 1), ("abs", x), ("abs", y)),
        near((1 + u0, 1), ("abs", R2)),
        near((u0, 1), ("abs", x)),
    ]
    assert not idle_conditions(checker.concrete.piecewise, forgeries)
    with pytest.raises(Rejected, match="it has a pace"):
        surveyed(pace_near=1)
