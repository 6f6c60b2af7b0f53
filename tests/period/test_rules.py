"""The checker of periods, on certificates that the prover had no part in."""

import json
from copy import deepcopy
from decimal import Context, Decimal
from fractions import Fraction
from functools import cache
from math import ceil, exp, pi
from types import SimpleNamespace

import numpy as np
import pytest
from numpy.polynomial import Chebyshev

import checker.concrete.periods
from checker import PeriodTheorem, Rejected, Unreadable, check, limits
from checker import run as running
from checker.arithmetic.bernstein import Box, on_grid
from checker.arithmetic.ring import RING, X, Y
from checker.concrete.barriers.certificate import require_affordable as plain_work
from checker.concrete.field import Field
from checker.concrete.graph import Graph
from checker.concrete.periods.certificate import decode, require_affordable
from checker.concrete.periods.extent import extremes, span
from checker.concrete.periods.integrals import survey, thin
from checker.concrete.periods.rules import multiplier, unique
from checker.reports import as_json, as_text
from checker.wire import unpack
from tests.barrier.octagons import circling, claim, divided, document
from tests.fields import test_switches
from tests.forgeries.builder import pack
from tests.period.circles import (
    BITS,
    EXPONENT,
    GROWTH,
    PERIOD,
    TICK,
    around,
    changed,
    circle,
    graphs,
    one_ring,
    ring,
    turning,
    wire,
    with_rings,
)
from tests.period.forgeries import FORGERIES
from tests.support import idle_conditions

honest = cache(one_ring)


@cache
def forged(name):
    return pack(FORGERIES[name][0]())


def refusal(top):
    with pytest.raises(Rejected) as error:
        check(top if isinstance(top, bytes) else pack(top))
    return error.value.rule


def test_the_theorem_of_two_circles():
    stated = {
        "period": wire([Fraction("12.5"), Fraction("12.6")]),
        "exponent": wire([Fraction("-25.2"), Fraction("-25.1")]),
        "extent": wire([[-5, -3], [3, 6], [-7, -2], [1, 8]]),
    }
    theorem = check(pack(changed(one_ring(), **stated)))
    assert isinstance(theorem, PeriodTheorem) and repr(theorem).startswith("<PeriodTheorem: ")
    assert "exactly one in each ring" in repr(theorem)
    assert as_text(theorem).splitlines()[-10:] == [
        "has exactly one closed orbit, a hyperbolic limit cycle, in this ring:",
        as_text(check(pack(honest()["proof"]))).splitlines()[-1],
        "        period      in [12.5, 12.6]",
        "        exponent    in [-25.2, -25.1]",
        "        multiplier  in [1.13704e-11, 1.25664e-11]",
        "        xmin        in [-5, -3]",
        "        xmax        in [3, 6]",
        "        ymin        in [-7, -2]",
        "        ymax        in [1, 8]",
        "Nothing is claimed outside the rings, where there may be more cycles.",
    ]
    plain = as_json(check(pack(honest()["proof"])))
    plain["cycles"][0] |= {
        "period": ["25/2", "63/5"],
        "exponent": ["-126/5", "-251/10"],
        "multiplier": ["1.13704e-11", "1.25664e-11"],
        "extent": {
            "xmin": ["-5", "-3"],
            "xmax": ["3", "6"],
            "ymin": ["-7", "-2"],
            "ymax": ["1", "8"],
        },
    }
    assert json.loads(json.dumps(as_json(theorem))) == plain


@pytest.mark.parametrize("spin", [1, -1])
@pytest.mark.parametrize("time", [1, -1])
@pytest.mark.parametrize("D", [2, -2])
def test_each_way_round_and_each_sign_of_the_denominator(spin, time, D):
    field, attracts = circling(Fraction(spin, 2), time), time * D > 0
    motion = {"spin": spin * time / 2, "period": 2 * PERIOD}
    top = one_ring(field, attracts=attracts, exponent=EXPONENT * (1 if attracts else -1), **motion)
    (cycle,) = check(pack(top | {"proof": divided(top["proof"], RING(D), field)})).cycles
    assert (cycle.stability == "attracting") == (cycle.multiplier[1] < 1) == attracts


