"""Certificates of periods made without the prover, for fields that cross circles one way."""

from fractions import Fraction
from math import atan2, isqrt, pi, remainder

import numpy as np
from numpy.polynomial.chebyshev import chebinterpolate

from checker.arithmetic.ring import X, Y
from tests.barrier.octagons import circling, document, leaves, octagon

BITS = 48
TICK = Fraction(1, 2**40)
PERIOD, EXPONENT = 4 * pi, -8 * pi  # of `circling`, whose cycle has the radius 4
GROWTH = 1 - (X**2 + Y**2) * Fraction(1, 16)


def turning(growth, spin):
    """r' = r · growth, θ' = spin."""
    return X * growth - Y * spin, Y * growth + X * spin


def wire(value):
    if isinstance(value, list | tuple):
        return [wire(each) for each in value]
    return list(Fraction(value).limit_denominator(2**50).as_integer_ratio())


def _turn(leaf):
    """The angles at which a graph starts and ends."""
    first, last = (
        atan2(*(sum(leaf[z][::2]) + tau * sum(leaf[z][1::2]) for z in "yx")) for tau in (-1, 1)
    )
    return first, first + remainder(last - first, 2 * pi)


def circle(way, radius):
    """The boxes of an octagon, with arcs for its sides."""
    r = round(radius * 2**BITS)
    a = 3 * r // 16 * 2
    barrier = octagon(way, (a, isqrt(r * r - a * a) & -2), r // 8)
    barrier["cover"]["bits"] = BITS  # `octagon` took the lengths as they are
    for leaf in graphs(barrier):
        first, last = _turn(leaf)
        for z, wave in (("x", np.cos), ("y", np.sin)):
            fit = chebinterpolate(
                lambda t, f=wave, a=first, b=last: f(a + (b - a) * (t + 1) / 2), 11
            )
            c = [round(r * term) for term in fit]
            leaf[z] = [leaf[z][0] - sum(c[2::2]), leaf[z][1] - sum(c[3::2]), *c[2:]]
    return barrier


def graphs(barrier):
    return [leaf for leaf in leaves(barrier) if leaf["label"] == "on"]


def around(value, radius):
    return wire([value - radius, value + radius])


def ring(inner, radius=4, spin=0.5, period=PERIOD, exponent=EXPONENT):
    """For barriers within 1e-8 of that radius."""
    turns = map(_turn, graphs(inner))
    tree = [0]
    for _ in range(4):
        tree = [1, *tree, *tree]
    return {
        "reach": wire([Fraction(1, 1000)] * 2),
        "gauge": wire([0, 0]),
        "tick": wire(TICK),
        "paces": [round((last - first) / 2 / spin / TICK) for first, last in turns],
        "halvings": [[[list(tree), list(tree)] for _ in range(8)] for _ in range(2)],
        "period": around(period, 0.01),
        "exponent": around(exponent, 0.01),
        "extent": [around(side * radius, 0.001) for side in (-1, 1, -1, 1)],
    }


def with_rings(proof, *rings):
    return {
        "format": "abelcert",
        "version": 3,
        "rule": "periods",
        "proof": proof,
        "rings": [*rings],
    }


def one_ring(field=None, gap=1e-8, attracts=True, **motion):
    ways = ("out", "in") if attracts else ("in", "out")
    barriers = [circle(way, 4 + side * gap) for way, side in zip(ways, (-1, 1))]
    cycle = 0, 1, "attracting" if attracts else "repelling"
    return with_rings(document(field or circling(), barriers, cycle), ring(barriers[0], **motion))


def changed(top, **entries):
    top["rings"][0] |= entries
    return top
