"""A count says which family it is about, and calls two families different only if they are."""

from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest

from checker import Count, OvalResult, check
from checker.reports import as_json, as_text
from checker.small_eps.counts.distinct import CheckedFamily, distinct
from checker.small_eps.ovals.oval import CheckedOval
from prover import Problem, enclose, prove
from prover.present.kinds import present
from tests.support import CASES


@cache
def theorem(name):
    return check(CASES / "faults" / f"{name}.msgpack")


def test_two_families_with_one_level_and_one_rectangle_are_told_apart():
    """H = s(s - 3)² with s = x² + y², so the level has an oval on each side of s = 1 and s = 3."""
    first, second = (theorem(name).counts[0].oval for name in ("one_zero", "no_zero"))
    assert (first.level, first.bounds) == (second.level, second.bounds)
    sides = set()
    for name in "one_zero", "no_zero":
        [count] = as_json(theorem(name))["counts"]
        ends = [[Fraction(z) for z in end] for end in count["oval"]["crosses"]]
        squares = [u * u + v * v for u, v in ends]
        below, above = sorted(s * (s - 3) ** 2 for s in squares)
        assert below < first.level < above
        [side] = {(s > 1) + (s > 3) for s in squares}
        sides.add(side)
        statement = as_text(theorem(name)).partition("Theorem.")[2]
        for text in statement, theorem(name)._repr_latex_(), present(theorem(name)).as_latex():
            assert all(f"{float(z):.12g}" in text for end in ends for z in end)
    assert len(sides) == 2


def test_one_annulus_listed_nine_times_is_not_nine_families():
    nine = theorem("nine_families")
    assert not nine.distinct and as_json(nine)["distinct"] is False
    for text in as_text(nine), present(nine).as_latex():
        assert "9 families" not in text and "one may be listed twice" in " ".join(text.split())
    assert "on 9 families" in as_text(replace(nine, distinct=True))


def entry(level, boxes, outward=1, ends=("open", "open"), reach=(-9, 9)):
    oval = OvalResult("", level, (), None, {}, {})
    count = Count("", reach, ends, 0, 0, (0,), oval)
    return CheckedFamily(count, CheckedOval(oval, frozenset(boxes), outward, 1))


@pytest.mark.parametrize(
    ("entries", "shown"),
    [
        ([entry(1, [0]), entry(1, [1])], True),
        ([entry(1, [0]), entry(2, [0, 1])], False),
        ([entry(2, [0]), entry(1, [0, 1])], True),
        ([entry(2, [0], -1), entry(1, [0, 1], -1)], False),
        ([entry(1, [0]), entry(2, [0, 1], -1)], True),
        ([entry(1, [0], 1, ("open", "singular"), (0, 2)), entry(2, [0, 1])], True),
        ([entry(1, [0], 1, ("open", "singular"), (0, 3)), entry(2, [0, 1])], False),
        ([entry(1, [0], 1, ("centre", "open"), (0, 1.5)), entry(2, [0, 1])], False),
        ([entry(1, [0]), entry(3, [0, 1], 1, ("singular", "infinity"), (2, None))], True),
        ([entry(1, [0]), entry(1, [1]), entry(2, [0, 1, 2])], True),
        ([entry(1, [0]), entry(1, [3]), entry(2, [0, 1])], False),
        ([entry(1, [0]), entry(1, [1]), entry(2, [0, 1]), entry(3, [0, 1, 2])], False),
    ],
)
def test_what_shows_that_families_differ(entries, shown):
    assert distinct(entries, []) == distinct(entries[::-1], []) == shown


def test_a_mirror_that_negates_the_integrand_negates_the_integral():
    problem = Problem("y^2/2 + x^4/4 - x^2/2", g="(x^3 - x/2) y", integrating_factor=-3)
    wells = check(prove(problem, exact=True)).counts
    assert sorted(count.oval.sign for count in wells) == [-1, 1]
    for count in wells:
        lo, hi = enclose(problem, count.family, count.oval.level).integral
        assert count.oval.integral[0] <= hi and lo <= count.oval.integral[1]
