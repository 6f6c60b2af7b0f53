"""The critical cover, and from it each oval's signature."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from ..errors import CannotProve
from ..exact.bernstein import FINE, Box, Matrix, bits_of
from ..exact.mirror import Mirror
from ..problem.system import System
from .cell import halves, longer_axis, next_streak, place, positions
from .oval import Cover
from .regular import Regularity

IDENTITY = Mirror(1, 1)
NODE_LIMIT = 500_000
PROBE = 24, 300  # depth and boxes spent on clearing a box between ovals of different families
SEARCH = 160, 20_000  # and between ovals of one family


def _image(mirror: Mirror, box: Box) -> Box:
    u, v = (box[2:], box[:2]) if mirror.swap else (box[:2], box[2:])
    (x0, x1), (y0, y1) = sorted(mirror.sx * c for c in u), sorted(mirror.sy * c for c in v)
    return x0, x1, y0, y1


class Oval:
    """A finished cover on the fine grid, or its image in a mirror, for locating points."""

    def __init__(self, family: str, level: str, cover: Cover, mirror: Mirror = IDENTITY) -> None:
        self.family, self.level, self._tree = family, level, cover.tree
        self._shift = FINE - cover.bits
        self._inverse = Mirror(mirror.sy, mirror.sx, True) if mirror.swap else mirror
        x0, x1, y0, y1 = (c << self._shift for c in cover.root)
        self.root = _image(mirror, (x0, x1, y0, y1))
        self.arcs: list[Box] = []
        self._high: dict[int, int] = {}  # where a split's high part starts
        pending = [((x0, x1, y0, y1), -1)]
        for index, node in enumerate(cover.tree):
            box, parent = pending.pop()
            self._high[parent] = index
            if not isinstance(node, dict):
                low, high = halves(box, node[0] == "y", node[1] << self._shift)
                pending += [(high, index), (low, -1)]
            elif "crossings" in node:
                self.arcs.append(_image(mirror, box))

    def holds(self, box: Box) -> bool:
        """Whether a box that touches no arc is inside."""
        corner = box[0], box[0], box[2], box[2]
        if not _touch(corner, self.root):
            return False
        (x, _, y, _), index = _image(self._inverse, corner), 0
        while not isinstance(node := self._tree[index], dict):
            beyond = (y if node[0] == "y" else x) >= node[1] << self._shift
            index = self._high[index] if beyond else index + 1
        return bool(node["label"] == "inside")


class _Part(NamedTuple):
    box: Box
    streak: int
    depth: int
    arcs: list[Box]


def _touch(a: Box, b: Box) -> bool:
    return a[0] <= b[1] and b[0] <= a[1] and a[2] <= b[3] and b[2] <= a[3]


def _split(part: _Part, blocking: list[Matrix]) -> tuple[tuple[str, int], list[_Part]]:
    axis = longer_axis(blocking, part.streak)
    at = next(positions(part.box[2 * axis], part.box[2 * axis + 1]), None)
    if at is None:
        raise CannotProve(f"an oval is too close to a critical point near {place(part.box)}")
    streak = next_streak(part.streak, axis)
    return ("xy"[axis], at), [
        _Part(box, streak, part.depth + 1, [arc for arc in part.arcs if _touch(arc, box)])
        for box in reversed(halves(part.box, axis, at))
    ]


def _clear(regularity: Regularity, start: _Part, depth: int, count: int) -> list[Any] | Box:
    """A subtree of regular leaves, or a small box where none was found."""
    tree: list[Any] = []
    pending = [start]
    while pending:
        part = pending.pop()
        direction, blocking = regularity.examine(part.box)
        if direction:
            tree.append({"label": "regular", "direction": direction})
        elif part.depth > start.depth + depth or len(tree) > count:
            return part.box
        else:
            split, parts = _split(part, blocking)
            tree.append(split)
            pending += parts
    return tree


def _parted(ovals: Sequence[Oval], holders: frozenset[int]) -> tuple[Oval, Oval] | None:
    """Neighbours in one family of which only one is among the holders."""
    for k in range(len(ovals) - 1):
        if ovals[k].family == ovals[k + 1].family and (k in holders) != (k + 1 in holders):
            return ovals[k], ovals[k + 1]
    return None


def critical_cover(system: System, ovals: Sequence[Oval]) -> tuple[dict[str, Any], list[set[int]]]:
    """The cover as docs/format.md has it, and the signatures."""
    x0, x1, y0, y1 = ((max if k % 2 else min)(oval.root[k] for oval in ovals) for k in range(4))
    root, regularity = (x0, x1, y0, y1), Regularity(system)
    tree: list[Any] = []
    signatures: list[set[int]] = [set() for _ in ovals]
    singular: set[frozenset[int]] = {frozenset()}  # regions, by their ovals, with a critical leaf
    pending = [_Part(root, 0, 0, [arc for oval in ovals for arc in oval.arcs])]
    while pending:
        part = pending.pop()
        if len(tree) > NODE_LIMIT:
            raise CannotProve(
                f"the critical cover is past the limit of {NODE_LIMIT} boxes: an oval runs too "
                f"close to critical points near {place(part.box)}"
            )
        direction, blocking = regularity.examine(part.box)
        if direction:
            tree.append({"label": "regular", "direction": direction})
            continue
        if part.arcs:
            split, parts = _split(part, blocking)
            tree.append(split)
            pending += parts
            continue
        holders = frozenset(k for k, oval in enumerate(ovals) if oval.holds(part.box))
        if holders not in singular:
            pair = _parted(ovals, holders)
            cleared = _clear(regularity, part, *(SEARCH if pair else PROBE))
            if isinstance(cleared, list):
                tree += cleared
                continue
            if pair:
                what = "a critical point of H" + (
                    ", or a zero or pole of the integrating factor," if regularity.guards else ""
                )
                raise CannotProve(
                    f"family {pair[0].family!r}: {what} near {place(cleared)} lies between the "
                    f"ovals at h = {pair[0].level} and h = {pair[1].level}, so they are in "
                    "different period annuli; put them in separate families"
                )
            singular.add(holders)
        for k in holders:
            signatures[k].add(len(tree))
        tree.append({"label": "critical"})
    bits = bits_of(*root, *(node[1] for node in tree if isinstance(node, tuple)))
    tree = [(n[0], n[1] >> FINE - bits) if isinstance(n, tuple) else n for n in tree]
    return {"bits": bits, "root": [c >> FINE - bits for c in root], "tree": tree}, signatures
