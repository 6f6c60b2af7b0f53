"""A forgery for each side condition, in the order of the rules."""

from collections.abc import Callable
from functools import cache, partial, reduce
from operator import getitem
from typing import NamedTuple

import msgpack
from sympy import QQ

from .builder import (
    WIDE,
    boxes,
    certificate,
    claim,
    critical_cover,
    oval,
    pack,
    polynomial,
    system,
    units,
)
from .formulas import RING, x, y
from .honest import (
    BOTTOM,
    CENTRE,
    CIRCLE,
    FINE,
    HONEST,
    LINE,
    PLAIN,
    TOP,
    TOP_RIGHT,
    WELLS,
    circle,
    one_circle,
    well,
    wells,
)


class Forgery(NamedTuple):
    build: Callable[[], dict]
    rule: str | None  # None where the file is unreadable
    reason: str  # a part of the message
    also: set[str] | None  # other rules that it cannot pass; None if they cannot even run

    def data(self):
        return _packed(self.build)


FORGERIES = {}


@cache
def _packed(build):
    return pack(build())


def honest(name):
    return msgpack.unpackb(_packed(HONEST[name]))


def forgery(rule, reason, also=(), **variants):
    """Register a function; or, for each variant, the function with those arguments."""

    def register(build):
        for suffix, arguments in (variants or {"": ()}).items():
            name = f"{build.__name__}_{suffix}".rstrip("_")
            others = None if also is None else set(also)
            FORGERIES[name] = Forgery(partial(build, *arguments), rule, reason, others)
        return build

    return register


def leaves(document, number=0):
    return [leaf for _, leaf in boxes(document["ovals"][number]["cover"])]


def widened(name):
    """An honest certificate whose contributions hold whatever is done to its boxes."""
    document = honest(name)
    for leaf in leaves(document):
        leaf["contribution"] = [[-WIDE, WIDE] for _ in leaf["contribution"]]
    return document


# The field


@forgery("field", "not (-H_y, H_x)/mu", x=(0,), y=(1,))
def wrong_field(axis):
    document = honest("two_circles")
    document["system"]["field"][axis] = polynomial(PLAIN[4 + axis] * QQ(101, 100))
    return document


@forgery("field", "not (-H_y, H_x)/mu")
def field_not_polynomial():
    """The field is (-2y, 2x)/(1 + x/100), and its value for μ = 1 is stated."""
    return one_circle(PLAIN._replace(U=1 + x / 100, rule="line"))


@forgery("field", "area rule needs", Q=("Q",), U=("U",), V=("V",))
def area_rule_with(factor):
    return one_circle(system(CIRCLE, **{factor: -1}))


# Tiling


@forgery(
    "tiling",
    "root has no area",
    None,
    zero_width=([1, 1, 0, 1],),
    zero_height=([0, 1, 1, 1],),
    negative_width=([1, 0, 0, 1],),
    negative_height=([0, 1, 1, 0],),
)
def root_of(root):
    document = honest("one_circle")
    document["ovals"][0]["cover"] |= {"root": root, "tree": leaves(document)[CENTRE : CENTRE + 1]}
    return document


@forgery(
    "tiling",
    "not within its box",
    left_edge=(0, 0),
    right_edge=(1, 0),
    bottom_edge=(2, 0),
    top_edge=(3, 0),
    left_of_root=(0, -1),
    above_root=(3, 1),
)
def split_at(edge, beyond):
    """It adds a box of zero or negative width."""
    document = widened("with_margin")
    cover, empty = document["ovals"][0]["cover"], leaves(document)[0]
    parts = [*cover["tree"], empty] if edge % 2 else [empty, *cover["tree"]]
    cover["tree"] = [["xxyy"[edge], cover["root"][edge] + beyond], *parts]
    return document


# One arc a box


