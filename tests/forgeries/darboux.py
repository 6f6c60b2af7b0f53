"""Forgeries for first integrals with log, exp and powers. Their ovals are all circles."""

from math import prod
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebinterpolate, chebval
from sympy import QQ

from .builder import (
    BITS,
    System,
    boxes,
    certificate,
    critical_cover,
    evaluate,
    extents,
    oval,
    polynomial,
    system,
    units,
)
from .catalogue import forgery, honest, leaves
from .formulas import RING, ordered, x, y
from .honest import CIRCLE, HONEST, VAN_DER_POL
from .shortcuts import with_image

CUTS = (-1.25, -0.75, -0.3, 0.3, 0.75, 1.25)
TOP = 22  # the box across the top of a circle
CIRCLES = system(CIRCLE, rule="line")


class Integral(NamedTuple):
    kind: str
    system: System
    factors: list
    offset: object = QQ(0)
    S: object = RING(0)
    T: object = RING(1)

    def weight(self, *point):
        powers = (abs(evaluate(f, *point)) ** float(b) for b, f in self.factors)
        return np.exp(evaluate(self.S, *point) / evaluate(self.T, *point)) * prod(powers)


def radial(P, U, V, Q=1):
    """A system whose orbits are circles."""
    return System(*map(RING, (P, Q, U, V)), -2 * y, 2 * x, VAN_DER_POL, RING(0), "line")


def tilted(power, f, s, t):
    """H = 1/3 + exp(s/t) |f|^power (r² - 1), whose weight varies along the unit circle."""
    p, d = CIRCLE - 1, t * t * f
    h_x, h_y = (
        p.diff(z) * d + p * ((s.diff(z) * t - s * t.diff(z)) * f + power * f.diff(z) * t * t)
        for z in (x, y)
    )
    field = System(p, RING(1), RING(1), d, -h_y, h_x, x + y * y, x * y - y / 2, "line")
    return Integral("product", field, [(power, f)], QQ(1, 3), s, t)


LOG = Integral("sum", radial(0, 1, CIRCLE), [(QQ(1), CIRCLE)])
RADIUS = Integral("product", radial(1, 1, 2 * CIRCLE), [(QQ(1, 2), CIRCLE)])
TILTED = tilted(QQ(-3, 2), y - 8 + x / 3, x - y / 2, x + 9)


def centre_line(box, leaf):
    """The point at τ, as a function."""
    k = "xy".index(leaf["over"])
    ends = [float(end) for pair in extents(box, leaf, k) for end in pair]
    s, t, centre = min(ends), max(ends), np.array(leaf["tube"]["centre"]) / 2**BITS
    return lambda tau: ordered(k, s + (t - s) * (tau + 1) / 2, chebval(tau, centre))


def circle(integral, level, radius=1, xs=CUTS, ys=CUTS, order=6, prefer="xy"):
    """Its contributions are wide, and its quotients are not fitted."""
    xs, ys = ((radius * np.array(cuts)).tolist() for cuts in (xs, ys))
    result = oval(CIRCLES, QQ.convert(radius) ** 2, xs, ys, order, prefer, wide=True)
    for box, leaf in boxes(result["cover"]):
        if tube := leaf.get("tube"):
            tube["half_width"] *= 64
            if integral.kind == "product":
                at = centre_line(box, leaf)
                weight = chebinterpolate(lambda tau, at=at: integral.weight(*at(tau)), order)
                tube["weight"] = [[units(c, 30) for c in weight], 2**30]
    return result | {"level": _ratio(QQ.convert(level))}


def _ratio(value):
    return [int(value.numerator), int(value.denominator)]


def document(integral, ovals, cycles=(), critical=None):
    critical = critical or critical_cover(integral.system, size=0.25, root=(-4, 4, -4, 4))
    darboux = {
        "kind": integral.kind,
        "offset": _ratio(integral.offset),
        "exponent": [polynomial(integral.S), polynomial(integral.T)],
        "factors": [[_ratio(b), polynomial(f)] for b, f in integral.factors],
    }
    plain = certificate(integral.system, ovals, cycles, critical)
    return plain | {"version": 2, "rule": "darboux", "darboux": darboux}


