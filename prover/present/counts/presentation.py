"""A verified certificate of counts, for `show` and `plot`."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from checker import CountTheorem, OrderTheorem

from ...errors import BadInput
from ..ovals.checked import CheckedOvals
from ..ovals.presentation import OvalPresentation
from ..presentation import Draw
from ..view import View
from .checked import CheckedCounts
from .latex import findings
from .listing import disc_lines, discs_json

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class CountPresentation(OvalPresentation):
    """The discs are listed when all the boxes are."""

    def __init__(self, theorem: CountTheorem, outer: OrderTheorem | None = None) -> None:
        super().__init__(theorem, outer)
        self.counts = CheckedCounts(theorem, self.proof)

    def further_lines(self) -> Iterable[str]:
        for family in self.counts.families:
            yield from (*disc_lines(family, bool(self.counts.unknowns), self.variables), "")

    def as_json(self, listed: Sequence[int] | None) -> dict[str, Any]:
        result = super().as_json(listed)
        if listed is None:
            for entry, family in zip(result["counts"], self.counts.families):
                entry |= discs_json(family)
        return result

    def latex_findings(self) -> Iterable[str]:
        return findings(self.counts, self.notation)

    @property
    def marked(self) -> CheckedOvals:
        return self.counts.marked

    def figures(self) -> dict[str, Draw]:
        from .plot_integral import draw_integral
        from .plot_wronskians import draw_wronskians

        own = {"integral": draw_integral, "wronskians": draw_wronskians}
        return super().figures() | {name: partial(draw, self.counts) for name, draw in own.items()}

    def _draw_ovals(self, view: View, figure: "Figure") -> None:
        from .plot_families import draw_families

        theorem = self.counts.theorem
        cycles = any(view.family in (None, theorem.ovals[c.inner].family) for c in theorem.cycles)
        if not cycles and any(view.family in (None, count.family) for count in theorem.counts):
            draw_families(self.counts, view, figure)
        else:
            super()._draw_ovals(view, figure)

    def _draw_portrait(self, view: View, figure: "Figure") -> None:
        if self.counts.unknowns:
            raise BadInput(
                "a bound is about all values of the unknowns, so it has no one flow to draw; "
                "plot the problem instead, with --set for each unknown"
            )
        super()._draw_portrait(view, figure)


present = CountPresentation
