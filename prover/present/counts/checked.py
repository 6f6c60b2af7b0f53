"""A verified certificate of counts, with its families as `show` and `plot` need them."""

from dataclasses import dataclass, replace
from functools import cached_property

from checker import Count, CountTheorem
from checker.arithmetic.exact import Terms
from checker.arithmetic.ring import RING
from checker.small_eps.counts.centre import vanishing
from checker.small_eps.counts.certificate import Centre, CountCertificate, Family
from checker.small_eps.counts.identities import combination
from checker.small_eps.counts.quotient import over
from checker.small_eps.ovals.certificate import Image

from ...errors import BadInput
from ...exact.plane import CTX, from_terms
from ...problem.system import Ratio, primitive
from ..ovals.checked import CheckedOvals
from ..ovals.unfold import unfolded


@dataclass(frozen=True)
class CountedFamily:
    """For a mirror image, `record` is that of the family numbered `original`."""

    certificate: CountCertificate
    number: int
    count: Count
    image: Image | None

    @property
    def original(self) -> int:
        return self.image.of if self.image else self.number

    @property
    def record(self) -> Family:
        record = self.certificate.families[self.original]
        assert isinstance(record, Family)
        return record

    @cached_property
    def _tops(self) -> list[Terms]:
        basis = list(map(RING.from_dict, self.record.equation.basis))
        return [combination(row, basis) for row in self.record.integrals]

    def function(self, top: Terms) -> Ratio:
        """One that the `record` states, in lowest terms."""
        return primitive(from_terms(top), from_terms(self.record.below))

    @property
    def integrands(self) -> list[Ratio]:
        """The functions whose moments are the integrals J_1, J_2, ... of the `record`."""
        return list(map(self.function, self._tops))

    def at_centre(self, centre: Centre) -> list[int]:
        """How many zeros of each Wronskian are at the centre, and so are not the family's."""
        system, below = self.certificate.proof.system, self.record.below
        spanning = [over(top, below) for top in self._tops]
        return vanishing(over(system.P, system.Q), spanning, centre, below)


def function_text(function: Ratio) -> str:
    top, below = function
    return str(top) if below.is_one() else f"({top})/({below})"


class CheckedCounts:
    def __init__(self, theorem: CountTheorem, ovals: CheckedOvals) -> None:
        certificate: CountCertificate = theorem.evidence
        self.certificate, self.theorem, self.ovals = certificate, theorem, ovals
        self.unknowns = ovals.given.unknowns
        self.families = [
            CountedFamily(certificate, k, count, entry if isinstance(entry, Image) else None)
            for k, (count, entry) in enumerate(zip(theorem.counts, certificate.families))
        ]

    def named(self, name: str | None) -> list[CountedFamily]:
        """All the families, or those of that name."""
        found = [family for family in self.families if name in (None, family.count.family)]
        if not found:
            names = ", ".join(map(repr, dict.fromkeys(c.family for c in self.theorem.counts)))
            raise BadInput(f"no counted family is named {name!r}; choose from {names}")
        return found

    def mirror_sets(self, name: str | None) -> list[list[CountedFamily]]:
        """`named`, with each family and its mirror images together, the family first."""
        sets: dict[int, list[CountedFamily]] = {}
        for family in sorted(self.named(name), key=lambda family: family.image is not None):
            sets.setdefault(family.original, []).append(family)
        return list(sets.values())

    @cached_property
    def marked(self) -> CheckedOvals:
        """`ovals`, and after them the first oval of each family. Only their shapes may be used:
        the contributions of the latter are to the basis of an equation, and not to I."""
        proof, system = self.certificate.proof, self.ovals.system
        first = proof._replace(ovals=tuple(f.image or f.record.ovals[0] for f in self.families))
        bare = replace(system, f=CTX.constant(0), g=CTX.constant(0), rule="area")
        marks = (unfolded(first, bare, family.number) for family in self.families)
        results = *self.theorem.ovals, *(count.oval for count in self.theorem.counts)
        return replace(
            self.ovals,
            certificate=proof._replace(ovals=(*proof.ovals, *marks)),
            theorem=replace(self.theorem, ovals=results),
        )