def on_tilted(integral=TILTED, **options):
    critical = critical_cover(integral.system, size=0.25, root=(-1.25, 1.25, -1.25, 1.25))
    return document(integral, [circle(integral, QQ(1, 3), **options)], critical=critical)


HONEST["logarithm"] = lambda: document(LOG, [circle(LOG, 0)])
HONEST["square_root"] = lambda: document(RADIUS, [circle(RADIUS, r, r) for r in (1, 3)])
HONEST["weight"] = on_tilted
HONEST["weight_in_fail_boxes"] = lambda: on_tilted(order=None)


# The field and the factors


@forgery("field", "not (-H_y, H_x)/mu", log=("logarithm",), power=("weight",))
def wrong_exponent(name):
    result = honest(name)
    power = result["darboux"]["factors"][0][0]
    power[:] = 10**6 * power[0] + 1, 10**6 * power[1]
    return result


@forgery("field", "not (-H_y, H_x)/mu", x=(0,), y=(1,))
def wrong_darboux_field(axis):
    result = honest("logarithm")
    result["system"]["field"][axis] = polynomial(LOG.system[4 + axis] * QQ(10**6 + 1, 10**6))
    return result


@forgery("factor", "may vanish on the box", None)
def factor_vanishes_on_the_oval():
    """|x + 1/2|^(1/2) (r² - 1) is 0 on the circle, and the flow stops where the line meets it."""
    integral = tilted(QQ(1, 2), x + QQ(1, 2), RING(0), RING(1))
    everywhere = {"bits": 0, "root": [-2, 2, -2, 2], "tree": [{"label": "critical"}]}
    return document(integral, [circle(integral, QQ(1, 3), order=None)], critical=everywhere)


@forgery("regular", "pole of H")
def factor_vanishes_between_the_ovals():
    """|r² - 5|^(1/2) (r² - 5) rises from r = 1 to r = 3, but μ is 0 on the way."""
    cusp = Integral("product", radial(CIRCLE - 5, QQ(3, 2), 1), [(QQ(1, 2), CIRCLE - 5)])
    cuts = (-1.25, -0.9, -0.75, -0.6, -0.3, 0.3, 0.6, 0.75, 0.9, 1.25)
    return document(cusp, [circle(cusp, -8), circle(cusp, 8, 3, cuts, cuts, None)])


@forgery("regular", "pole of H")
def denominator_of_the_exponent_vanishes():
    return document(LOG._replace(T=x - 3), [circle(LOG, 0)])


@forgery("weight", "too large or too small", None, large=(2049,), small=(-2049,))
def weight_too(exponent):
    huge = TILTED._replace(S=TILTED.S + (exponent + 2) * TILTED.T)
    return honest("weight") | {"darboux": document(huge, [], critical=[0])["darboux"]}


# One arc


@forgery("one arc", "need not be a graph over y", None)
def darboux_arc_over_the_wrong_axis():
    result = honest("logarithm")
    leaves(result)[TOP]["over"] = "y"
    return result


@forgery("one arc", "a corner may be on the curve", None)
def darboux_corner_on_the_curve():
    """No bound of log(25/16) + log(16/25) has a sign."""
    scaled = Integral("sum", radial(0, 1, CIRCLE), [(QQ(1), CIRCLE), (QQ(1), RING(QQ(16, 25)))])
    cuts = [c / 1.25 for c in (-1.5, -1, -0.75, -0.4, 0.4, 0.75, 1, 1.5)]
    return document(scaled, [circle(scaled, 0, 1.25, cuts, cuts, None)])


@forgery("Condition 3", "may meet the top side", centred=(-0.3, 0.3), off_centre=(-0.145, 0.43))
def side_with_two_hidden_roots(left, right):
    """The top side cuts a cap off the circle. Off centre, its middle is outside like its ends."""
    rows = [CUTS] * 4 + [(*CUTS[:2], left, right, *CUTS[4:])]
    xs, ys = list(map(list, rows)), (*CUTS[:-1], 0.99)
    return document(LOG, [circle(LOG, 0, 1, xs, ys, None)])