def test_each_ring_belongs_to_the_cycle_in_its_place(monkeypatch):
    field = turning(GROWTH * (1 - (X**2 + Y**2) * Fraction(1, 4)) * Fraction(1, 8), 1)
    places = ("out", 2 - 1e-8), ("in", 2 + 1e-8), ("in", 4 - 1e-8), ("out", 4 + 1e-8)
    barriers = [circle(*place) for place in places]
    proof = document(field, barriers, (2, 3, "repelling"), (0, 1, "attracting"))
    large = ring(barriers[2], 4, 1, 2 * pi, 3 * pi / 2)
    small = ring(barriers[0], 2, 1, 2 * pi, -3 * pi / 8)
    assert refusal(with_rings(proof, small, large)) == "exponent"
    with pytest.raises(Rejected, match="ring 1: period"):
        check(pack(with_rings(proof, large, small | {"period": wire([1, 2])})))
    read = decode(unpack(pack(with_rings(proof, large, small))))
    inner = [span(read.proof.barriers[0], read.rings[1].halvings[0], axis) for axis in (0, 1)]
    of_inner = wire([each for side in inner for each in extremes(side, side)])
    assert refusal(with_rings(proof, large, small | {"extent": of_inner})) == "extent"
    monkeypatch.setattr(running, "POOL_WORK", 0)
    theorem = check(pack(with_rings(proof, large, small)), jobs=2)
    assert [round(cycle.extent.xmax[0]) for cycle in theorem.cycles] == [2, 4]
    assert "in each of these 2 rings:" in as_text(theorem)


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_refused_by_its_rule(name):
    assert refusal(forged(name)) == FORGERIES[name][1]


def test_every_condition_refuses_a_forgery():
    switches = pack(test_switches.without_rings()), lambda: test_switches.surveyed(pace_near=1)
    assert not idle_conditions(checker.concrete.periods, [*switches, *map(forged, FORGERIES)])


def test_the_barriers_round_three_cycles_are_true():
    proof = FORGERIES["three cycles, called attracting"][0]()["proof"]
    assert check(pack(proof)).limit_cycles == 1


def test_a_ring_as_large_as_a_rectangle_of_the_reach_is_too_wide():
    hints = decode(unpack(pack(changed(one_ring(), reach=wire([3, 5]))))).rings[0]
    assert hints._replace(reach=(Fraction(1, 3), Fraction(2))).margins(2) == (2, 8)
    assert thin(hints, Fraction(59)) == Fraction(59, 15)
    with pytest.raises(Rejected, match="reach"):
        thin(hints, Fraction(60))


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("growth", [(1, 2), (-2, -1)])
def test_unique_reads_the_circulations_in_the_cycles_direction(way, growth):
    def rule(time, growth_found):
        found = (sorted(Fraction(way * end, 8) for end in each) for each in (time, growth_found))
        try:
            unique(stated, *found)
        except Rejected as error:
            return error.rule
        return None

    period, exponent = ([Fraction(end, 8) for end in each] for each in ((2, 3), growth))
    stated, (lo, hi) = SimpleNamespace(period=period, exponent=exponent), growth
    assert rule((2, 3), growth) is None
    assert [rule(time, growth) for time in ((1, 3), (2, 4))] == ["period"] * 2
    assert [rule(time, growth) for time in ((0, 3), (-1, 3))] == ["direction"] * 2
    assert [rule((2, 3), wider) for wider in ((lo - 1, hi), (lo, hi + 1))] == ["exponent"] * 2


def test_the_speed_may_be_small_and_not_zero():
    """Along the segment x = 1, for y from 0 to 2, the field (0, x) has the speed 1."""
    cover, hints = SimpleNamespace(bits=4), decode(unpack(pack(honest()))).rings[0]
    segment = SimpleNamespace(cover=cover, graphs=[Graph((16,), (16, 16), 4)])
    system = Field({}, dict(X), dict(RING.one))
    time, _ = survey(system, hints._replace(reach=(Fraction(1, 2), Fraction(1))), segment, False)
    assert time.curl == 2  # L/m², with L = m = 1/2
    with pytest.raises(Rejected, match="graph 0: speed"):
        survey(system, hints._replace(reach=(Fraction(1), Fraction(1))), segment, False)


@pytest.mark.parametrize("axis", [0, 1])
def test_each_coordinate_has_its_own_halvings(axis):
    top = deepcopy(honest())
    for trees in top["rings"][0]["halvings"][0]:
        trees[axis] = []
    with pytest.raises(Rejected, match=f"extent: {'xy'[axis]}min"):
        check(pack(top))


def test_an_enclosure_may_be_the_derived_one():
    certificate = decode(unpack(pack(honest())))
    sides = [*zip(certificate.proof.barriers, certificate.rings[0].halvings)]
    extent = [e for axis in (0, 1) for e in extremes(*(span(*side, axis) for side in sides))]
    (cycle,) = check(pack(changed(deepcopy(honest()), extent=wire(extent)))).cycles
    assert list(cycle.extent) == extent


