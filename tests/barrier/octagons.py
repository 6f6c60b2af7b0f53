"""Certificates of barriers made without the prover: octagons, on the lines of a 3 by 3 grid."""

from fractions import Fraction
from math import lcm

from checker.arithmetic.bernstein import Box, on_grid
from checker.arithmetic.ring import RING, X, Y

BITS = 4
DIRECTIONS = (1, 0), (0, 1), (1, 1), (1, -1)
SIDES = "left", "right", "bottom", "top"
INNER, MIDDLE, OUTER = (14, 32), (20, 44), (50, 120)  # the cycle of `circling` has radius 64


def circling(spin=Fraction(1, 2), time=1):
    """r' = r(1 - r²/16), θ' = spin."""
    growth = 1 - (X**2 + Y**2) * Fraction(1, 16)
    return (X * growth - Y * spin) * time, (Y * growth + X * spin) * time


def on_leaf(box, first, last):
    def crossing(point):
        k = next(k for k in range(4) if box[k] == point[k // 2])
        return [SIDES[k], point[1 - k // 2]]

    x, y = ([(b + a) // 2, (b - a) // 2] for a, b in zip(first, last))
    crossings = [crossing(first), crossing(last)]
    return {"label": "on", "over": "x" if x[1] else "y", "crossings": crossings, "x": x, "y": y}


def octagon(way, size, margin=4, bits=BITS):
    """Its sides are at x = ±b and y = ±b, from -a to a. Its boxes go up each column in turn."""
    a, b = (length << bits - BITS for length in size)
    corners = [(b, -a), (b, a), (a, b), (-a, b), (-b, a), (-b, -a), (-a, -b), (a, -b)]
    cells = [(2, 1), (2, 2), (1, 2), (0, 2), (0, 1), (0, 0), (1, 0), (2, 0)]
    lines = [-b - margin, -a, a, b + margin]
    leaves = {(1, 1): {"label": "inside"}}
    for (i, j), first, last in zip(cells, corners, corners[1:] + corners[:1]):
        leaves[i, j] = on_leaf(lines[i : i + 2] + lines[j : j + 2], first, last)
    left, middle, right = (
        [["y", -a], leaves[i, 0], ["y", a], leaves[i, 1], leaves[i, 2]] for i in range(3)
    )
    tree = [["x", -a], *left, ["x", a], *middle, *right]
    cover = {"bits": bits, "root": [lines[0], lines[3]] * 2, "tree": tree}
    return {"way": way, "point": [b, a], "cover": cover}


def leaves(barrier):
    return [node for node in barrier["cover"]["tree"] if isinstance(node, dict)]


def _critical_tree(components, guard, box):
    for direction, component in components.items():
        if component.one_sign(box) and guard.one_sign(box):
            return [{"label": "regular", "direction": direction}]
    x0, x1, y0, y1 = box
    if max(x1 - x0, y1 - y0) <= 2:
        return [{"label": "critical"}]
    if x1 - x0 >= y1 - y0:
        split = ["x", (x0 + x1) // 2]
        parts = box._replace(x1=split[1]), box._replace(x0=split[1])
    else:
        split = ["y", (y0 + y1) // 2]
        parts = box._replace(y1=split[1]), box._replace(y0=split[1])
    return [split, *(node for part in parts for node in _critical_tree(components, guard, part))]


def critical_cover(field, reach=127, denominator=RING.one):
    components = {(a, b): on_grid(field[0] * a + field[1] * b, BITS) for a, b in DIRECTIONS}
    root = Box(-reach, reach, -reach, reach)
    tree = _critical_tree(components, on_grid(denominator, BITS), root)
    return {"bits": BITS, "root": list(root), "tree": tree}


def polynomial(p):
    denominator = lcm(*(c.denominator for c in p.values()))
    return {"denominator": denominator, "terms": [[*m, int(c * denominator)] for m, c in p.items()]}


def claim(*cycles):
    listed = [dict(zip(("inner", "outer", "stability"), cycle)) for cycle in cycles]
    return {"limit_cycles": len(cycles), "cycles": listed}


def document(field, barriers, *cycles):
    return {
        "format": "abelcert",
        "version": 2,
        "rule": "barriers",
        "field": [polynomial(p) for p in field],
        "barriers": barriers,
        "critical_cover": critical_cover(field),
        "claim": claim(*cycles),
    }


def divided(top, denominator, field=None):
    """The same barriers and claim for the field over a denominator, with a true critical cover."""
    cover = critical_cover(field or circling(), denominator=denominator)
    return {**top, "version": 3, "denominator": polynomial(denominator), "critical_cover": cover}


def one_cycle(field=None, margin=4):
    barriers = [octagon("out", INNER, margin), octagon("in", OUTER)]
    return document(field or circling(), barriers, (0, 1, "attracting"))