@forgery("Condition 3", "may meet the right side", None)
def monotone_side_with_a_hidden_root():
    result = honest("logarithm")
    crossings = leaves(result)[TOP]["crossings"]
    crossings[1] = crossings[0]
    return result


@forgery("crossing", "need not be monotone on the top side", None)
def crossing_on_a_side_that_turns():
    xs, ys = (*CUTS[:2], -0.1, 0.3, *CUTS[4:]), (*CUTS[:-1], 0.99)
    return document(LOG, [circle(LOG, 0, 1, xs, ys, None)])


@forgery("crossing", "no sign change", log=("logarithm", 1, 10**4), power=("weight", 33335, 10**5))
def crossings_of_another_level(name, *level):
    result = honest(name)
    result["ovals"][0]["level"] = level
    return result


# Tubes


def _top_tube(name):
    result = honest(name)
    return result, leaves(result)[TOP]["tube"]


@forgery("Condition 1", "not on the level", above=(1.01,), below=(0.99,))
def tube_on_another_level(radius):
    """It follows the flow as closely as the true one."""
    result, tube = _top_tube("logarithm")
    centre = chebinterpolate(lambda tau: (radius**2 - (0.3 * tau) ** 2) ** 0.5, 6)
    tube["centre"] = list(map(units, centre))
    return result


@forgery("Condition 2", "does not follow the flow", {"Condition 1"}, tilted=(2,), empty=(0,))
def tube_across_the_flow(tilt):
    """Its middle is on the curve."""
    result, tube = _top_tube("logarithm")
    tube["centre"][1] += tilt * tube["half_width"]
    tube["half_width"] *= bool(tilt)
    return result


@forgery("anchor", "not in the box")
def darboux_tube_on_another_branch():
    result, tube = _top_tube("logarithm")
    tube["centre"] = [-c for c in tube["centre"]]
    return result


@forgery("factor", "the tube's hull", None)
def hull_reaches_a_factor():
    result, tube = _top_tube("logarithm")
    tube["half_width"] = units(1)
    return result


# The weight


@forgery("weight", "need not be positive", None, negative=(-1,), zero=(0,))
def weight_is(times):
    result, tube = _top_tube("weight")
    tube["weight"][0] = [times * c for c in tube["weight"][0]]
    return result


@forgery("weight", "is not W", large=(3, 1), small=(1, 3))
def weight_with_a_wrong_logarithm(times, by):
    """A multiple of W has its logarithmic derivative, so that only the logarithms tell."""
    result, tube = _top_tube("weight")
    series, denominator = tube["weight"]
    tube["weight"] = [[times * c for c in series], by * denominator]
    return result


@forgery("weight", "is not W")
def weight_right_in_the_middle_alone():
    result, tube = _top_tube("weight")
    tube["weight"][0][1] += tube["weight"][0][0] * 2 // 3
    return result


# The file


@forgery(None, "are of version 2")
def darboux_in_format_1():
    return honest("logarithm") | {"version": 1}


@forgery(None, "exactly the keys", line=("line",), area=("area",))
def darboux_part_under_the_rule(rule):
    return honest("logarithm") | {"rule": rule}


@forgery(None, "exactly the keys", sum=("weight", "sum"), product=("logarithm", "product"))
def tubes_of_the_other_kind(name, kind):
    result = honest(name)
    result["darboux"]["kind"] = kind
    return result


@forgery(
    "mirror",
    "does not keep S and T",
    None,
    of_the_exponent=(tilted(QQ(-3, 2), y - 8, x, RING(9)),),
    of_its_denominator=(tilted(QQ(-3, 2), y - 8, RING(1), x + 9),),
)
def image_with_another_weight(integral):
    return with_image(on_tilted(integral))


@forgery("mirror", "neither keeps nor negates a factor", None)
def image_with_another_base():
    return with_image(on_tilted(tilted(QQ(-3, 2), x - 8, RING(0), RING(1))))


@forgery(None, "limit of 32 factors")
def too_many_factors():
    result = honest("logarithm")
    result["darboux"]["factors"] += [[[0, 1], polynomial(RING(1))]] * 32
    return result
