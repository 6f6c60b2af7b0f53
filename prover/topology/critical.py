"""The critical cover, and from it the signature of each closed curve."""

from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, Protocol

from ..errors import CannotProve
from ..exact.bernstein import FINE, Box, Matrix, bits_of
from ..exact.mirror import Mirror
from .regular import Examiner
from .splitting import halves, longer_axis, next_streak, place, positions

IDENTITY = Mirror(1, 1)
NODE_LIMIT = 500_000
PROBE = 24, 300  # depth and boxes spent on clearing a box between contours of different groups
SEARCH = 160, 20_000  # and between contours of one group


def _image(mirror: Mirror, box: Box) -> Box:
    u, v = (box[2:], box[:2]) if mirror.swap else (box[:2], box[2:])
    (x0, x1), (y0, y1) = sorted(mirror.sx * c for c in u), sorted(mirror.sy * c for c in v)
    return x0, x1, y0, y1


class Covered(Protocol):
    """The finished cover of a closed curve, such as an oval or a barrier."""

    @property
    def bits(self) -> int: ...
    @property
    def root(self) -> Sequence[int]: ...
    @property
    def tree(self) -> Sequence[Any]: ...


class Parted(CannotProve):
    """A zero of the field or of a guard lies between contours `first` and `first + 1`."""

    def __init__(self, first: int, near: str) -> None:
        super().__init__(f"the field vanishes or is not defined near {near}")
        self.first, self.near = first, near


class Contour:
    """A cover on the fine grid, or its image in a mirror, for locating points.

    Neighbouring contours of one `group` must come to have the same signature.
    """

    def __init__(self, group: Hashable, cover: Covered, mirror: Mirror = IDENTITY) -> None:
        self.group, self._tree = group, cover.tree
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


def _clear(regularity: Examiner, start: _Part, depth: int, count: int) -> list[Any] | Box:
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


def _parted(contours: Sequence[Contour], holders: frozenset[int]) -> int | None:
    """The first of two neighbours in one group of which only one is among the holders."""
    for k, (a, b) in enumerate(pairwise(contours)):
        if a.group == b.group and (k in holders) != (k + 1 in holders):
            return k
    return None


def critical_cover(
    regularity: Examiner, contours: Sequence[Contour], search: tuple[int, int] = SEARCH
) -> tuple[dict[str, Any], list[set[int]]]:
    """The cover as docs/format.md has it, and the signatures."""
    x0, x1, y0, y1 = ((max if k % 2 else min)(c.root[k] for c in contours) for k in range(4))
    root = x0, x1, y0, y1
    tree: list[Any] = []
    signatures: list[set[int]] = [set() for _ in contours]
    singular: set[frozenset[int]] = {frozenset()}  # regions, by their holders, with a critical leaf
    pending = [_Part(root, 0, 0, [arc for c in contours for arc in c.arcs])]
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
        holders = frozenset(k for k, c in enumerate(contours) if c.holds(part.box))
        if holders not in singular:
            first = _parted(contours, holders)
            cleared = _clear(regularity, part, *(PROBE if first is None else search))
            if isinstance(cleared, list):
                tree += cleared
                continue
            if first is not None:
                raise Parted(first, place(cleared))
            singular.add(holders)
        for k in holders:
            signatures[k].add(len(tree))
        tree.append({"label": "critical"})
    bits = bits_of(*root, *(node[1] for node in tree if isinstance(node, tuple)))
    tree = [(n[0], n[1] >> FINE - bits) if isinstance(n, tuple) else n for n in tree]
    return {"bits": bits, "root": [c >> FINE - bits for c in root], "tree": tree}, signatures