@forgery("one arc", "need not be a graph", {"signature"})
def closed_curve_in_on_box():
    """A small circle about (1, 1) is in the top right box; so, of necessity, is a centre."""
    pair = system((CIRCLE - 1) * ((x - 1) ** 2 + (y - 1) ** 2 - QQ(1, 400)))
    near, far, last = [-1.2, -0.65, -0.2, 0.2, 0.65], [0.65, 0.85, 1.05, 1.3], [0.65, 1.3]
    below, left, corner = (
        oval(pair, 0, xs, ys, wide=True)["cover"]["tree"]
        for xs, ys in ((near + far[1:], near), (near, far), (last, last))
    )
    whole = oval(pair, 0, [-1.2, 1.3], [-1.2, 1.3], wide=True)
    whole["cover"]["tree"] = [["y", units(0.65)], *below, ["x", units(0.65)], *left, *corner]
    return certificate(pair, [whole], critical=critical_cover(pair, root=(-2, 2, -2, 2)))


@forgery("one arc", "graph over y")
def arc_over_wrong_axis():
    document = honest("fail_boxes")
    leaves(document)[TOP]["over"] = "y"
    return document


@forgery("one arc", "corner is on the curve", {"crossing", "labels"})
def corner_on_curve():
    """The circle of radius 5 passes through (-3, -4)."""
    ovals = [oval(PLAIN, 25, [-6, -3, 2, 6], [-6, -4, -2, 2, 6], order=None)]
    return certificate(PLAIN, ovals)


def _dented(cuts):
    """The line y = 1.05 meets this oval at x = ±0.23 and ±1.4; `cuts` divide the rows by it."""
    plain = [-2, -1.2, -0.6, 0.1, 0.6, 1.2, 2]
    ys = [-2, -0.6, 0.6, 1.05, 3]
    return wells([oval(WELLS, 1, [plain, plain, cuts, cuts], ys, order=None)])


@forgery("crossing", "needs one root")
def three_roots_on_a_side():
    return _dented([-2, -1.2, -0.3, 1.6, 2])


@forgery("Condition 3", "may meet the bottom side")
def curve_leaves_and_returns():
    """The dent, between x = ±0.23, would count as inside."""
    return _dented([-2, -1.2, -0.6, 0.6, 1.2, 2])


def _moved_crossing(move):
    """Change the crossing between the two boxes at the top right, in both."""
    document = honest("fail_boxes")
    for number, side in ((TOP, "right"), (TOP_RIGHT, "left")):
        (crossing,) = (c for c in leaves(document)[number]["crossings"] if c[0] == side)
        crossing[1:] = move(*crossing[1:])
    return document


@forgery(
    "crossing",
    "no sign change",
    no_root=(lambda lo, hi: (hi, 2 * hi - lo),),
    zero_width=(lambda lo, hi: (lo, lo),),
)
def crossing_with(move):
    return _moved_crossing(move)


@forgery(
    "crossing",
    "not a part of",
    negative_width=(lambda lo, hi: (hi, lo),),
    below_its_side=(lambda lo, hi: (units(0.5) - 1, hi),),
    above_its_side=(lambda lo, hi: (lo, units(1.5) + 1),),
)
def enclosure(move):
    return _moved_crossing(move)


# The chain and the labels


@forgery("chain", "it is open")
def chain_lacks_a_box():
    document = widened("fail_boxes")
    leaf = leaves(document)[TOP_RIGHT]
    leaf["label"] = "inside"
    del leaf["over"], leaf["crossings"]
    return document


@forgery("chain", "it is open")
def neighbours_differ_on_a_crossing():
    document = honest("fail_boxes")
    leaves(document)[TOP]["crossings"][0][1] -= 1
    return document


@forgery("chain", "it is open")
def chain_cut_by_the_root():
    return certificate(PLAIN, [oval(PLAIN, 1, [-1.5, -0.5, 0.5], [-1.5, -0.5, 0.5, 1.5])])


@forgery("Condition 3", "may meet", {"chain"})
def chain_doubles_back():
    """A box enters and leaves by one crossing."""
    document = honest("fail_boxes")
    crossings = leaves(document)[TOP]["crossings"]
    crossings[1] = crossings[0]
    return document


@forgery("chain", "more than one part")
def chain_in_two_parts():
    xs = [-1.6, -1.15, -0.85, -0.3, 0.3, 0.85, 1.15, 1.6]
    return wells([oval(WELLS, QQ(-1, 2), xs, [-1, -0.35, 0.35, 1])])


