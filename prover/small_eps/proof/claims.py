"""What a proof at small ε claims. Only the checker makes that a theorem."""

import os
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ...problem.saving import save
from .decide import Integrals


@dataclass(frozen=True)
class ClaimedCycle:
    """A limit cycle between two of `Proof.ovals`, by index, and its stability for ε > 0."""

    inner: int
    outer: int
    stability: str
    estimate: float | None = None  # of the zero of I; numerical, not proved


@dataclass(frozen=True)
class Proof:
    """A certificate and what it claims. Only the checker makes that a theorem."""

    certificate: bytes
    limit_cycles: int
    ovals: tuple[Integrals, ...]
    notes: tuple[str, ...] = ()  # remarks on the search, not proved
    cycles: tuple[ClaimedCycle, ...] = ()

    def _claim(self) -> str:
        counts = (self.limit_cycles, "limit cycle"), (len(self.ovals), "oval")
        cycles, ovals = (f"{n} {noun}{'s' * (n != 1)}" for n, noun in counts)
        return f"{cycles} by {ovals}"

    def _title(self) -> str:
        return type(self).__name__

    def __repr__(self) -> str:
        size = len(self.certificate)
        return f"<{self._title()}, not yet checked: {self._claim()}, in {size:,} bytes>"

    def save(self, path: str | os.PathLike[str]) -> None:
        save(path, "certificate", self.certificate)


@dataclass(frozen=True)
class ClaimedCount:
    """I has from `at_least` to `at_most` zeros on a family, for levels in `range`.

    None in `range` is unbounded. With unknowns, `at_least` is what some of their values reach.
    """

    family: str
    range: tuple[Fraction | None, Fraction | None]
    at_most: int
    whole: bool
    at_least: int


@dataclass(frozen=True, repr=False)
class CountProof(Proof):
    """A `Proof` with `counts`, which hold for all values of the `unknowns` if there are any."""

    counts: tuple[ClaimedCount, ...] = ()
    unknowns: tuple[str, ...] = ()

    def _claim(self) -> str:
        return f"at most {sum(count.at_most for count in self.counts)} zeros of I"


@dataclass(frozen=True, repr=False, kw_only=True)
class OrderProof(Proof):
    """A `Proof` whose integrals are of this `order` in ε. If it is even, no stability swaps."""

    order: int

    def _title(self) -> str:
        return f"{super()._title()} at order {self.order}"


@dataclass(frozen=True, repr=False, kw_only=True)
class OrderCountProof(OrderProof, CountProof):
    """An `OrderProof` with the `counts` of a `CountProof`."""


class Outcome(NamedTuple):
    """A proof about the reduced system, and whether I seems to be 0 on a whole family."""

    proof: Proof
    vanishes: bool = False
