"""The checker of barriers, on certificates that the prover had no part in."""

import json
from fractions import Fraction
from functools import cache

import pytest
from typer.testing import CliRunner

from checker import ConcreteTheorem, Rejected, Unreadable, check
from checker import run as running
from checker.arithmetic.ring import X, Y
from checker.cli import app
from checker.concrete import flux
from checker.concrete.barriers import rules
from checker.concrete.barriers.report import as_json, as_text
from checker.concrete.report import rectangle
from checker.topology import chain, critical
from tests.barrier.forgeries import BOXES, FORGERIES, INTERRUPTED, bulged, claiming, spiral
from tests.barrier.octagons import (
    INNER,
    MIDDLE,
    OUTER,
    SIDES,
    circling,
    claim,
    divided,
    document,
    leaves,
    octagon,
    on_leaf,
    one_cycle,
)
from tests.forgeries.builder import pack
from tests.support import idle_conditions


@cache
def forged(name):
    return pack(FORGERIES[name].build())


def test_the_theorem_of_two_octagons():
    theorem = check(pack(one_cycle()))
    assert isinstance(theorem, ConcreteTheorem) and theorem.ovals == ()
    assert (theorem.limit_cycles, theorem.degree) == (1, 3)
    assert theorem.field == (
        "-1/16*x**3 - 1/16*x*y**2 + x - 1/2*y",
        "-1/16*x**2*y + 1/2*x - 1/16*y**3 + y",
    )
    for barrier, way, size in zip(theorem.barriers, ("out", "in"), (INNER, OUTER), strict=True):
        a, b = (Fraction(length, 16) for length in size)
        assert (barrier.way, barrier.point, barrier.bounds) == (way, (b, a), (-b, b, -b, b))
        assert barrier.area == 4 * b * b - 2 * (b - a) ** 2
        assert barrier.boxes == {"inside": 1, "outside": 0, "on": 8}
    (cycle,) = theorem.cycles
    assert (cycle.inner, cycle.outer, cycle.stability) == (0, 1, "attracting")
    assert cycle.crosses == tuple(barrier.point for barrier in theorem.barriers)
    assert repr(theorem) == "<ConcreteTheorem: a system of degree 3 has at least 1 limit cycle>"
    assert r"\dot x &= -\tfrac{1}{16} x^{3}" in theorem._repr_latex_()


@pytest.mark.parametrize(("k", "side"), [*enumerate(SIDES)])
def test_a_curved_graph_counts_in_bounds_and_area(k, side):
    straight, curved = (check(pack(top)).barriers[0] for top in (one_cycle(), bulged(side, 3)))
    bounds = list(straight.bounds)
    bounds[k] += Fraction(2 if k % 2 else -2, 16)
    assert list(curved.bounds) == bounds
    assert curved.area - straight.area == Fraction(2, 3) * 2 * 2 * INNER[0] / 256


def test_the_bounds_reach_a_corner_between_two_graphs():
    top, (a, b) = one_cycle(), INNER
    barrier, far = top["barriers"][0], b + 4
    for sign, side, corner in ((1, 7, 8), (-1, 1, 0)):
        tip, column = (sign * (b + 2), sign * a), sorted((sign * a, sign * far))
        leaves(barrier)[side] |= on_leaf([*column, -a, a], (sign * b, -sign * a), tip)
        leaves(barrier)[corner] |= on_leaf(column * 2, tip, (sign * a, sign * b))
    barrier["point"] = [a, b]
    assert [16 * z for z in check(pack(top)).barriers[0].bounds] == [-b - 2, b + 2, -b, b]


def test_a_flow_that_is_all_but_tangent_will_do():
    assert check(pack(spiral(2 - Fraction(1, 10**15)))).barriers[0].way == "out"


def test_area_orders_the_barriers_whatever_their_place_and_grid():
    barriers = [octagon("out", OUTER), octagon("in", MIDDLE), octagon("in", INNER, bits=30)]
    theorem = check(pack(document(circling(time=-1), barriers, (1, 0, "repelling"))))
    assert [(c.inner, c.outer, c.stability) for c in theorem.cycles] == [(1, 0, "repelling")]


def test_the_degree_is_that_of_the_higher_component():
    for field in ((X, Y + Y**3), (X + X**3, Y)):
        assert check(pack(document(field, [octagon("out", INNER)]))).degree == 3


def test_a_negative_denominator_reverses_the_ways_and_the_stability():
    barriers = [octagon("in", INNER), octagon("out", OUTER)]
    theorem = check(pack(divided(document(circling(), barriers, (0, 1, "repelling")), X - 9)))
    assert [c.stability for c in theorem.cycles] == ["repelling"]
    assert theorem.numerators == check(pack(one_cycle())).field
    assert theorem.field[0] == f"({theorem.numerators[0]})/(x - 9)"
    assert as_json(theorem)["system"]["denominator"] == "x - 9"
    assert "Theorem. The rational system" in as_text(theorem)
    assert theorem.latex_field()[1].endswith("}{x - 9}")


def test_a_pole_may_lie_inside_both_barriers():
    theorem = check(pack(divided(one_cycle(), X**4 + Y**2)))
    assert (theorem.limit_cycles, theorem.degree) == (1, 4)


def test_a_denominator_of_zero_is_refused():
    with pytest.raises(Rejected, match="denominator"):
        check(pack({**one_cycle(), "version": 3, "denominator": {"denominator": 1, "terms": []}}))


