"""Lemma S6: what a graph that comes within reach of a switch adds to a period and an exponent."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ...arithmetic import functions
from ...arithmetic.bernstein import Box
from ...arithmetic.chebyshev import Series
from ...arithmetic.interval import between
from ...errors import require
from ..graph import Graph
from .field import Branch, parting

PRECISION = 64  # of an error, which is rounded up so that a sum of errors stays short


def at_switch(
    branches: Sequence[Any],
    graph: Graph,
    boxes: list[Box],
    reach: tuple[Fraction, Fraction],
    forms: list[Fraction],
    inner: bool,
) -> tuple[Fraction, list[Fraction]]:
    """The jump of the exponent along an `inner` graph, and errors for the period and the exponent.

    `forms` bound ω of each, summed over the branches. Lengths are in units of the reach.
    """
    require(len(branches) == 2, "switch", "two switches may be within reach of it")
    x0, x1, y0, y1 = zip(*boxes)
    box, bits, s = Box(min(x0), max(x1), min(y0), max(y1)), graph.bits, parting(*branches)

    def gradient(branch: Branch, formula: Any) -> list[tuple[Fraction, Fraction]]:
        slopes = (branch.derivative(formula, axis) * reach[axis] for axis in (0, 1))
        return [branch.on_grid(slope, bits).bounds(box) for slope in slopes]

    above, below = branches  # s > 0 is tried first
    least, most = zip(*gradient(above, above.formula(s)))
    require(max(least) > 0, "switch", "the switching curve need not be a graph near it")
    sides = Fraction(box.x1 - box.x0) / reach[0] + Fraction(box.y1 - box.y0) / reach[1]
    length = sides / (1 << bits) * sum(most) / max(least)

    steepness, speeds = Fraction(0), []
    for branch in branches:
        rate = branch.rate(branch.formula(s))
        speeds.append(branch.on_grid(rate, bits).bounds(box))
        require(speeds[-1][0] > 0, "switch", "the flow may be tangent to the switching curve")
        steepness += sum(size for _, size in gradient(branch, rate)) / speeds[-1][0]

    jump = spread = Fraction(0)
    if inner:
        length += 2 * sum(z.norm() / unit for z, unit in zip(graph.tangent(), reach))
        ends = zip(Series(graph.x).ends(), Series(graph.y).ends())
        first, last = (above.on_grid(above.formula(s), bits).sign(Box(x, x, y, y)) for x, y in ends)
        require(first * last != 0, "switch", "an end of it may be on the switching curve")
        (a, b), (c, d) = speeds
        lo, hi = functions.log(between(a / d, b / c, above.precision + PRECISION)).ends()
        jump, spread = (last - first) * (lo + hi) / 4, (hi - lo) / 2
    errors = length * forms[0], length * (forms[1] + steepness) + spread
    return jump, [between(error, error, PRECISION).ends()[1] for error in errors]
