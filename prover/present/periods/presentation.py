"""A verified certificate of periods, for `show` and `plot`."""

import re
from collections.abc import Iterator

from checker import PeriodTheorem
from checker.concrete.periods.certificate import PeriodCertificate
from checker.concrete.periods.report import MEANING, OUTSIDE, quantities

from ..barriers.presentation import BarrierPresentation
from ..latex import table
from ..notation import grouped


def _number(decimal: str) -> str:
    return "$" + re.sub(r"e\+?(-?\d+)", r" \\cdot 10^{\1}", decimal) + "$"


class PeriodPresentation(BarrierPresentation):
    each_ring = "exactly one"

    def __init__(self, theorem: PeriodTheorem, certificate: PeriodCertificate) -> None:
        super().__init__(theorem, certificate.proof)
        self._cycles = theorem.cycles

    def _name(self, key: str) -> str:
        """xmin is the least x."""
        if key[1:] not in ("min", "max"):
            return key
        return rf"${grouped(self.notation.axes[key[0] == 'y'])}_{{\{key[1:]}}}$"

    def latex_lines(self) -> Iterator[str]:
        yield from super().latex_lines()
        yield (
            "\nThe ring between the two barriers of each cycle holds exactly one closed orbit, "
            "which is hyperbolic."
        )
        yield OUTSIDE
        yield from self.quantities()

    def quantities(self) -> Iterator[str]:
        yield MEANING
        rows = [
            ["" if k else f"{cycle.inner} and {cycle.outer}", self._name(name), *map(_number, ends)]
            for cycle in self._cycles
            for k, (name, ends) in enumerate(quantities(cycle, ("x", "y")).items())
        ]
        yield from table("llll", ["Between barriers", "Quantity", "At least", "At most"], rows)


def present(theorem: PeriodTheorem) -> PeriodPresentation:
    return PeriodPresentation(theorem, theorem.evidence)
