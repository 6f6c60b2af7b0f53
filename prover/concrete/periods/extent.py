"""Halve a barrier's graphs until its extremes are enclosed: Lemma P5 of soundness-periods.md."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import pairwise
from math import comb
from typing import NamedTuple

from flint import fmpz_poly

from ...exact.plane import Enclosure
from ..barriers.decide.barrier import Barrier

GRAIN = 1024  # units of the grid, below which rounding outweighs another halving


class Extremes(NamedTuple):
    """Of one coordinate on a barrier, with the halving of each graph that shows them."""

    least: Enclosure
    greatest: Enclosure
    halvings: list[list[int]]


def _bernstein(c: list[int]) -> list[int]:
    """Rounded down. With τ = (z - 1)/(z + 1), Clenshaw's recurrence runs on (z + 1)^n times it."""
    n, minus, plus = len(c) - 1, fmpz_poly([-1, 1]), fmpz_poly([1, 1])
    last, before, power = fmpz_poly(), fmpz_poly(), fmpz_poly([1])
    for k in range(n, -1, -1):
        last, before = c[k] * power + (2 if k else 1) * minus * last - plus * plus * before, last
        power *= plus
    return [int(last[j]) // comb(n, j) for j in range(n + 1)]


class _Part:
    """Of a graph, by its Bernstein coefficients."""

    def __init__(self, coefficients: list[int]) -> None:
        self.b = coefficients
        self.halves: tuple[_Part, ...] = ()

    def halve(self) -> tuple["_Part", ...]:
        rows = [self.b]
        while len(rows[-1]) > 1:
            rows.append([u + v for u, v in pairwise(rows[-1])])
        left, right = ([row[end] >> k for k, row in enumerate(rows)] for end in (0, -1))
        self.halves = _Part(left), _Part(right[::-1])
        return self.halves

    def preorder(self) -> Iterator["_Part"]:
        pending = [self]
        while pending:
            yield (part := pending.pop())
            pending += reversed(part.halves)


def extremes(barrier: Barrier, axis: int, width: Fraction) -> Extremes:
    """Each to within about `width`, if the grid is fine enough."""
    graphs = [graph[axis] for graph in barrier.graphs()]
    slack = max(int(width * 2**barrier.bits), GRAIN)
    ends = [sum(c[::2]) + side * sum(c[1::2]) for c in graphs for side in (-1, 1)]
    swings = [[c[0] + side * sum(map(abs, c[1:])) for side in (-1, 1)] for c in graphs]
    lo, hi = min(ends), max(ends)

    def protrudes(values: list[int]) -> bool:
        return min(values) < lo - slack or max(values) > hi + slack

    roots = {k: _Part(_bernstein(c)) for k, c in enumerate(graphs) if protrudes(swings[k])}
    level = list(roots.values())
    while level := [half for part in level if protrudes(part.b) for half in part.halve()]:
        lo, hi = min(lo, *(part.b[0] for part in level)), max(hi, *(part.b[0] for part in level))
    parts = [list(roots[k].preorder()) if k in roots else [] for k in range(len(graphs))]
    values = [z for k, swing in enumerate(swings) if k not in roots for z in swing]
    values += [z for each in parts for part in each if not part.halves for z in part.b]
    rounding, unit = max(map(len, parts)), Fraction(1, 1 << barrier.bits)
    return Extremes(
        (unit * min(values), unit * (lo + rounding)),
        (unit * (hi - rounding), unit * (max(values) + rounding)),
        [[int(bool(part.halves)) for part in each] for each in parts],
    )