@forgery("chain", "no box has an arc", None)
def chain_empty():
    return certificate(PLAIN, [oval(PLAIN, -1, [-1, 1], [-1, 1])])


@forgery(
    "labels",
    "it is",
    inside=("one_circle", [CENTRE]),
    outside=("with_margin", [0]),
    both=("with_margin", [0, 12]),
    other_oval=("beside_another_oval", [0]),
)
def swapped_label(name, numbers):
    document = widened(name)
    for number in numbers:
        leaf = leaves(document)[number]
        leaf["label"] = {"inside": "outside", "outside": "inside"}[leaf["label"]]
    return document


# Tubes


def _with_tube(number, centre, half_width):
    document = widened("one_circle")
    leaves(document)[number]["tube"] = {
        "centre": [units(c) for c in centre],
        "half_width": units(half_width),
    }
    return document


# Over [-1/2, 1/2] the circle rises from 0.866 to 1, and falls again.


@forgery("tube", "not positive")
def tube_of_negative_width():
    return _with_tube(TOP, [0.93], -0.2)


@forgery("tube", "not positive", {"Condition 1"})
def tube_of_zero_width():
    return _with_tube(TOP, [1.2], 0)


@forgery("Condition 1", "does not separate", above=(1.3,), below=(0.65,))
def tube_misses_the_curve(height):
    return _with_tube(TOP, [height], 0.1)


@forgery("Condition 2", "upper wall")
def upper_wall_cuts_the_curve():
    return _with_tube(TOP, [0.866], 0.1)


@forgery("Condition 2", "lower wall")
def lower_wall_cuts_the_curve():
    return _with_tube(BOTTOM, [-0.866], 0.1)


@forgery("anchor", "not in the box", below=(TOP, -0.93), above=(BOTTOM, 0.93))
def tube_on_the_branch(number, height):
    return _with_tube(number, [height], 0.2)


# Contributions


@forgery(
    "contribution",
    "does not contain",
    **{
        f"{case}_{end}": (name, number, end)
        for case, name, number in (
            ("on", "one_circle", TOP_RIGHT),
            ("fail", "fail_boxes", TOP_RIGHT),
            ("inside", "one_circle", CENTRE),
            ("outside", "with_margin", 0),
            ("line", "line_rule", TOP_RIGHT),
        )
        for end in ("lo", "hi")
    },
)
def narrowed(name, number, end):
    """By one unit of the grid, in the last interval."""
    document = honest(name)
    leaves(document)[number]["contribution"][-1][end == "hi"] += 1 if end == "lo" else -1
    return document


@forgery("contribution", "does not contain")
def contribution_of_negative_width():
    document = honest("one_circle")
    leaves(document)[TOP]["contribution"][0].reverse()
    return document


@forgery("contribution", "needs 2 intervals", none=(0,), one=(1,), three=(3,))
def contribution_intervals(count):
    document = honest("one_circle")
    leaf = leaves(document)[CENTRE]
    leaf["contribution"] = (leaf["contribution"] * 2)[:count]
    return document


@forgery("contribution", "does not contain")
def wrong_quotient():
    """Quotients and contributions are negated together, which would reverse the sign of I."""
    document = honest("line_rule")
    for leaf in leaves(document):
        if "tube" in leaf:
            leaf["tube"]["quotient"] = [-c for c in leaf["tube"]["quotient"]]
            leaf["contribution"] = [[-hi, -lo] for lo, hi in leaf["contribution"]]
    return document | {"claim": claim()}


@forgery("pole", "may have a pole", None, on=(4,), fail=(None,))
def denominator_not_bounded(order):
    """V > 0, but its Bernstein coefficients over [-1/2, 1/2] do not show it."""
    return one_circle(system(CIRCLE, V=x**2 + QQ(1, 4), rule="line"), order=order, wide=True)


# The critical cover


