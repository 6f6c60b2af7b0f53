"""Small certificates from boxes placed by hand. Nothing is validated, so false ones build too."""

from itertools import pairwise
from math import lcm
from typing import NamedTuple

import msgpack
import numpy as np
from numpy.polynomial.chebyshev import chebinterpolate, chebval
from sympy import QQ

from . import formulas
from .formulas import RING, ordered, x, y

BITS = 20
CRITICAL_BITS = 12  # not BITS, so that the checker has to rescale
CROSSING = 16  # the width of an enclosure, in grid units
WIDE = 1000 << BITS


class System(NamedTuple):
    P: object
    Q: object
    U: object
    V: object
    X: object
    Y: object
    f: object
    g: object
    rule: str


def system(P, f=x, g=0, Q=1, U=1, V=1, rule="area"):
    """The field is the quotient of a division, so it is wrong if there is a remainder."""
    P, Q, U, V, f, g = map(RING, (P, Q, U, V, f, g))
    h_x, h_y = ((P.diff(z) * Q - P * Q.diff(z)) * V // (Q * Q * U) for z in (x, y))
    return System(P, Q, U, V, -h_y, h_x, f, g, rule)


def units(value, bits=BITS):
    return round(value * 2**bits)


def real(values, bits=BITS):
    return tuple(QQ(value, 2**bits) for value in values)


def evaluate(p, *point):
    return sum(float(c) * point[0] ** i * point[1] ** j for (i, j), c in p.items())


def _crossings(curve, box):
    """Bisect each side whose ends differ in sign, on a lattice that neighbours share."""
    (x0, x1), (y0, y1) = box
    for side, k, fixed in (("left", 1, x0), ("right", 1, x1), ("bottom", 0, y0), ("top", 0, y1)):
        on_side = curve.evaluate((x, y)[1 - k], QQ(fixed, 2**BITS))
        lo, hi = box[k]
        first, last = (on_side(z) > 0 for z in real(box[k]))
        if first != last:
            while (middle := (lo // CROSSING - -hi // CROSSING) // 2 * CROSSING) > lo:
                same = (on_side(QQ(middle, 2**BITS)) > 0) == first
                lo, hi = (middle, hi) if same else (lo, middle)
            yield [side, lo, hi]


def extents(box, leaf, k):
    """Of the two crossings along axis k."""
    sides = ("left", "right") if k == 0 else ("bottom", "top")
    return [
        real([box[k][sides.index(side)]] * 2 if side in sides else (lo, hi))
        for side, lo, hi in leaf["crossings"]
    ]


def exact_tube(box, leaf):
    k, tube = "xy".index(leaf["over"]), leaf["tube"]
    centre, quotient = real(tube["centre"]), real(tube.get("quotient", ()))
    return formulas.Tube(
        k, extents(box, leaf, k), centre, QQ(tube["half_width"], 2**BITS), quotient
    )


def _fit_tube(system, curve, box, leaf, order):
    k = "xy".index(leaf["over"])
    ends = sorted(zip(*([float(lo) for lo, _ in extents(box, leaf, n)] for n in (k, 1 - k))))
    (s, first), (t, last) = ends
    slope = curve.diff((x, y)[1 - k])

    def arc(tau):
        u, v = s + (t - s) * (tau + 1) / 2, first + (last - first) * (tau + 1) / 2
        for _ in range(8):
            v = v - evaluate(curve, *ordered(k, u, v)) / evaluate(slope, *ordered(k, u, v))
        return v

    centre, nodes = chebinterpolate(arc, order), np.linspace(-1, 1, 21)
    miss = max(abs(arc(nodes) - chebval(nodes, centre)))
    tube = {"centre": [units(c) for c in centre], "half_width": units(2 * miss) + 8 * CROSSING}
    if system.rule == "line":
        exact = exact_tube(box, {**leaf, "tube": tube})
        n, m = formulas.numerator(system, exact), formulas.along(system.V, exact.curve)
        n, m = ([float(c) for c in p.to_dense()] for p in (n, m))
        quotient = chebinterpolate(lambda tau: np.polyval(n, tau) / np.polyval(m, tau), order)
        tube["quotient"] = [units(c) for c in quotient]
    return tube


def _monomials(system):
    return sorted(system.f.diff(x) + system.g.diff(y)) if system.rule == "area" else [None]


def boxes(cover):
    """Each leaf of a cover with its box, in grid units."""
    pending = [(tuple(cover["root"][:2]), tuple(cover["root"][2:]))]
    for node in cover["tree"]:
        box = pending.pop()
        if isinstance(node, dict):
            yield box, node
        else:
            k, at = "xy".index(node[0]), node[1]
            pending += [ordered(k, part, box[1 - k]) for part in ((at, box[k][1]), (box[k][0], at))]


def contributions(system, oval):
    """The exact bounds for each leaf. The oval must be the only curve within its root."""
    curve = system.P - system.Q * QQ(*oval["level"])
    outer = curve(*real(oval["cover"]["root"][::2]))

    def is_inside(*point):
        return curve(*point) * outer < 0

    def bounds(grid_box, leaf, powers):
        box, area = tuple(map(real, grid_box)), system.rule == "area"
        if "over" not in leaf:
            return (formulas.moment(box, powers) if area and leaf["label"] == "inside" else 0,) * 2
        k = "xy".index(leaf["over"])
        if leaf["label"] == "fail":
            return formulas.area_fail(box, powers) if area else formulas.line_fail(system, box, k)
        tube = exact_tube(grid_box, leaf)
        below = is_inside(*ordered(k, sum(tube.span) / 2, box[1 - k][0]))
        if area:
            return formulas.area_on(box, powers, tube, below, is_inside)
        return formulas.line_on(system, tube, below)

    return [
        [bounds(box, leaf, powers) for powers in _monomials(system)]
        for box, leaf in boxes(oval["cover"])
    ]


def _splits(axis, cuts, parts):
    tree = []
    for cut, part in zip(cuts[1:-1], parts):
        tree += [[axis, cut], *part]
    return tree + parts[-1]


def oval(system, level, xs, ys, order=4, prefer="xy", wide=False):
    """Rows of boxes between the `ys`, cut at the `xs` (or at one list of them for each row).

    With `order=None` the arcs get `fail` boxes. Contributions are the tightest that the rules
    allow, unless `wide`.
    """
    level = QQ.convert(level)
    curve = system.P - system.Q * level
    rows = [list(map(units, row)) for row in (xs if isinstance(xs[0], list) else [xs] * len(ys))]
    ys = list(map(units, ys))
    outer = curve(*real((rows[0][0], ys[0])))

    def leaf(*box):
        plane, crossings = tuple(map(real, box)), list(_crossings(curve, box))
        result = {"contribution": [[-WIDE, WIDE] for _ in _monomials(system)]}
        if not crossings:
            inside = curve(plane[0][0], plane[1][0]) * outer < 0
            return {"label": "inside" if inside else "outside", **result}
        across = {"x": curve.diff(y), "y": curve.diff(x)}
        over = max(prefer, key=lambda axis: formulas.inf(across[axis], plane) > 0)
        result |= {"label": "fail", "over": over, "crossings": crossings}
        if order:
            result |= {"label": "on", "tube": _fit_tube(system, curve, box, result, order)}
        return result

    strips = [
        _splits("x", row, [[leaf(width, height)] for width in pairwise(row)])
        for row, height in zip(rows, pairwise(ys))
    ]
    root = [rows[0][0], rows[0][-1], ys[0], ys[-1]]
    cover = {"bits": BITS, "root": root, "tree": _splits("y", ys, strips)}
    ratio = [int(level.numerator), int(level.denominator)]
    result = {"family": "ring", "level": ratio, "cover": cover}
    if not wide:
        for (_, node), exact in zip(boxes(cover), contributions(system, result)):
            node["contribution"] = [[_floor(lo), -_floor(-hi)] for lo, hi in exact]
    return result


def _floor(value):
    return int(value.numerator * 2**BITS // value.denominator)


def critical_cover(system, points=(0,), size=0.0625, root=(-8, 8, -8, 8)):
    """`critical` squares about `points` of the x axis; the rest is bisected until regular."""

    def bisected(box, depth):
        plane = tuple(real(side, CRITICAL_BITS) for side in box)
        field = [float(p(*(sum(side) / 2 for side in plane))) for p in (system.X, system.Y)]
        a, b = (round(4 * c / (max(map(abs, field)) or 1)) for c in field)
        tests = (a * system.X + b * system.Y, system.Q, system.U, system.V)
        if all(formulas.inf(p, plane) for p in tests):
            return [{"label": "regular", "direction": [a, b]}]
        if depth == 0:
            return [{"label": "critical"}]
        k = int(box[1][1] - box[1][0] > box[0][1] - box[0][0])
        cuts = [box[k][0], sum(box[k]) // 2, box[k][1]]
        parts = [bisected(ordered(k, half, box[1 - k]), depth - 1) for half in pairwise(cuts)]
        return _splits("xy"[k], cuts, parts)

    xs = [root[0], *(point + way * size for point in points for way in (-1, 1)), root[1]]
    xs, ys = (
        [units(c, CRITICAL_BITS) for c in cuts] for cuts in (xs, [root[2], -size, size, root[3]])
    )
    strips = [
        [
            [{"label": "critical"}] if row == 1 and column % 2 else bisected((width, height), 12)
            for column, width in enumerate(pairwise(xs))
        ]
        for row, height in enumerate(pairwise(ys))
    ]
    tree = _splits("y", ys, [_splits("x", xs, strip) for strip in strips])
    return {"bits": CRITICAL_BITS, "root": [xs[0], xs[-1], ys[0], ys[-1]], "tree": tree}


def polynomial(p):
    denominator = lcm(*(int(c.denominator) for c in p.values()))
    terms = [[i, j, int(c * denominator)] for (i, j), c in sorted(p.items())]
    return {"denominator": denominator, "terms": terms}


def claim(*cycles):
    listed = [dict(zip(("inner", "outer", "stability"), cycle)) for cycle in cycles]
    return {"limit_cycles": len(cycles), "cycles": listed}


def certificate(system, ovals, cycles=(), critical=None):
    keys = ("first_integral", "integrating_factor", "field", "perturbation")
    parts = [polynomial(p) for p in system[:8]]
    return {
        "format": "abelcert",
        "version": 1,
        "system": {key: parts[2 * n : 2 * n + 2] for n, key in enumerate(keys)},
        "rule": system.rule,
        "ovals": ovals,
        "critical_cover": critical or critical_cover(system),
        "claim": claim(*cycles),
    }


def pack(document):
    return msgpack.packb(document)
