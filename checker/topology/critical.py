"""Lemmas 7 and 8: every singular point is in a `critical` leaf, and no oval touches one."""

from bisect import bisect_right
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from operator import or_
from typing import Any

from ..arithmetic.bernstein import Box, on_grid
from ..arithmetic.exact import Polynomial
from ..errors import at, require
from .boxes import Cover, CriticalLeaf, CurveLeaf
from .tiling import rescaled, tiling

BATCH = 2048  # `critical` boxes that are compared at once; the memory goes as its square


def regular(
    cover: Cover[CriticalLeaf],
    x: Polynomial,
    y: Polynomial,
    factors: Sequence[Polynomial] = (),
    poles: str = "a pole of H, or a zero or pole of mu",
    on_grid: Callable[[Polynomial, int], Any] = on_grid,
) -> list[Box]:
    """Return the boxes labelled `critical`. On the others, neither (x, y) nor a factor is 0."""
    guards = [on_grid(factor, cover.bits) for factor in factors]
    critical = []
    for number, (box, (direction,)) in enumerate(tiling(cover)):
        if direction is None:
            critical.append(box)
            continue
        with at(f"box {number}"):
            component = on_grid(x * direction[0] + y * direction[1], cover.bits)
            require(component.sign(box) != 0, "regular", "it may hold a critical point")
            nonzero = all(guard.sign(box) for guard in guards)
            require(nonzero, "regular", f"it may hold {poles}")
    return critical


def meetings(boxes: list[Box], probes: list[Box]) -> Iterator[int]:
    """For each box, the set of the probes that it touches: bit k stands for probe k."""
    # Two boxes touch if each one's low sides are at or before the other's high sides.
    tables = []
    for column in zip(*((p.x0, -p.x1, p.y0, -p.y1) for p in probes)):
        order = sorted(range(len(probes)), key=column.__getitem__)
        tables.append((sorted(column), list(accumulate((1 << k for k in order), or_, initial=0))))
    for box in boxes:
        limits = zip(tables, (box.x1, -box.x0, box.y1, -box.y0), strict=True)
        a, b, c, d = (first[bisect_right(keys, limit)] for (keys, first), limit in limits)
        yield a & b & c & d


def signature(
    cover: Cover[CurveLeaf],
    leaves: Sequence[CurveLeaf],
    region: Box,
    critical: list[Box],
    bits: int,
) -> frozenset[int]:
    """Which `critical` boxes are inside a curve; `region` is the critical cover's root."""
    outer, root = rescaled(region, cover.bits), rescaled(cover.root, bits)
    held = outer.x0 <= root.x0 and root.x1 <= outer.x1
    held = held and outer.y0 <= root.y0 and root.y1 <= outer.y1
    require(held, "signature", "the critical cover misses part of the curve's root")
    boxes = [rescaled(box, bits) for box, _ in tiling(cover)]
    inside: list[int] = []
    for start in range(0, len(critical), BATCH):
        probes = [rescaled(box, cover.bits) for box in critical[start : start + BATCH]]
        found = 0
        for number, (leaf, touching) in enumerate(zip(leaves, meetings(boxes, probes))):
            clear = not (leaf.arc and touching)
            require(clear, "signature", f"a critical leaf touches box {number}")
            if leaf.label == "inside":
                found |= touching
        inside += [start + k for k in range(len(probes)) if found >> k & 1]
    return frozenset(inside)