def _by_the_format_page(top, field, g, reach):
    """The middle and the radius of J(g), in floats."""
    (dx, dy), entry = reach, top["rings"][0]
    P, Q = field[0] * (1 / dx), field[1] * (1 / dy)
    middle, errors, curls, areas = 0, [], [], []

    def along(p):
        return sum(float(c) * x**i * y**j for (i, j), c in p.items())

    def size(p):
        return float(on_grid(p, BITS).bounds(box)[1])

    def slope(p):
        return dx * size(p.diff(X)) + dy * size(p.diff(Y))

    for side, barrier in enumerate(top["proof"]["barriers"]):
        areas.append(0)
        for leaf, pace in zip(graphs(barrier), entry["paces"]):
            x, y = (Chebyshev(np.array(leaf[z]) / 2**BITS) for z in "xy")
            u, v = (sum(map(abs, leaf[z][1:])) + ceil(d * 2**BITS) for z, d in zip("xy", reach))
            box = Box(leaf["x"][0] - u, leaf["x"][0] + u, leaf["y"][0] - v, leaf["y"][0] + v)
            L, h = slope(P) + slope(Q), float(TICK * pace)
            m = max(2 * abs(z.coef[0]) - abs(z.coef).sum() for z in (along(P), along(Q))) - L
            curls.append(slope(g) / m + size(g) * L / m**2)
            areas[-1] += (x * y.deriv()).integ(lbnd=-1)(1)
            if side == 0:
                defects = x.deriv() / float(dx) - h * along(P), y.deriv() / float(dy) - h * along(Q)
                errors.append(2 * size(g) * sum(abs(z.coef).sum() for z in defects) / m)
                middle += h * along(g).integ(lbnd=-1)(1)
    return middle, len(errors) * max(errors) + (areas[1] - areas[0]) / dx / dy * max(curls)


@pytest.mark.parametrize("D", [3 + X * Fraction(1, 5) - Y * Fraction(1, 7), 1 + X**4 * 9])
def test_the_enclosures_are_those_of_the_format_page(D):
    """To 1e-6 of their radius, which the outer barrier's curl decides for the steeper D."""
    field = turning(GROWTH * Fraction(1, 9), 1 + X * Fraction(1, 9000) + Y * Fraction(1, 7000))
    reach, gauge = (Fraction(1, 40), Fraction(1, 90)), (Fraction(1, 30), Fraction(-1, 50))
    top = changed(one_ring(field, gap=2e-5, spin=1), reach=wire(reach), gauge=wire(gauge))
    top["proof"] = divided(top["proof"], D, field)
    E = field[0].diff(X) + field[1].diff(Y) + field[0] * gauge[0] + field[1] * gauge[1]
    ends = {}
    for key, g in (("period", D), ("exponent", E)):
        middle, radius = _by_the_format_page(top, field, g, reach)
        ends[key] = [[middle + s * radius * (1 + t * 1e-6) for t in (1, -1)] for s in (-1, 1)]
        changed(top, **{key: wire([round(end[0] * 2**40) / 2**40 for end in ends[key]])})
    assert check(pack(top)).limit_cycles == 1
    for key, ((lo, tight_lo), (hi, tight_hi)) in ends.items():
        for stated in ((tight_lo, hi), (lo, tight_hi)):
            stated = wire([round(end * 2**40) / 2**40 for end in stated])
            assert refusal(changed(deepcopy(top), **{key: stated})) == key


@pytest.mark.parametrize(
    ("lo", "hi"),
    [("-1/3", "-1/7"), ("1e-200", "2e-200"), ("-311.84421929", "-311.84421928"), ("700/3", "234")],
)
def test_the_multiplier_holds_the_exponentials_closely(lo, hi):
    fine, ends = Context(600), (Fraction(lo), Fraction(hi))
    least, most = (Fraction(fine.exp(fine.divide(*end.as_integer_ratio()))) for end in ends)
    below, above = map(Fraction, multiplier(ends))
    assert below < least and most < above and above - below < (most - least) * Fraction(3, 2)


def test_a_multiplier_may_be_past_any_double_and_has_few_digits():
    lo, hi = multiplier((Fraction(-(10**15)), Fraction(10**15)))
    assert (lo.adjusted(), hi.adjusted()) == (-434294481903252, 434294481903251)
    lo, hi = multiplier((Fraction(1), 1 + Fraction(1, 10**1000)))
    assert len(lo.as_tuple().digits) == 400 and lo < hi < Decimal(exp(1) + 1e-15)


