"""A false certificate of barriers for each side condition."""

from fractions import Fraction
from functools import partial
from typing import NamedTuple

from checker.arithmetic.ring import X, Y
from tests.barrier.octagons import (
    INNER,
    MIDDLE,
    OUTER,
    SIDES,
    circling,
    claim,
    critical_cover,
    divided,
    document,
    leaves,
    octagon,
    one_cycle,
)

FORGERIES = {}
BOXES = {"left": 1, "bottom": 3, "top": 5, "right": 7}
# A saddle and a node on the circle r = 4, which is then no cycle.
INTERRUPTED = (Fraction(14, 5) - X) * Fraction(1, 8)


class Forgery(NamedTuple):
    build: object
    rule: str
    reason: str
    also: set  # the other rules that it breaks


def forgery(rule, reason, also=(), name=None):
    def register(build):
        FORGERIES[name or build.__name__] = Forgery(build, rule, reason, set(also))
        return build

    return register


def bulged(side, margin):
    """The graph on that side reaches 2 units further out at its middle."""
    top = one_cycle(margin=margin)
    series = leaves(top["barriers"][0])[BOXES[side]]["x" if side in ("left", "right") else "y"]
    outward = 1 if side in ("right", "top") else -1
    series[0] += outward
    series.append(-outward)
    return top


for side, number in BOXES.items():
    for verb, margin in (("leaves", 1), ("touches", 2)):
        name = f"graph_{verb}_the_{side}_of_its_box"
        forgery("in its box", f"barrier 0: box {number}", name=name)(partial(bulged, side, margin))


def reverse(leaf):
    leaf["crossings"].reverse()
    leaf["x"][1] *= -1
    leaf["y"][1] *= -1


def stopping_short(end):
    top = one_cycle()
    y = leaves(top["barriers"][0])[BOXES["right"]]["y"]
    y[0], y[1] = y[0] - end, y[1] - 1
    top["barriers"][0]["point"] = [-INNER[1], INNER[0]]
    return top


forgery("ends", "the bottom side", name="graph_starts_late")(partial(stopping_short, -1))
forgery("ends", "the top side", name="graph_ends_early")(partial(stopping_short, 1))


def cornered(k):
    top = one_cycle()
    top["barriers"][0]["cover"]["root"][k] = INNER[1] * (1 if k % 2 else -1)
    return top


for k, side in enumerate(SIDES):
    name = f"crossing_at_a_{side}_corner"
    forgery("ends", "not strictly within", ["in its box"], name)(partial(cornered, k))


def over_the_wrong_axis(side, axis):
    top = one_cycle()
    leaves(top["barriers"][0])[BOXES[side]]["over"] = axis
    return top


forgery("graph", "over x", name="upright_over_x")(partial(over_the_wrong_axis, "right", "x"))
forgery("graph", "over y", name="level_over_y")(partial(over_the_wrong_axis, "top", "y"))


@forgery("chain", "it is open")
def gap_between_two_graphs():
    top = one_cycle()
    leaf = leaves(top["barriers"][0])[BOXES["right"]]
    leaf["x"] = [INNER[1] + 1, 1]
    leaf["crossings"][1][1] += 2
    return top


@forgery("orientation", "two graphs start at one point", ["flux"])
def one_graph_runs_backward():
    top = one_cycle()
    reverse(leaves(top["barriers"][0])[BOXES["left"]])
    return top


@forgery("orientation", "clockwise")
def clockwise_passes_out_for_in():
    top = document(circling(), [octagon("in", INNER)])
    for leaf in leaves(top["barriers"][0]):
        if leaf["label"] == "on":
            reverse(leaf)
    return top


@forgery("point", "no graph starts")
def point_off_the_barrier():
    top = one_cycle()
    top["barriers"][0]["point"] = [63, 0]
    return top


@forgery("labels", "it is inside", ["one signature", "claim"])
def inside_labelled_outside():
    top = one_cycle()
    leaves(top["barriers"][0])[4]["label"] = "outside"
    return top


@forgery("tangency", "barrier 0", ["flux"])
def barrier_cuts_the_cycle():
    return document(circling(), [octagon("out", (26, 62))])


def spiral(spin):
    """At a spin of 2 the flow is tangent to the upright and level sides, at one end."""
    return document((X - Y * spin, Y + X * spin), [octagon("out", (20, 40))])


forgery("tangency", "box 1", ["flux"], "tangent_at_the_very_end")(partial(spiral, 2))


