"""Lemma P5 of docs/soundness-periods.md: how far a barrier goes in x and in y."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from math import comb
from operator import add
from typing import NamedTuple

from ...arithmetic.chebyshev import Model, Series
from ...arithmetic.forms import from_chebyshev
from ...statement import Enclosure
from ...topology.boxes import Interval
from ..barriers.certificate import Barrier
from .certificate import Halving, Halvings

GridSpan = tuple[Interval, ...]  # the two intervals of a `Span`, in units of the grid


class Span(NamedTuple):
    """A coordinate stays `within` one interval, and comes at least as far as the ends of `past`."""

    within: Enclosure
    past: Enclosure


def _halves(b: list[int]) -> tuple[list[int], list[int]]:
    """By de Casteljau's scheme, rounded down."""
    left, right = [], []
    for k in range(len(b)):
        left.append(b[0] >> k)
        right.append(b[-1] >> k)
        b = list(map(add, b, b[1:]))
    return left, right[::-1]


def pieces(c: Sequence[int], tree: Halving) -> Iterator[GridSpan]:
    if not tree:
        swing, ends = Model(c).swing(), Series(c).ends()
        yield (c[0] - swing, c[0] + swing), (min(ends), max(ends))
        return
    pending, rounding = (
        [[t // comb(len(c) - 1, j) for j, t in enumerate(from_chebyshev(c))]],
        len(tree),
    )
    for node in tree:
        b = pending.pop()
        if node:
            pending += reversed(_halves(b))
        else:
            yield (min(b), max(b) + rounding), (min(b[0], b[-1]) + rounding, max(b[0], b[-1]))


def _joined(first: GridSpan, second: GridSpan) -> GridSpan:
    return tuple((min(a[0], b[0]), max(a[1], b[1])) for a, b in zip(first, second))


def span(barrier: Barrier, halvings: Halvings, axis: int) -> Span:
    graphs, unit = zip(barrier.graphs, halvings), Fraction(1, 1 << barrier.cover.bits)
    found = (piece for graph, trees in graphs for piece in pieces(graph[:2][axis], trees[axis]))
    return Span(*((unit * lo, unit * hi) for lo, hi in reduce(_joined, found)))


def extremes(inner: Span, outer: Span) -> tuple[Enclosure, Enclosure]:
    """The least and the greatest value of a coordinate, on a curve between two barriers."""
    return (outer.within[0], inner.past[0]), (inner.past[1], outer.within[1])
