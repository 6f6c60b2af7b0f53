from fractions import Fraction as F

import pytest

from prover.exact.secant import Bracket, Reading, zero


def solved(f, width, lo=F(0), hi=F(3)):
    """The zero of f, whose values are as bad as they may be, and the errors that were allowed."""
    errors = []

    def function(t, error):
        errors.append(error)
        return F(0) if abs(f(t)) <= error else f(t) + error / 2 * (-1) ** len(errors)

    return zero(function, Reading(lo, f(lo)), Reading(hi, f(hi)), lambda _: width)[0], errors


def test_many_digits_take_few_values_that_need_them_all():
    width = F(1, 10**200)
    t, errors = solved(lambda t: t * t - 2, width)
    assert (t - width) ** 2 < 2 < (t + width) ** 2
    assert sum(error < width for error in errors) <= 3


@pytest.mark.parametrize("f", [lambda t: (t - 1) ** 5, lambda t: F(1 if t > 1 else -1)])
def test_flat_zeros_and_jumps_are_found_too(f):
    assert abs(solved(f, F(1, 10**9))[0] - 1) <= F(1, 10**9)


def test_a_point_without_a_value_is_beyond_the_zero():
    bracket = Bracket(Reading(F(0), F(1)), F(-8))
    bracket.record(bracket.propose(), None)
    bracket.record(bracket.propose(), F(1, 3))
    assert (bracket.near, bracket.far, bracket.propose()) == (-2, -4, -3)