@forgery("flux", "barrier 0: box 7")
def wrong_sign_on_one_graph():
    """The flow leaves a point just beyond the right side."""
    return document((X - Fraction(21, 8), Y), [octagon("out", INNER)])


@forgery("flux", "barrier 1")
def out_called_in():
    return document(
        circling(), [octagon("out", INNER), octagon("in", MIDDLE)], (0, 1, "attracting")
    )


@forgery("flux", "the wrong way")
def in_called_out():
    return document(circling(), [octagon("out", OUTER)])


@forgery("one signature", "may lie between", ["claim"])
def equilibrium_between_two_barriers():
    return one_cycle(circling(INTERRUPTED))


@forgery("regular", "critical cover")
def equilibrium_left_out_of_the_critical_cover():
    return {**one_cycle(circling(INTERRUPTED)), "critical_cover": critical_cover(circling())}


@forgery("signature", "misses part")
def critical_cover_stops_short_of_the_equilibrium():
    field = circling(INTERRUPTED)
    return {**one_cycle(field), "critical_cover": critical_cover(field, 40)}


@forgery("signature", "a critical leaf touches")
def one_critical_leaf_holds_everything():
    top = one_cycle(circling(INTERRUPTED))
    top["critical_cover"]["tree"] = [{"label": "critical"}]
    return top


@forgery("opposite ways", "the same way", ["claim"])
def same_way_counted_as_a_cycle():
    barriers = [octagon("out", INNER), octagon("out", MIDDLE)]
    return document(circling(), barriers, (0, 1, "attracting"))


@forgery("distinct", "barriers 0 and 2", ["claim"])
def barrier_listed_twice():
    top = one_cycle()
    top["barriers"].append(octagon("out", INNER))
    return {**top, "claim": claim((0, 1, "attracting"), (2, 1, "attracting"))}


@forgery("distinct", "barriers 1 and 2")
def barrier_listed_again_on_a_finer_grid():
    top = one_cycle()
    top["barriers"].append(octagon("in", OUTER, bits=9))
    return top


@forgery("claim", "there is no barrier")
def no_barrier():
    return document(circling(), [])


def claiming(stated):
    barriers = [octagon("out", MIDDLE), octagon("in", OUTER), octagon("out", INNER)]
    return {**document(circling(), barriers), "claim": stated}


TRUE = 0, 1, "attracting"
for name, stated, reason in [
    ("wrong_stability", claim((0, 1, "repelling")), "stability"),
    ("inner_and_outer_exchanged", claim((1, 0, "attracting")), "ring"),
    ("not_neighbours", claim((2, 1, "attracting")), "ring"),
    ("one_cycle_in_two_rings", claim(TRUE, (2, 1, "attracting")), "states 2"),
    ("cycle_listed_twice", {**claim(TRUE, TRUE), "limit_cycles": 1}, "ring"),
    ("count_too_high", {**claim(TRUE), "limit_cycles": 2}, "states 2"),
    ("cycle_left_out", claim(), "states 0"),
    ("negative_index", claim((-1, 1, "attracting")), "not both in the file"),
]:
    forgery("claim", reason, name=name)(partial(claiming, stated))


IN_THE_RING = (X - 4) ** 2 + Y**2  # 0 at one point, which is on the cycle of the numerators


@forgery("regular", "a zero of the denominator")
def pole_in_the_ring_called_regular():
    return {**divided(one_cycle(), IN_THE_RING), "critical_cover": one_cycle()["critical_cover"]}


@forgery("one signature", "may lie between barriers 0 and 1", also={"claim"})
def pole_in_the_ring():
    return divided(one_cycle(), (X - Fraction(5, 2)) ** 2 + Y**2 - Fraction(1, 1000))


@forgery("signature", "barrier 1: signature")
def poles_across_a_barrier():
    return divided(one_cycle(), (X + 6) ** 2)


@forgery("signature", "barrier 0", also={"flux"})
def pole_at_the_point_of_a_barrier():
    top = divided(one_cycle(), (X - 2) ** 2 + (Y - Fraction(7, 8)) ** 2)
    return {**top, "barriers": top["barriers"][:1], "claim": claim()}


@forgery("flux", "barrier 0")
def ways_of_the_numerators_where_the_denominator_is_negative():
    return divided(one_cycle(), X - 9)


@forgery("claim", "stability")
def stability_of_the_numerators_where_the_denominator_is_negative():
    barriers = [octagon("in", INNER), octagon("out", OUTER)]
    return divided(document(circling(), barriers, (0, 1, "attracting")), X - 9)
