"""What a problem's first-order proof says about where to look at a given ε."""

from contextlib import suppress
from fractions import Fraction

from ..exact.plane import Point
from ..numeric.chart import Chart
from ..problem.model import Problem


def level_points(problem: Problem) -> list[Point]:
    """A point of each oval that the problem lists: for small ε these part its cycles."""
    points = []
    for family in problem.families:
        x, y = family.around[0]
        with suppress(OverflowError):
            chart = Chart(problem.system(), (x, y))
            for level in family.levels:
                for orbit, *_ in chart.curves(level):
                    if orbit.returned and orbit.encloses((0, 0)):
                        points.append((x + Fraction(orbit.track.steps[0, 0, 0]), y))
                        break
    return points
