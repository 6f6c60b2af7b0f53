"""What a verified certificate of counts states. Only `rules.verify` makes a theorem of it."""

from dataclasses import dataclass, field
from fractions import Fraction

from ...display import counted, latex
from ...statement import Cycle
from ..ovals.statement import OvalResult, Theorem


@dataclass(frozen=True)
class Count:
    """I has `at_most` zeros, with multiplicity, on a family's ovals with levels in `range`.

    The family is the period annulus of `oval`; its name is a label, and is not checked. None in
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
        """Whether the range holds the entire period annulus."""
        return "open" not in self.ends

    @property
    def reached(self) -> bool:
        return self.at_least == self.at_most


@dataclass(frozen=True, repr=False)
class CountTheorem(Theorem):
    """A `Theorem` with upper bounds.

    Each of the `unknowns` adds itself times its pair to (f, g). The bounds then hold for all their
    values at which I is not identically 0, and there are no `ovals` or `cycles`.
    """

    counts: tuple[Count, ...] = ()
    unknowns: dict[str, tuple[str, ...]] = field(default_factory=dict)

    @property
    def exact(self) -> bool:
        """Whether the `cycles` are all that the ranges hold, and lie in them."""
        held = sum(len(count.cycles) for count in self.counts) == len(self.cycles)
        return not self.unknowns and held and all(count.reached for count in self.counts)

    def _count(self) -> str:
        most = counted(sum(count.at_most for count in self.counts), "zero")
        return f"I has {'exactly' if self.exact else 'at most'} {most} in the stated ranges"

    def __repr__(self) -> str:
        unless = ", unless it vanishes on a family" * bool(self.unknowns)
        return f"<CountTheorem: for a system of degree {self.degree}, {self._count()}{unless}>"

    def _repr_latex_(self) -> str:
        unless = ", unless it vanishes on a family" * bool(self.unknowns)
        return rf"$$H = {latex(self.hamiltonian)} \quad \text{{{self._count()}{unless}.}}$$"