@forgery("regular", "critical point")
def critical_point_left_out():
    """Without the saddle and the left centre, the two ovals would bound an annulus."""
    document = honest("either_side_of_saddle")
    tree = document["critical_cover"]["tree"]
    for leaf in [node for node in tree if node == {"label": "critical"}][:2]:
        leaf |= {"label": "regular", "direction": [1, 1]}
    return document | {"claim": claim((0, 1, "attracting"))}


@forgery("regular", "critical point")
def zero_direction():
    document = honest("one_circle")
    document["critical_cover"]["tree"][-1]["direction"] = [0, 0]
    return document


@forgery("regular", "pole of H")
def zero_of_mu_between_ovals():
    """μ = r² - 16 reverses the sign of I, though every orbit spirals outward."""
    forged = system((CIRCLE - 16) ** 2, x, y, U=CIRCLE - 16, rule="line")
    return _across_ring(forged)


@forgery("regular", "critical point")
def pole_of_mu_between_ovals():
    return _across_ring(system(CIRCLE, x, y, V=16 - CIRCLE, rule="line"))


@forgery("regular", "pole of H")
def zero_of_q_between_ovals():
    """H jumps from +∞ to -∞, so the levels put the outer oval first."""
    forged = system(1, 50 * x - x * CIRCLE, Q=16 - CIRCLE, V=(16 - CIRCLE) ** 2, rule="line")
    return _across_ring(forged) | {"claim": claim((1, 0, "repelling"))}


def _across_ring(forged):
    """Ovals of radius 1 and 12, and a critical cover that overlooks the circle of radius 4."""
    critical = critical_cover(PLAIN, root=(-20, 20, -20, 20))
    return certificate(
        forged,
        [circle(forged, cuts=FINE), circle(forged, 12, FINE)],
        [(0, 1, "attracting")],
        critical,
    )


@forgery("regular", "pole of H", {"one arc", "crossing"})
def zero_of_mu_on_oval():
    """H = (r² - 1)³ has μ = (r² - 1)², which vanishes on the oval, and so does ∇H."""
    forged = system((CIRCLE - 1) ** 3, U=(CIRCLE - 1) ** 2, rule="line")
    return one_circle(forged, critical_cover(PLAIN), order=None, wide=True)


@forgery("regular", "critical point", None)
def pole_of_mu_on_oval():
    forged = system(CIRCLE, V=4 * x - 1, rule="line")
    return one_circle(forged, critical_cover(PLAIN), order=None, wide=True)


@forgery("regular", "critical point", None)
def zero_of_q_on_oval():
    """Each level of H = r²/x is a circle through the origin, where H is 0/0."""
    forged = system(CIRCLE, Q=x, V=x**2, rule="line")
    ovals = [oval(forged, 2, [-0.5, 0.5, 1.5, 2.5], [-1.5, -0.5, 0.5, 1.5], order=None, wide=True)]
    cover = {"bits": 0, "root": [-3, 3, -3, 3], "tree": [{"label": "regular", "direction": [0, 1]}]}
    return certificate(forged, ovals, critical=cover)


@forgery("regular", "pole of H")
def q_is_zero():
    """With Q = 0 any field passes for (-H_y, H_x)/μ."""
    document = honest("line_rule")
    document["system"]["first_integral"] = [polynomial(CIRCLE - 1), polynomial(RING.zero)]
    return document | {"ovals": document["ovals"][:1], "claim": claim()}


@forgery("signature", "touches box", overlapping=(0.9,), at_its_edge=(0.5,))
def critical_leaf_touches_arc(size):
    return one_circle(critical=critical_cover(PLAIN, size=size))


@forgery("signature", "misses part", left=(0,), right=(1,), bottom=(2,), top=(3,))
def critical_cover_short_at(edge):
    root = [-1.5, 1.5, -1.5, 1.5]
    root[edge] *= 0.9998  # one unit of its grid
    return one_circle(critical=critical_cover(PLAIN, root=root))


# The theorem


@forgery("sign changes", "the same oval")
def oval_listed_twice():
    """Under another name, with another cover, and its level not in lowest terms."""
    document = honest("two_circles")
    document["ovals"].append(circle(PLAIN, 3, FINE) | {"family": "other", "level": [18, 2]})
    return document


