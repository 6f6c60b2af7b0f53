"""Barriers, and the rings between them."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

from ....exact.bernstein import Box
from ....exact.plane import Point
from .graph import Vertex


class Barrier(NamedTuple):
    """`bits`, `root` and `tree` are its cover, as docs/format-barriers.md has it.

    The `way` is that of the field as it was given, with the sign of its denominator.
    """

    way: str
    vertex: Vertex
    bits: int
    root: Box
    tree: list[Any]
    hull: Box
    signature: frozenset[int]
    area: Fraction
    precision: int  # of the models that showed its flux, if the field has steps
    crosses: bool = True  # whether solutions cross every switch that they meet in its graphs' boxes

    @property
    def point(self) -> Point:
        x, y = self.vertex
        return Fraction(x, 1 << self.bits), Fraction(y, 1 << self.bits)

    @property
    def bounds(self) -> tuple[Fraction, ...]:
        return tuple(Fraction(z, 1 << self.bits) for z in self.hull)

    def graphs(self) -> list[tuple[list[int], list[int]]]:
        """The coefficients of x and y, in the order of the leaves."""
        return [(node["x"], node["y"]) for node in self.tree if "over" in node]


def nested(barriers: Sequence[Barrier]) -> list[Barrier]:
    """Nest by nest, each from the inside outward, and each barrier once."""
    keyed = {(len(b.signature), tuple(sorted(b.signature)), b.area): b for b in barriers}
    return [keyed[key] for key in sorted(keyed)]


def rings(barriers: Sequence[Barrier]) -> list[int]:
    """Among `nested` barriers, each k such that a cycle lies between barriers k and k + 1."""
    pairs = enumerate(pairwise(barriers))
    return [k for k, (a, b) in pairs if a.signature == b.signature and a.way != b.way]


def stability(inner: Barrier) -> str:
    return "attracting" if inner.way == "out" else "repelling"
