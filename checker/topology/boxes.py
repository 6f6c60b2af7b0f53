"""Covers: rectangles that are split into boxes. Coordinates count units of 2**-bits."""

from typing import Generic, NamedTuple, Protocol, TypeVar

from ..arithmetic.bernstein import Box

Interval = tuple[int, int]


class Crossing(NamedTuple):
    side: str
    lo: int
    hi: int


class Arc(NamedTuple):
    over: str
    crossings: tuple[Crossing, ...]


class CriticalLeaf(NamedTuple):
    direction: tuple[int, ...] | None  # None where the label is `critical`


class Split(NamedTuple):
    axis: str
    at: int


class CurveLeaf(Protocol):
    """A leaf of a curve's cover, of any kind of proof."""

    @property
    def label(self) -> str: ...

    @property
    def arc(self) -> Arc | None: ...


L = TypeVar("L", covariant=True)


class Cover(NamedTuple, Generic[L]):
    bits: int
    root: Box
    tree: tuple[Split | L, ...]  # in preorder, the low part of a split first


def enclosure(box: Box, crossing: Crossing) -> Box:
    """A crossing as a segment of the plane: a box with no area."""
    side, lo, hi = crossing
    if side in ("left", "right"):
        x = box.x0 if side == "left" else box.x1
        return Box(x, x, lo, hi)
    y = box.y0 if side == "bottom" else box.y1
    return Box(lo, hi, y, y)
