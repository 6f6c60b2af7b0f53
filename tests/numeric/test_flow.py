from fractions import Fraction
from math import exp, gamma, inf, pi

import numpy as np
import pytest

from prover.exact.field import Field
from prover.exact.plane import CTX
from prover.flow import taylor
from prover.flow.orbit import Flow, rotation

x, y = CTX.gens()


@pytest.mark.parametrize("radius", [1e-144, 1e-60, 1, 1e60])
@pytest.mark.parametrize("speed", [1, 10**40])
def test_a_circle_closes_after_its_period(radius, speed):
    orbit = Flow.of(Field(-y * speed, x * speed)).orbit((radius, 0))
    assert orbit.returned and abs(orbit.offset) < 1e-14 * radius
    assert orbit.track.durations.sum() * speed == pytest.approx(2 * pi, rel=1e-14)
    assert np.hypot(*orbit.points().T) == pytest.approx(radius, rel=1e-14)
    inside = [orbit.encloses((k * radius, 0)) for k in (-1.00001, -0.99999, 0, 0.99999, 1.00001)]
    assert inside == [False, True, True, True, False]


@pytest.mark.parametrize("n", [4, 20, 22, 24, 40])
@pytest.mark.parametrize("start", [(1, 0), (0, 1), (1, 1e-9)])
def test_a_sparse_series_does_not_hide_its_later_terms(n, start):
    orbit = Flow.of(Field(-n * y ** (n - 1), 2 * x)).orbit(start)
    u, v = orbit.points().T
    assert orbit.returned and u**2 + v**n == pytest.approx(1, abs=1e-12)
    area = 4 * gamma(1.5) * gamma(1 + 1 / n) / gamma(1.5 + 1 / n)
    assert orbit.track.durations.sum() == pytest.approx(area * (0.5 + 1 / n), rel=1e-12)


@pytest.mark.parametrize("n", [21, 39])
def test_a_coordinate_whose_whole_series_vanishes_still_moves(n):
    orbit = Flow.of(Field(x**0, x**n)).orbit((0, 0), within=(-1, 1, -inf, inf))
    u, v = orbit.points()[-1]
    assert orbit.ending == taylor.ESCAPED and v == pytest.approx(u ** (n + 1) / (n + 1), rel=1e-12)


def test_the_return_map_of_a_rotated_centre():
    flow = Flow.of(Field(-y, x))
    for direction in (1, -1):
        orbit = flow.rotated(rotation(np.tan(0.1), time=direction)).orbit((1, 0), (1, 0), (-1, inf))
        assert 1 + orbit.offset == pytest.approx(exp(-direction * 2 * pi * np.tan(0.1)), rel=1e-13)


def test_van_der_pols_cycle():
    flow, start = Flow.of(Field(y, (1 - x**2) * y - x)), 1.0
    for _ in range(8):
        start += flow.orbit((start, 0), (1, 0), (-start, inf)).offset
    assert start == pytest.approx(2.00861986087484, rel=1e-13)


def test_a_small_orbit_far_from_zero_keeps_its_digits():
    far = Fraction(10**12), Fraction(0)
    orbit = Flow.of(Field(-y, x - 10**12 + (x - 10**12) ** 3), far).orbit((1e-9, 0))
    assert orbit.returned and abs(orbit.offset) < 1e-23


@pytest.mark.parametrize(
    ("field", "ending"),
    [
        ((x, -y), taylor.ESCAPED),
        ((x**3, y), taylor.ESCAPED),
        ((x**0, x * 0), taylor.ESCAPED),
        ((-x, -2 * y), taylor.STALLED),
        ((2 - x, 3 - y), taylor.STALLED),
        ((1 - x, 1 - y), taylor.STALLED),
        ((-y + x / 1000, x), taylor.UNFINISHED),
    ],
)
def test_orbits_that_do_not_close(field, ending):
    orbit = Flow.of(Field(*field)).orbit((1, 1), within=(-1e6, 1e6, -1e6, 1e6), steps=300)
    assert orbit.ending == ending
