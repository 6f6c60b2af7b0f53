"""A false certificate of periods for each side condition, with the rule that refuses it."""

from fractions import Fraction
from functools import partial

from checker.arithmetic.ring import X, Y
from tests.barrier.octagons import circling, divided, polynomial
from tests.period.circles import EXPONENT, GROWTH, PERIOD, around, changed, one_ring, turning, wire

POLE = (X - 4) ** 2 + Y**2  # 0 at one point of the cycle
SPLIT = Fraction(1, 1000)


def stating(**entries):
    return changed(one_ring(), **entries)


def three_cycles(exponent):
    """At the radii 4 and about 4 ± 0.002. The first and the last attract."""
    field = turning(GROWTH * (GROWTH**2 - SPLIT**2) * Fraction(1, 200), 1)
    top = one_ring(field, gap=0.003, spin=1)
    return changed(top, reach=wire([0.2, 0.2]), exponent=wire(exponent), period=wire([1, 99]))


def hidden_pole():
    top = one_ring()
    top["proof"] |= {"version": 3, "denominator": polynomial(POLE)}
    return top


def admitted_pole():
    top = one_ring()
    return top | {"proof": divided(top["proof"], POLE)}


def undivided_period():
    """That of (X, Y), where the field is half of it."""
    top = one_ring()
    return top | {"proof": divided(top["proof"], X * 0 + 2)}


def forward_exponent():
    """That of (X, Y), where the field is minus it."""
    top = one_ring(attracts=False)
    return top | {"proof": divided(top["proof"], X * 0 - 1)}


def wrong_extreme(k, shift):
    top = one_ring()
    top["rings"][0]["extent"][k] = around((-4, 4)[k % 2] + shift, 0.001)
    return top


def unhalved():
    top = one_ring()
    top["rings"][0]["halvings"][0] = [[[], []]] * 8
    return top


def wrong_way():
    top = one_ring()
    top["proof"]["field"] = [polynomial(p) for p in circling(time=-1)]
    return top


FORGERIES = {
    "period too long": (partial(stating, period=around(PERIOD + 0.011, 0.01)), "period"),
    "period too short": (partial(stating, period=around(PERIOD - 0.011, 0.01)), "period"),
    "period reversed": (partial(stating, period=around(PERIOD, -1)), "period"),
    "period negative": (partial(stating, period=around(-PERIOD, 1)), "period"),
    "period without the denominator": (undivided_period, "period"),
    "exponent too high": (partial(stating, exponent=around(EXPONENT + 0.011, 0.01)), "exponent"),
    "exponent too low": (partial(stating, exponent=around(EXPONENT - 0.011, 0.01)), "exponent"),
    "exponent of the other sign": (partial(stating, exponent=around(-EXPONENT, 1)), "exponent"),
    "exponent without the denominator": (forward_exponent, "exponent"),
    "exponent up to 0": (partial(stating, exponent=wire([-30, 0])), "hyperbolic"),
    "exponent down to 0": (
        lambda: changed(forward_exponent(), exponent=wire([0, 30])),
        "hyperbolic",
    ),
    "three cycles, called attracting": (partial(three_cycles, [-99, -1e-12]), "exponent"),
    "three cycles, truly enclosed": (partial(three_cycles, [-99, 99]), "hyperbolic"),
    "a pole in the ring, hidden": (hidden_pole, "regular"),
    "a pole in the ring, admitted": (admitted_pole, "signature"),
    "barriers crossed the other way": (wrong_way, "flux"),
    "reach too short": (partial(stating, reach=wire([3.5e-4, 3.5e-4])), "reach"),
    "reach up to the equilibrium": (partial(stating, reach=wire([4, 4])), "speed"),
    "no paces": (partial(stating, paces=[0] * 8), "direction"),
    "inner barrier not halved": (unhalved, "extent"),
    **{
        f"extreme {k} moved by {shift}": (partial(wrong_extreme, k, shift), "extent")
        for k in range(4)
        for shift in (-0.0011, 0.0011)
    },
}
