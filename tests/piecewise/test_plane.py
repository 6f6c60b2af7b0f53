"""No other closed orbit, for a continuous field."""

from functools import partial

import pytest

from checker import Rejected, check, reports
from checker.arithmetic.bernstein import Box
from checker.concrete.net import Net
from checker.concrete.plane import links, rules
from tests.fields.steps import field_of, u0, with_steps, x, y
from tests.forgeries.builder import pack
from tests.piecewise.proofs import proved
from tests.piecewise.test_prove import RELAY
from tests.plane.test_rules import with_function


def kinked(rate):
    """x' = y and y' = `rate`, where u0 is |x - 1|. It claims that all its zeros are saddles."""
    return with_steps(with_function(), (y, rate), ("abs", x - 1))


def test_a_continuous_field_gets_a_region():
    theorem = proved("saturation", exact=True, tolerance="1e-2")[1]
    assert theorem.limit_cycles == 1 and theorem.region.holds([(-20, 20), (-20, 20)])
    assert "crosses every switch that it meets" in reports.as_text(theorem)


def test_a_field_that_jumps_is_told_why_it_gets_none():
    proof, theorem = proved(RELAY, exact=True, tolerance="1e-3")
    assert not hasattr(theorem, "region") and "need unique solutions" in proof.notes[-1]


def test_a_saddle_may_lie_on_a_switch_if_it_is_one_for_each_branch():
    assert check(pack(kinked(2 * (x - 1) + u0))).closed_orbits == 0
    for sign in 1, -1:  # each branch in turn has a centre
        with pytest.raises(Rejected, match="no saddle"):
            check(pack(kinked(x - 1 + 2 * sign * u0)))


@pytest.mark.parametrize("sign", [1, -1])
def test_the_divergence_has_its_sign_for_each_branch(sign):
    field = field_of(with_steps(with_function(), (y + x + 2 * sign * u0, -x), ("abs", x - 1)))
    test = partial(rules.no_closed_orbit, field, bits=0, function=None)
    test(Box(2, 3, 0, 1))
    with pytest.raises(Rejected, match="dulac"):
        test(Box(0, 3, 0, 1))


@pytest.mark.parametrize(("slope", "rate"), [(1, 1), (8, 0), (-8, 0)])
def test_a_collar_contracts_for_each_branch(slope, rate):
    """The patch is the square |x|, |y| ≤ 1/16, along which x' = 1."""
    field = field_of(with_steps(with_function(), (1, -y + slope * u0 / 4), ("abs", y)))
    patch = Net(((-1, -1), (1, 1)), ((-1, 1), (-1, 1)), 4)
    assert links.contraction(field, patch) == (1, rate)
