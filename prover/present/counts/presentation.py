"""A verified certificate of counts, for `show` and `plot`."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from checker import CountTheorem
from checker.small_eps.counts.decode import decode
from checker.wire import unpack

from ...errors import BadInput
from ...problem.model import Problem
from ..ovals.presentation import OvalPresentation
from ..presentation import Draw
from ..view import View
from .checked import CheckedCounts
from .compare import require_same_unknowns
from .latex import findings, latex_lines
from .listing import disc_lines, discs_json

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class CountPresentation(OvalPresentation):
    """The discs are listed when all the boxes are."""

    def __init__(self, counts: CheckedCounts) -> None:
        super().__init__(counts.ovals)
        self.counts = counts

    def further_lines(self) -> Iterable[str]:
        for family in self.counts.families:
            yield from (*disc_lines(family, bool(self.counts.unknowns)), "")

    def as_json(self, listed: Sequence[int] | None) -> dict[str, Any]:
        result = super().as_json(listed)
        if listed is None:
            for entry, family in zip(result["counts"], self.counts.families):
                entry |= discs_json(family)
        return result

    def latex_lines(self) -> Iterable[str]:
        return latex_lines(self.counts)

    def latex_findings(self) -> Iterable[str]:
        return findings(self.counts)

    def _require_same(self, problem: Problem, name: str) -> str:
        if not self.counts.unknowns:
            return super()._require_same(problem, name)
        require_same_unknowns(self.counts, problem, name)
        return "H and mu are equal, and so are f and g for all values of the unknowns"

    def figures(self) -> dict[str, Draw]:
        from .plot_integral import draw_integral
        from .plot_wronskians import draw_wronskians

        return {
            "cover": self._draw_cover,
            "integral": partial(draw_integral, self.counts),
            "ovals": self._draw_ovals,
            "portrait": self._draw_portrait,
            "wronskians": partial(draw_wronskians, self.counts),
        }

    # These three import only when called: they load the compiled flow, which the others do not.

    def _draw_cover(self, view: View, figure: "Figure") -> None:
        from ..ovals.plot_cover import draw_cover

        draw_cover(self.counts.marked, view, figure)

    def _draw_ovals(self, view: View, figure: "Figure") -> None:
        from ..ovals.plot_plane import draw_ovals
        from .plot_families import draw_families

        theorem = self.counts.theorem
        cycles = any(view.family in (None, theorem.ovals[c.inner].family) for c in theorem.cycles)
        if not cycles and any(view.family in (None, count.family) for count in theorem.counts):
            draw_families(self.counts, view, figure)
        else:
            draw_ovals(self.counts.marked, view, figure)

    def _draw_portrait(self, view: View, figure: "Figure") -> None:
        if self.counts.unknowns:
            raise BadInput(
                "a bound is about all values of the unknowns, so it has no one flow to draw; "
                "plot the problem instead, with --set for each unknown"
            )
        from ..ovals.plot_plane import draw_portrait

        draw_portrait(self.counts.marked, view, figure)


def present(data: bytes, theorem: CountTheorem) -> CountPresentation:
    return CountPresentation(CheckedCounts(decode(unpack(data)), theorem))
