"""What a verified certificate of counts states. Only `rules.verify` makes a theorem of it."""

from dataclasses import dataclass, field
from fractions import Fraction

from ...statement import Cycle
from ..ovals.statement import OvalResult, Theorem


@dataclass(frozen=True)
class Count:
    """I has `at_most` zeros, with multiplicity, on a family's ovals with levels in `range`.

    The family is that of `oval`; its name is a label, and is not checked. None in
    `range` is unbounded. Each of the `ends` is "centre", "singular" or "infinity", or "open" where
    the family may go on beyond the range. `wronskians` bounds the zeros of each Wronskian.

    I has `at_least` zeros there: one for each of the `cycles`, or, in a theorem with unknowns,
    that many simple ones for some of their values.
    """

    family: str
    range: tuple[Fraction | None, Fraction | None]
    ends: tuple[str, str]
    at_most: int
    at_least: int
    wronskians: tuple[int, ...]
    oval: OvalResult
    cycles: tuple[Cycle, ...] = ()

    @property
    def whole(self) -> bool:
        """Whether the range holds the entire family."""
        return "open" not in self.ends

    @property
    def reached(self) -> bool:
        return self.at_least == self.at_most


@dataclass(frozen=True, repr=False)
class CountTheorem(Theorem):
    """A `Theorem` with upper bounds.

    Each of the `unknowns` adds itself times its pair to (f, g). The bounds then hold for all their
    values at which I is not identically 0, and there are no `ovals` or `cycles`.
    `distinct` says whether the `counts` are shown to be about different families.
    With `poles`, H or μ is a quotient, or the field is. A family then stops at a pole of H and at a
    zero or pole of μ, even where the closed orbits of the field go on.
    """

    rule = "counts"
    counts: tuple[Count, ...] = ()
    unknowns: dict[str, tuple[str, ...]] = field(default_factory=dict)
    distinct: bool = False
    poles: bool = False

    @property
    def exact(self) -> bool:
        """Whether the `cycles` are all that the ranges hold, and lie in them."""
        held = sum(len(count.cycles) for count in self.counts) == len(self.cycles)
        return not self.unknowns and held and all(count.reached for count in self.counts)
