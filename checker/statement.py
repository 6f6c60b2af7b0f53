"""What the theorems of both wings share."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

Enclosure = tuple[Fraction, Fraction]


@dataclass(frozen=True)
class Cycle:
    """A limit cycle between two of `Theorem.ovals`, by index, and its stability for ε > 0."""

    inner: int
    outer: int
    stability: str


class Claim(NamedTuple):
    limit_cycles: int
    cycles: tuple[Cycle, ...]