def _set(*path):
    def change(top):
        *route, key, value = path
        for step in route:
            top = top[step]
        top[key] = value

    return change


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (_set("version", 2), "periods are of version 3"),
        (_set("more", 0), "exactly the keys"),
        (_set("proof", "rule", "periods"), "must be one of barriers"),
        (_set("proof", "claim", claim()), "must claim a cycle"),
        (_set("proof", "claim", claim((-1, 1, "attracting"))), "not in the file"),
        (_set("proof", "claim", claim((0, 2, "attracting"))), "not in the file"),
        (_set("rings", []), "rings must be an array of 1"),
        (_set("rings", 0, "more", 0), "exactly the keys"),
        (_set("rings", 0, "reach", wire([1, 0])), "reach must be positive"),
        (_set("rings", 0, "reach", wire([-1, -1])), "reach must be positive"),
        (_set("rings", 0, "paces", [1] * 7), "paces must be an array of 8"),
        (_set("rings", 0, "extent", [around(4, 9)] * 3), "extent must be an array of 4"),
        (_set("rings", 0, "exponent", wire([-(10**15) - 1, -1])), "limit of 1e15"),
        (_set("rings", 0, "halvings", [[[[], []]] * 8]), "halvings must be an array of 2"),
        (_set("rings", 0, "halvings", 1, [[[], []]] * 7), "halvings must be an array of 8"),
        (_set("rings", 0, "halvings", 1, 0, [[]]), "halvings must be an array of 2"),
        (_set("rings", 0, "halvings", 1, 0, 0, [1, 0]), "lacks a leaf"),
        (_set("rings", 0, "halvings", 1, 0, 0, [0, 1]), "after its last leaf"),
        (_set("rings", 0, "halvings", 1, 0, 0, [2, 0, 0]), "consist of 0 and 1"),
    ],
)
def test_a_malformed_file_is_unreadable(change, cause):
    top = deepcopy(honest())
    change(top)
    with pytest.raises(Unreadable, match=cause):
        check(pack(top))


def test_the_paces_are_of_the_inner_barrier_and_an_exponent_may_reach_the_limit():
    top = changed(deepcopy(honest()), exponent=wire([-(10**15), -1]))
    last = graphs(top["proof"]["barriers"][1])[-1]
    last.clear()
    last["label"] = "outside"
    top["rings"][0]["halvings"][1].pop()
    assert len(decode(unpack(pack(top))).rings[0].paces) == 8


@pytest.mark.parametrize("comb", [lambda n: [1] * n + [0] * (n + 1), lambda n: [1, 0] * n + [0]])
def test_a_halving_is_no_deeper_than_a_cover(comb):
    top = deepcopy(honest())
    top["rings"][0]["halvings"][1][0][1] = comb(limits.DEPTH)
    assert len(decode(unpack(pack(top))).rings[0].halvings[1][0][1]) == 2 * limits.DEPTH + 1
    top["rings"][0]["halvings"][1][0][1] = comb(limits.DEPTH + 1)
    with pytest.raises(Unreadable, match="depth limit"):
        check(pack(top))


def test_the_work_is_that_of_the_format_page(monkeypatch):
    def work(top):
        return require_affordable(decode(unpack(pack(top))), 0)

    def step(k, n=12, d=4, c=3):
        L = d * k + c
        return d * d * n * (4 * n * (64 + 2 * k * L) + d * (64 + L * L))

    barriers = plain_work(decode(unpack(pack(honest()))).proof, 0)
    halvings = 32 * 12**2 * (16 + 31) * (64 + 1)
    assert work(honest()) == barriers + 16 * step(1) + halvings
    long = (1 << 70).to_bytes(9)
    for entries in (
        {"gauge": [[0, 1], [1, long]]},
        {"tick": [(-1 << 70).to_bytes(9, signed=True), 1]},
        {"paces": [0] * 7 + [(-1 << 70).to_bytes(9, signed=True)]},
        {"reach": [[1, long], [1, 1]]},
        {"reach": wire([1, 2**20])},
    ):
        assert work(changed(deepcopy(honest()), **entries)) == barriers + 16 * step(2) + halvings
    shortened = deepcopy(honest())
    del graphs(shortened["proof"]["barriers"][0])[0]["x"][2:]
    assert work(shortened) == work(honest())
    for name, most in (("BASE_WORK", work(honest())), ("STEP_WORK", halvings // 32)):
        monkeypatch.setattr(limits, name, most - 1)
        with pytest.raises(Unreadable, match="work limit"):
            work(honest())
        monkeypatch.undo()
