"""A verified certificate of ovals, for `show` and `plot`."""

from collections.abc import Iterable
from functools import partial
from typing import Any

from checker import Theorem

from ...problem.model import Number, Problem
from ..compare import another_system, require_small_eps
from ..presentation import Draw, Presentation
from .checked import CheckedOvals, checked_ovals
from .compare import require_same_system
from .latex import findings, latex_lines
from .listing import box_json, box_lines
from .pieces import pieces


class OvalPresentation(Presentation):
    curve = "oval"

    def __init__(self, proof: CheckedOvals) -> None:
        super().__init__(proof.theorem, len(proof.theorem.ovals))
        self.proof = proof

    def box_lines(self, number: int) -> Iterable[str]:
        return (line for piece in pieces(self.proof, number) for line in box_lines(piece))

    def box_objects(self, number: int) -> Iterable[dict[str, Any]]:
        return map(box_json, pieces(self.proof, number))

    def latex_lines(self) -> Iterable[str]:
        return latex_lines(self.proof)

    def latex_findings(self) -> Iterable[str]:
        """What follows the display of the system, starting with "has"."""
        return findings(self.proof.theorem)

    def require_about(self, problem: Problem, epsilon: Number | None, name: str) -> str:
        require_small_eps(problem, epsilon, name)
        if not problem.linear:
            another_system(name, "eps does not enter it linearly")
        return self._require_same(problem, name)

    def _require_same(self, problem: Problem, name: str) -> str:
        require_same_system(self.proof.system, problem.system(), name)
        return "H, mu, f and g are equal"

    def figures(self) -> dict[str, Draw]:
        from .plot_cover import draw_cover
        from .plot_integral import draw_integral
        from .plot_plane import draw_ovals, draw_portrait

        return {
            "cover": partial(draw_cover, self.proof),
            "integral": partial(draw_integral, self.proof),
            "ovals": partial(draw_ovals, self.proof),
            "portrait": partial(draw_portrait, self.proof),
        }


def present(data: bytes, theorem: Theorem) -> OvalPresentation:
    return OvalPresentation(checked_ovals(data, theorem))
