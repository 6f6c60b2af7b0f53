"""A verified certificate of ovals, for `show` and `plot`."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from checker import Theorem

from ...problem.model import Number, Problem
from ..compare import Differs, require_small_eps
from ..notation import Notation
from ..presentation import Draw, Presentation
from ..view import View
from .checked import CheckedOvals, system_of
from .compare import require_same_system
from .latex import findings, latex_lines
from .listing import box_json, box_lines
from .pieces import pieces

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class OvalPresentation(Presentation):
    curve = "oval"

    def __init__(self, theorem: Theorem) -> None:
        super().__init__(theorem, len(theorem.ovals))
        certificate = theorem.evidence.base
        self.proof = CheckedOvals(certificate, theorem, system_of(certificate))
        self.notation = Notation(theorem.variables)

    def box_lines(self, number: int) -> Iterable[str]:
        return (
            line
            for piece in pieces(self.proof, number)
            for line in box_lines(piece, self.variables)
        )

    def box_objects(self, number: int) -> Iterable[dict[str, Any]]:
        return map(box_json, pieces(self.proof, number))

    def latex_lines(self) -> Iterable[str]:
        return latex_lines(self.proof, self.notation)

    def latex_findings(self) -> Iterable[str]:
        """What follows the display of the system, starting with "has"."""
        return findings(self.proof.theorem, self.notation)

    def compare(self, problem: Problem, epsilon: Number | None) -> str:
        require_small_eps(problem, epsilon)
        if not problem.linear:
            raise Differs("eps does not enter it linearly")
        return self._require_same(problem)

    def _require_same(self, problem: Problem) -> str:
        require_same_system(self.proof.system, problem.system())
        return "H, mu, f and g are equal"

    @property
    def marked(self) -> CheckedOvals:
        """The ovals that figures of the plane show."""
        return self.proof

    def figures(self) -> dict[str, Draw]:
        return {
            "cover": self._draw_cover,
            "integral": self._draw_integral,
            "ovals": self._draw_ovals,
            "portrait": self.draw_portrait,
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

    def draw_portrait(self, view: View, figure: "Figure", **given: Any) -> None:
        from .plot_plane import draw_portrait

        draw_portrait(self.marked, view, figure, **given)


present = OvalPresentation
