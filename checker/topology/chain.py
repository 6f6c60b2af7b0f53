"""Lemmas 3 and 4: the arcs form one oval, and the labels say what is inside it."""

from collections import defaultdict
from collections.abc import Sequence

from ..arithmetic.bernstein import Box
from ..errors import at, require
from .boxes import CurveLeaf, enclosure


def chain(leaves: Sequence[tuple[Box, CurveLeaf]]) -> None:
    """The boxes with an arc form one cycle, in which neighbours share a crossing."""
    ends: dict[int, list[Box]] = {}
    owners: defaultdict[Box, list[int]] = defaultdict(list)
    for number, (box, leaf) in enumerate(leaves):
        if leaf.arc:
            ends[number] = [enclosure(box, crossing) for crossing in leaf.arc.crossings]
            for end in ends[number]:
                owners[end].append(number)
    require(bool(ends), "chain", "no box has an arc")
    for sharing in owners.values():
        require(len(sharing) == 2, "chain", f"it is open at a crossing of box {sharing[0]}")
    pending, reached = [min(ends)], set()
    while pending:
        number = pending.pop()
        if number not in reached:
            reached.add(number)
            pending += [neighbour for end in ends[number] for neighbour in owners[end]]
    require(len(reached) == len(ends), "chain", "it has more than one part")


def labels(leaves: Sequence[tuple[Box, CurveLeaf]]) -> list[bool]:
    """Return, for each leaf, whether its lower left corner is inside the oval.

    The root's is outside, and every other is a corner of an earlier leaf. Walking along a side
    changes between inside and outside exactly if the side holds a crossing.
    """
    first = leaves[0][0]
    inside = {(first.x0, first.y0): False}
    result = []
    for number, (box, leaf) in enumerate(leaves):
        corner = inside[box.x0, box.y0]
        crossed = [crossing.side for crossing in leaf.arc.crossings] if leaf.arc else []
        inside[box.x1, box.y0] = corner != ("bottom" in crossed)
        inside[box.x0, box.y1] = corner != ("left" in crossed)
        if not leaf.arc:
            truth = "inside" if corner else "outside"
            with at(f"box {number}"):
                require(leaf.label == truth, "labels", f"it is {truth}, not {leaf.label}")
        result.append(corner)
    return result
