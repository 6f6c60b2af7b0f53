"""Random systems of two linear zones, against the closed form of their return maps.

Where x < 0, x' = 2gx - y and y' = (g² + 1)x - a. Where x > 0, g and a differ, and x' has b added.
"""

from fractions import Fraction as Q
from functools import cache
from itertools import pairwise
from random import Random

import numpy as np
import pytest
from scipy.optimize import brentq

from tests.piecewise.proofs import proved

TIMES = np.linspace(1e-9, 2 * np.pi, 200)


def half_lap(g, a, b, y):
    """From (0, y) back to x = 0: the time and the new y, or nan."""
    rest = a / (g * g + 1)
    u, v = -rest, y - 2 * g * rest - b

    def x(t):
        return rest + np.exp(g * t) * (u * np.cos(t) + (g * u - v) * np.sin(t))

    if not len(back := np.flatnonzero(x(TIMES) * (b - y) < 0)) or not back[0]:
        return np.nan, np.nan
    t = brentq(x, *TIMES[back[0] - 1 : back[0] + 1], xtol=1e-15)
    return t, y - v + np.exp(g * t) * (v * np.cos(t) + ((g * g + 1) * u - g * v) * np.sin(t))


def lap(left, right, y):
    """Of an orbit that crosses x = 0 both times: the time and the displacement, or nan."""
    first, low = half_lap(*left, y)
    second, high = half_lap(*right, low) if low < min(0, right[2]) else (np.nan, np.nan)
    return first + second, high - y


def crossing_cycles(zones, samples):
    """The period and the exponent of each, from the inside outward."""
    left, right = np.array(zones, float)

    def gain(y):
        return lap(left, right, y)[1]

    starts = max(0, right[2]) + np.geomspace(1e-4, 1e4, samples)
    changes = (
        ends for ends, (p, q) in zip(pairwise(starts), pairwise(map(gain, starts))) if p * q < 0
    )
    return [
        (lap(left, right, y)[0], np.log1p((gain(y + 1e-6) - gain(y - 1e-6)) / 2e-6))
        for y in (brentq(gain, *ends, xtol=1e-14) for ends in changes)
    ]


@cache
def drawn(seed):
    """The first system that has a crossing cycle."""
    random = Random(seed)
    while True:
        g, h, a, c, b = (Q(random.randint(-n, n), 20) for n in (6, 6, 20, 20, 10))
        if crossing_cycles(zones := [(g, a, 0), (h, c, b)], 40):
            x = f"x' = Piecewise((2({h})x - y + ({b}), x > 0), (2({g})x - y, True))"
            y = f"y' = Piecewise((({h * h + 1})x - ({c}), x > 0), (({g * g + 1})x - ({a}), True))"
            return f"{x}\n{y}", crossing_cycles(zones, 2000)


@pytest.mark.parametrize("seed", range(1, 7))
def test_the_limit_cycles_are_the_fixed_points_of_the_return_map(seed):
    system, known = drawn(seed)
    proof, theorem = proved(system)
    assert [c.stability == "repelling" for c in theorem.cycles] == [e > 0 for _, e in known]
    assert [c.period for c in proof.cycles] == pytest.approx([t for t, _ in known], rel=1e-6)


@pytest.mark.parametrize("seed", [1, 2])
def test_the_enclosures_hold_the_period_and_the_exponent(seed):
    system, known = drawn(seed)
    theorem = proved(system, exact=True, tolerance="1e-4")[1]
    for cycle, values in zip(theorem.cycles, known, strict=True):
        for (lo, hi), value in zip((cycle.period, cycle.exponent), values):
            assert lo - 1e-8 < value < hi + 1e-8