@forgery("claim", "the ovals show 0")
def sign_change_across_saddle():
    return honest("either_side_of_saddle") | {"claim": claim((0, 1, "attracting"))}


@forgery("claim", "the ovals show 0")
def sign_change_between_wells():
    odd = system(WELLS.P, x**2)
    ovals = [well(odd), well(odd, QQ(-2, 5), side=-1)]
    return wells(ovals, [(0, 1, "attracting")], odd)


@forgery("claim", "the ovals show 0")
def sign_change_across_marked_pole():
    """The critical cover admits the pole of μ at (2, 0), so the ovals are in two annuli."""
    forged = system(CIRCLE, x * (5 - CIRCLE), V=(x - 2) ** 2 + y**2, rule="line")
    ovals = [circle(forged, cuts=FINE), circle(forged, 5, FINE)]
    return certificate(forged, ovals, [(0, 1, "attracting")], critical_cover(forged, (0, 2)))


@forgery("claim", "the ovals show 0", same_sign=(QQ(3, 2),), zero=(2,))
def cycle_without_sign_change(radius):
    ovals = [circle(PLAIN), oval(PLAIN, radius**2, *[[-3, -0.75, 0.75, 3]] * 2)]
    return certificate(PLAIN, ovals, [(0, 1, "attracting")])


@forgery("claim", "the ovals show 1", inflated=(2,), zero=(0,), negative=(-1,))
def count(stated):
    document = honest("two_circles")
    document["claim"]["limit_cycles"] = stated
    return document


@forgery(
    "claim",
    "annulus or stability",
    wrong_stability=((0, 1, "repelling"),),
    inner_and_outer_swapped=((1, 0, "attracting"),),
    no_such_oval=((0, 2, "attracting"),),
    negative_index=((0, -1, "attracting"),),
    listed_twice=((0, 1, "attracting"),) * 2,
    none_listed=(),
)
def cycle(*cycles):
    return honest("two_circles") | {"claim": claim(*cycles) | {"limit_cycles": 1}}


@forgery("claim", "annulus or stability")
def stability_ignores_negative_mu():
    forged = system(CIRCLE, LINE.f, V=-LINE.V, rule="line")
    return certificate(forged, [circle(forged), circle(forged, 3)], [(0, 1, "repelling")])


@forgery("claim", "there is no oval")
def no_ovals():
    return honest("one_circle") | {"ovals": []}


# What the format itself rules out


def _replaced(path, value):
    document = honest("line_rule")
    reduce(getitem, path[:-1], document)[path[-1]] = value
    return document


_TREE = ("ovals", 0, "cover", "tree")
_FIRST_LEAF = (*_TREE, 2)


@forgery(
    None,
    "denominator must be positive",
    zero_in_level=(("ovals", 0, "level"), [1, 0]),
    negative_in_level=(("ovals", 0, "level"), [-1, -1]),
    zero_in_polynomial=(("system", "perturbation", 0, "denominator"), 0),
    negative_in_polynomial=(("system", "perturbation", 0, "denominator"), -3),
)
def denominator(path, value):
    return _replaced(path, value)


for _name, _path, _reason in (
    ("tree", _TREE, "lacks a leaf"),
    ("critical_tree", ("critical_cover", "tree"), "lacks a leaf"),
    ("root", ("ovals", 0, "cover", "root"), "array of 4"),
    ("level", ("ovals", 0, "level"), "array of 2"),
    ("split", (*_TREE, 0), "array of 2"),
    ("crossings", (*_FIRST_LEAF, "crossings"), "array of 2"),
    ("crossing", (*_FIRST_LEAF, "crossings", 0), "array of 3"),
    ("interval", (*_FIRST_LEAF, "contribution", 0), "array of 2"),
    ("centre_line", (*_FIRST_LEAF, "tube", "centre"), "is empty"),
    ("quotient", (*_FIRST_LEAF, "tube", "quotient"), "is empty"),
    ("direction", ("critical_cover", "tree", -1, "direction"), "array of 2"),
    ("field", ("system", "field"), "array of 2"),
):
    FORGERIES[f"empty_{_name}"] = Forgery(partial(_replaced, _path, []), None, _reason, None)
