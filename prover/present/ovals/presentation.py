"""A verified certificate of ovals, for `show` and `plot`."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from checker import OrderTheorem, Theorem

from ...problem.model import Number, Problem
from ..notation import Notation
from ..presentation import Draw, Presentation
from ..view import View
from .checked import CheckedOvals, system_of
from .given import Given
from .latex import findings, subject
from .listing import box_json, box_lines
from .pieces import pieces

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from ..canvas import Sheet


class OvalPresentation(Presentation):
    curve = "oval"

    def __init__(self, theorem: Theorem, outer: OrderTheorem | None = None) -> None:
        """If `theorem` is the reduced one of `outer`, the system is that of the latter."""
        self.stated = outer or theorem
        super().__init__(self.stated, len(theorem.ovals))
        system = system_of(theorem.evidence.base)
        given = Given.of(system, theorem.evidence, outer and outer.evidence)
        self.proof = CheckedOvals(theorem.evidence.base, theorem, system, given)
        self.notation = Notation(theorem.variables, given.unknowns)

    def box_lines(self, number: int) -> Iterable[str]:
        return (
            line
            for piece in pieces(self.proof, number)
            for line in box_lines(piece, self.variables)
        )

    def box_objects(self, number: int) -> Iterable[dict[str, Any]]:
        return map(box_json, pieces(self.proof, number))

    def latex_lines(self) -> Iterable[str]:
        return [*subject(self.proof.given, self.stated, self.notation), *self.latex_findings()]

    def latex_findings(self) -> Iterable[str]:
        """What follows the display of the system, starting with "has"."""
        return findings(self.proof.theorem, self.notation)

    def compare(self, problem: Problem, epsilon: Number | None) -> str:
        return self.proof.given.compare(problem, epsilon)

    def draw(self, name: str, view: View, figure: "Sheet") -> None:
        super().draw(name, view, figure)
        if order := self.proof.given.order:
            lines = figure.get_suptitle(), f"I is of order {order} in ε"
            figure.suptitle("\n".join(filter(None, lines)), fontsize="medium")

    @property
    def marked(self) -> CheckedOvals:
        """The ovals that figures of the plane show."""
        return self.proof

    def figures(self) -> dict[str, Draw]:
        return {
            "cover": self._draw_cover,
            "integral": self._draw_integral,
            "ovals": self._draw_ovals,
            "portrait": self._draw_portrait,
        }

    # Each imports only when called, since not all of them need the compiled flow.

    def _draw_cover(self, view: View, figure: "Figure") -> None:
        from .plot_cover import draw_cover

        draw_cover(self.marked, view, figure)

    def _draw_integral(self, view: View, figure: "Figure") -> None:
        from .plot_integral import draw_integral

        draw_integral(self.proof, view, figure)

    def _draw_ovals(self, view: View, figure: "Figure") -> None:
        from .plot_plane import draw_ovals

        draw_ovals(self.marked, view, figure)

    def _draw_portrait(self, view: View, figure: "Figure") -> None:
        from .plot_plane import draw_portrait

        draw_portrait(self.marked, view, figure)


present = OvalPresentation
