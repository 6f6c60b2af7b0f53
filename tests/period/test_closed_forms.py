"""What the checker derives from poor hints must still hold the true period and exponent."""

from fractions import Fraction
from math import pi, sqrt
from random import Random

import numpy as np
import pytest

from checker.arithmetic.ring import RING, X, Y
from checker.concrete.periods.certificate import decode
from checker.concrete.periods.integrals import circulation, survey, thin
from checker.wire import unpack
from tests.barrier.octagons import divided, document
from tests.forgeries.builder import pack
from tests.period.circles import GROWTH, circle, ring, turning, wire, with_rings

ANGLES = np.linspace(0, 2 * pi, 256, endpoint=False)


def round_the_cycle(polynomial):
    x, y = 4 * np.cos(ANGLES), 4 * np.sin(ANGLES)
    return sum(float(c) * x**i * y**j for (i, j), c in polynomial.items())


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize("D", [RING(-1), 5 + X, 1 - X**2 - Y**2, 2 + X * Y * Fraction(1, 5)])
@pytest.mark.parametrize("sloppiness", [0, 0.5])
def test_the_circulations_hold_the_true_ones(way, D, sloppiness):
    """The cycle is r = 4, at an uneven speed. There r' = r(1 - r²/16)/20 has the slope -1/10."""
    random, spin = Random(way + 1), way + (3 * X - 2 * Y) * Fraction(1, 100)
    field, gaps = turning(GROWTH * Fraction(1, 20), spin), (-1e-5, 3e-4)
    barriers = [circle(side, 4 + gap) for side, gap in zip(("out", "in"), gaps)]
    area = pi * ((4 + gaps[1]) ** 2 - (4 + gaps[0]) ** 2)
    hints = ring(barriers[0], spin=way)
    hints |= {
        "reach": wire([sqrt(area) / 3, sqrt(area)]),
        "gauge": wire([random.uniform(-sloppiness, sloppiness) for _ in "xy"]),
        "paces": [round(p * (1 + random.uniform(-sloppiness, sloppiness))) for p in hints["paces"]],
    }
    # Only the integrals are tested, and they do not read the barriers' ways.
    proof = divided(document(field, barriers, (0, 1, "attracting")), D, field)
    certificate = decode(unpack(pack(with_rings(proof, hints))))
    (stated,), (sides,) = certificate.rings, certificate.sides()
    system = certificate.proof.field
    inner, outer = (survey(system, stated, side, k == 0) for k, side in enumerate(sides))
    for a, b, g in zip(inner, outer, (D, RING(Fraction(-1, 10))), strict=True):
        lo, hi = circulation(a, b, thin(stated, Fraction(area)))
        assert lo < 2 * pi * np.mean(round_the_cycle(g) / round_the_cycle(spin)) < hi
