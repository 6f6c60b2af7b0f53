"""The extremes of a graph, against exact values."""

from fractions import Fraction
from math import comb
from random import Random
from types import SimpleNamespace

import pytest

from checker.concrete.periods.extent import Span, extremes, span


def value(c, tau):
    last, before = 0, 0
    for term in c[:0:-1]:
        last, before = term + 2 * tau * last - before, last
    return c[0] + tau * last - before


def spanned(*graphs, bits=0):
    """Each is a series with its halving, and stands for y."""
    barrier = SimpleNamespace(
        graphs=[((0,), tuple(c)) for c, _ in graphs], cover=SimpleNamespace(bits=bits)
    )
    return span(barrier, [((), tree) for _, tree in graphs], 1)


def random_tree(random, lo, hi, depth):
    """And the ends of its leaves."""
    if not depth or random.random() < 0.2:
        return [0], {lo, hi}
    middle = (lo + hi) / 2
    (a, left), (b, right) = (
        random_tree(random, *p, depth - 1) for p in ((lo, middle), (middle, hi))
    )
    return [1, *a, *b], left | right


@pytest.mark.parametrize("seed", range(30))
def test_a_span_holds_the_values_and_is_as_sharp_as_its_leaves(seed):
    random = Random(seed)
    size = random.choice([5, 10**9])
    c = [random.randint(-size, size) for _ in range(random.randint(1, 9))]
    tree, ends = random_tree(random, Fraction(-1), Fraction(1), 4)
    (low, high), (below, above) = spanned((c, tree))
    assert all(low <= value(c, Fraction(k, 32)) <= high for k in range(-32, 33))
    values = [value(c, tau) for tau in ends]
    assert 0 <= below - min(values) <= len(tree) and 0 <= max(values) - above <= len(tree)


def test_the_pieces_are_those_of_the_format_page():
    assert spanned(([10, -3, 2], []), ([11], []), bits=1) == ((2.5, 7.5), (4.5, 7.5))
    # T_4 has the Bernstein coefficients 1, -7, 35/3, -7, 1.
    assert spanned(([0, 0, 0, 0, 1], [0])) == ((-7, 12), (2, 1))
    b = [1, -7, 11, -7, 1]
    half = [sum(comb(j, i) * b[i] for i in range(j + 1)) // 2**j for j in range(5)]
    assert half == [1, -3, -1, 0, 0]
    assert spanned(([0, 0, 0, 0, 1], [1, 0, 0])) == ((-3, 4), (3, 1))


def test_a_cycle_goes_past_the_inner_barrier_and_stays_within_the_outer():
    assert extremes(Span((3, 6), (4, 5)), Span((1, 8), (2, 7))) == ((1, 4), (5, 8))
