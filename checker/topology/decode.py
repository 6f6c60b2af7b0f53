"""Reading a cover."""

from collections.abc import Callable
from typing import Any

from .. import limits
from ..arithmetic.bernstein import Box
from ..wire import as_array, as_fields, as_integer, as_integers, as_word, need
from .boxes import Cover, CriticalLeaf, L, Split


def as_critical_leaf(value: dict[str, Any]) -> CriticalLeaf:
    if as_word(value.get("label"), "a critical cover's label", "regular", "critical") == "critical":
        as_fields(value, "a critical leaf", "label")
        return CriticalLeaf(None)
    _, direction = as_fields(value, "a regular leaf", "label", "direction")
    return CriticalLeaf(as_integers(direction, "a direction", 2))


def as_cover(value: Any, leaf: Callable[[dict[str, Any]], L]) -> Cover[L]:
    bits, root, nodes = as_fields(value, "a cover", "bits", "root", "tree")
    bits = as_integer(bits, "bits")
    need(0 <= bits <= limits.GRID_BITS, f"bits is outside the limits 0 to {limits.GRID_BITS}")
    tree: list[Split | L] = []
    depths = [0]  # of the subtrees still to come
    for node in as_array(nodes, "a tree"):
        need(bool(depths), "a tree goes on after its last leaf")
        depth = depths.pop()
        if type(node) is dict:
            tree.append(leaf(node))
        else:
            need(depth < limits.DEPTH, f"a tree is past the depth limit of {limits.DEPTH}")
            axis, position = as_array(node, "a split", 2)
            tree.append(Split(as_word(axis, "an axis", "x", "y"), as_integer(position, "a split")))
            depths += [depth + 1, depth + 1]
    need(not depths, "a tree lacks a leaf")
    return Cover(bits, Box(*as_integers(root, "a root", 4)), tuple(tree))
