"""What a proof with upper bounds claims. Only the checker makes that a theorem."""

from dataclasses import dataclass
from fractions import Fraction

from .assemble import Proof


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

    def __repr__(self) -> str:
        most, size = sum(count.at_most for count in self.counts), len(self.certificate)
        return f"<CountProof, not yet checked: at most {most} zeros of I, in {size:,} bytes>"
