"""The follower's integrals lie within their own error estimates of the reference values."""

from fractions import Fraction

import numpy as np
import pytest

from prover import Problem, load
from prover.small_eps.explore.families import annuli_of
from prover.small_eps.explore.sampling import Sampler
from prover.small_eps.numeric.chart import Chart
from tests.support import CASES, reference


@pytest.mark.parametrize("name", sorted(path.stem for path in CASES.glob("*.toml")))
def test_estimates_hold_the_reference_values(name):
    problem = load(CASES / f"{name}.toml")
    system = problem.system()
    expected = {
        (o["family"], Fraction(o["level"])): o["integral"] for o in reference(name)["ovals"]
    }
    for family, annulus in zip(problem.families, annuli_of(system, problem.families).annuli):
        sampler = Sampler(system, annulus, [(system.f, system.g)])
        for level, sample in zip(family.levels, sampler.followed(family.levels), strict=True):
            mean = float(Fraction(expected[family.name, level]) / sampler.scales[0]) / sample.area
            assert abs(sample.means[0] - mean) <= sample.errors[0] < 1e-4 * abs(mean)
            assert sample.sign == np.sign(mean)


def test_estimates_hold_close_to_a_separatrix_and_refuse_closer():
    system = (problem := load("figure_eight")).system()
    left = annuli_of(system, problem.families).annuli[0]
    sampler = Sampler(system, left, [(system.f, system.g)])
    levels = [Fraction(-1, 10**k) for k in (3, 8, 13, 30)]
    *samples, closest = sampler.followed(levels)
    for level, sample in zip(levels, samples):
        exact = sampler.covered(level)
        error = abs(sample.means[0] * sample.area - exact.means[0] * exact.area)
        assert error <= sample.errors[0] * sample.area < 1e-11
    assert closest is None


def test_a_square_that_vanishes_on_the_ray_beside_a_logarithm():
    system = Problem(system="x'' + x/(1 + x^2) = eps (1 - x^2) x'").system()
    [trace] = Chart(system, (Fraction(0), Fraction(0))).curves(Fraction(1))
    assert trace.drift < 1e-12
