"""Certificates for a range, built without the prover: round cycles between regular polygons."""

from copy import deepcopy
from fractions import Fraction
from math import cos, lcm, pi, sin

import msgpack
import sympy

x, y, a = sympy.symbols("x y a")
BITS, SIDES = 12, 24
R2 = x**2 + y**2


def powers(formula):
    poly = sympy.Poly(formula, x, y, a)
    common = lcm(*(int(c.q) for c in poly.coeffs()))
    terms = [(*monomial, int(c * common)) for monomial, c in poly.terms() if c]
    return [
        {"denominator": common, "terms": [[i, j, c] for i, j, k, c in terms if k == power]}
        for power in range(max((k + 1 for _, _, k, _ in terms), default=0))
    ]


def ring(inner, outer, stability="attracting", sides=SIDES, laps=1):
    """`inner` and `outer` are the Bernstein coefficients of the two radii."""

    def arc(radii, k):
        turns = [2 * pi * (j % sides) / sides for j in (k, k + 1)]
        nets = [[[round(r * f(t) * 2**BITS) for r in radii] for t in turns] for f in (cos, sin)]
        return dict(zip("xy", nets))

    def tangent(k):
        t = 2 * pi * (k + 0.5) / sides
        return [round(-100 * sin(t)), round(100 * cos(t))]

    patches = [
        {"inner": arc(inner, k), "outer": arc(outer, k), "direction": tangent(k)}
        for k in range(sides * laps)
    ]
    return {"stability": stability, "patches": patches}


def piece(start, end, *rings):
    ends = [list(Fraction(z).as_integer_ratio()) for z in (start, end)]
    degree = len(rings[0]["patches"][0]["inner"]["x"][0]) - 1
    return {"from": ends[0], "to": ends[1], "bits": BITS, "degree": degree, "rings": [*rings]}


def document(*pieces, growth=a - R2, spin=1, below=1):
    """For r' = r·growth and θ' = spin, both over `below`. By default the cycle has r² = a."""
    pieces = deepcopy(pieces) or [piece(1, 2, ring((0.7, 1.15), (1.3, 1.7)))]
    return {
        "format": "abelcert",
        "version": 3,
        "rule": "range",
        "range": {"name": "a", "from": pieces[0]["from"], "to": pieces[-1]["to"]},
        "field": [powers(x * growth - y * spin), powers(y * growth + x * spin)],
        "denominator": powers(below),
        "pieces": [*pieces],
        "claim": {"limit_cycles": len(pieces[0]["rings"])},
    }


def changed(top, *path, to):
    """A copy with another value at the end of a path, or what the function `to` makes of it."""
    top = node = deepcopy(top)
    for key in path[:-1]:
        node = node[key]
    node[path[-1]] = to(node[path[-1]]) if callable(to) else to
    return top


def packed(top):
    return msgpack.packb(top, default=lambda n: n.to_bytes(n.bit_length() // 8 + 1, signed=True))
