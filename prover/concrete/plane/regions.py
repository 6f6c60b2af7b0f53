"""The regions that are tried: the one that was asked for, and then large rectangles within it."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil, floor, log10

from checker.concrete.plane.statement import Region

from ...exact.plane import Enclosure, Point

WIDER = 10  # times the size of all that was found, on each side of its middle
FLAT = 10**9  # a range this far below the other one is taken to be a single value


def holds(region: Region, point: Point) -> bool:
    return region.holds([(z, z) for z in point])


def touches(region: Region, point: Point) -> bool:
    """Whether the closed region holds it."""
    return nearest(region, point) == point


def nearest(region: Region, point: Point) -> Point:
    x, y = (
        lo if lo is not None and z < lo else hi if hi is not None and hi < z else z
        for (lo, hi), z in zip(region, point)
    )
    return x, y


def spans(points: Sequence[Point]) -> list[Enclosure]:
    """The ranges of x and of y on the points, each with some width."""
    found = [(min(values), max(values)) for values in zip(*points)]
    size = max(hi - lo for lo, hi in found)
    spare = [(size or max(abs(lo), Fraction(1))) / 2 * (hi - lo <= size / FLAT) for lo, hi in found]
    return [(lo - more, hi + more) for (lo, hi), more in zip(found, spare)]


def _rectangle(asked: Region, found: Sequence[Enclosure], sizes: Sequence[Fraction]) -> Region:
    """With round ends, where the region that was asked for has none."""
    sides = []
    for (lo, hi), (a, b), size in zip(asked, found, sizes):
        step, middle = Fraction(10) ** floor(log10(2 * size)), (a + b) / 2
        lo = floor((middle - WIDER * size) / step) * step if lo is None else lo
        hi = ceil((middle + WIDER * size) / step) * step if hi is None else hi
        sides.append((lo, hi))
    return Region(*sides)


def candidates(asked: Region, found: Sequence[Enclosure], polynomial: bool) -> list[Region]:
    """Only a polynomial field can be followed to infinity, or is likely to have one scale."""
    sizes = [hi - lo for lo, hi in found]
    larger = [asked, _rectangle(asked, found, [max(sizes)] * 2)] * polynomial
    return [*dict.fromkeys([*larger, _rectangle(asked, found, sizes)])]