def test_barriers_that_show_no_cycle_rule_out_none():
    theorem = check(pack({**one_cycle(circling(INTERRUPTED)), "claim": claim()}))
    assert theorem.limit_cycles == 0 and "rule out none" in as_text(theorem)


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_refused_by_its_rule(name):
    with pytest.raises(Rejected) as refusal:
        check(forged(name))
    assert refusal.value.rule == FORGERIES[name].rule
    assert FORGERIES[name].reason in str(refusal.value)


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_passes_the_other_rules(name, monkeypatch):
    broken = set()
    for module in (rules, flux, chain, critical):
        monkeypatch.setattr(module, "require", lambda holds, rule, _: holds or broken.add(rule))
    check(forged(name))
    assert broken == {FORGERIES[name].rule} | FORGERIES[name].also


@pytest.mark.parametrize("module", [rules, flux])
def test_every_side_condition_refuses_a_forgery(module):
    assert not idle_conditions(module, map(forged, FORGERIES))


def test_an_index_past_the_last_barrier_is_refused():
    with pytest.raises(Rejected, match="not both in the file"):
        check(pack(claiming(claim((0, 3, "attracting")))))


def right_side(top):
    return leaves(top["barriers"][0])[BOXES["right"]]


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda top: top.update(version=1), "unknown format version 1"),
        (lambda top: top.update(version=5), "unknown format version 5"),
        (lambda top: top.update(version=3), "exactly the keys"),
        (lambda top: top.update(denominator=top["field"][0]), "exactly the keys"),
        (lambda top: top.update(format="other"), "not an abelcert certificate"),
        (lambda top: top.update(ovals=[]), "exactly the keys"),
        (lambda top: top["field"].pop(), "the field must be an array of 2"),
        (lambda top: top["barriers"][0].update(way="along"), "way must be one of"),
        (lambda top: top["barriers"][0]["point"].append(0), "a point must be an array of 2"),
        (lambda top: leaves(top["barriers"][0])[4].update(x=[0]), "labelled inside"),
        (lambda top: right_side(top).update(label="fail"), "label must be one of"),
        (lambda top: right_side(top).update(over="z"), "over must be one of"),
        (lambda top: right_side(top).update(x=[]), "a graph is empty"),
        (lambda top: right_side(top).update(y=[0.0, 14]), "must be an integer"),
        (lambda top: right_side(top).update(x=[32] + [0] * 401), "order limit"),
        (lambda top: right_side(top)["crossings"].pop(), "crossings must be an array of 2"),
        (lambda top: right_side(top)["crossings"][0].append(32), "crossing must be an array of 2"),
        (lambda top: right_side(top)["crossings"].__setitem__(0, ["up", 32]), "side must be"),
    ],
)
def test_malformed_data_is_unreadable(spoil, reason):
    top = one_cycle()
    spoil(top)
    with pytest.raises(Unreadable, match=reason):
        check(pack(top))


@pytest.mark.parametrize(("degree", "order", "copies"), [(64, 400, 1), (16, 200, 200)])
def test_too_much_work_is_refused_before_any_rule(degree, order, copies, monkeypatch):
    """For one graph, or for many that each stay within the limit."""
    monkeypatch.setattr("checker.concrete.barriers.rules.verify", None)
    top = one_cycle()
    top["field"][0]["terms"].append([degree, 0, 1])
    top["barriers"][0]["cover"]["bits"] = 200
    right_side(top)["x"] += [0] * (order - 1)
    top["barriers"] = top["barriers"][:1] * copies
    with pytest.raises(Unreadable, match="work limit"):
        check(pack(top))


def test_workers_give_the_same_verdicts(monkeypatch):
    monkeypatch.setattr(running, "POOL_WORK", 0)
    assert check(pack(one_cycle()), jobs=2) == check(pack(one_cycle()))
    with pytest.raises(Rejected, match=r"^barrier 1: box 0: flux"):
        check(forged("out_called_in"), jobs=2)


def test_the_command_prints_the_field_and_where_the_cycle_lies(tmp_path):
    path = tmp_path / "octagons"
    path.write_bytes(pack(one_cycle()))
    text = CliRunner().invoke(app, [str(path)]).stdout
    assert "x' = -1/16*x^3 - 1/16*x*y^2 + x - 1/2*y\n" in text and "least 1 limit cycle:" in text
    assert text.index("Barrier 1") < text.index("whatever its author") < text.index("Theorem.")
    assert "attracting  through [2, 7.5] x [0.875, 3.13], between barriers 0 and 1" in text
    found = json.loads(CliRunner().invoke(app, ["--json", str(path)]).stdout)
    assert (found["verdict"], found["limit_cycles"], found["system"]["degree"]) == (
        "verified",
        1,
        3,
    )
    assert found["barriers"][1]["bounds"] == ["-15/2", "15/2", "-15/2", "15/2"]
    crosses = [["2", "7/8"], ["15/2", "25/8"]]
    assert found["cycles"] == [
        {"stability": "attracting", "inner": 0, "outer": 1, "crosses": crosses}
    ]


@pytest.mark.parametrize("scale", [Fraction(1, 10**80), Fraction(-1), Fraction(10**30)])
@pytest.mark.parametrize("width", [Fraction(1, 7), Fraction(1, 7 * 10**20)])
def test_a_printed_rectangle_holds_the_true_one_closely(scale, width):
    lo, size = scale / 3, abs(scale) * width
    bounds = lo, lo + size, 2 * lo, 2 * lo
    x0, x1, y0, y1 = (Fraction(end) for side in rectangle(bounds) for end in side)
    slack = bounds[0] - x0, x1 - bounds[1], bounds[2] - y0, y1 - bounds[3]
    assert all(0 < part < size / 50 for part in slack)
