"""Lemma 1: the leaves of a split tree tile its root."""

from ..arithmetic.bernstein import Box
from ..errors import require
from .boxes import Cover, L, Split


def tiling(cover: Cover[L]) -> list[tuple[Box, L]]:
    """Each leaf with its box, in the order of the file."""
    root = cover.root
    require(root.x0 < root.x1 and root.y0 < root.y1, "tiling", "the root has no area")
    leaves = []
    pending = [root]
    for node in cover.tree:
        x0, x1, y0, y1 = box = pending.pop()
        if not isinstance(node, Split):
            leaves.append((box, node))
        elif node.axis == "x":
            require(x0 < node.at < x1, "tiling", "a split in x is not within its box")
            pending += [Box(node.at, x1, y0, y1), Box(x0, node.at, y0, y1)]
        else:
            require(y0 < node.at < y1, "tiling", "a split in y is not within its box")
            pending += [Box(x0, x1, node.at, y1), Box(x0, x1, y0, node.at)]
    return leaves


def rescaled(box: Box, bits: int) -> Box:
    """The same box on a grid that has `bits` more bits."""
    return Box(*(coordinate << bits for coordinate in box))
