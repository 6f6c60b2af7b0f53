"""A verified certificate of order, for `show` and `plot`."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import msgpack

from checker import CountTheorem, OrderTheorem
from checker.small_eps.orders.certificate import decode
from checker.wire import unpack

from ...problem.model import Number, Problem
from ..counts.presentation import CountPresentation
from ..counts.presentation import present as present_counts
from ..ovals.presentation import present as present_ovals
from ..presentation import Draw, Presentation
from ..view import View
from .given import GivenField
from .latex import statement

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class OrderPresentation(Presentation):
    """The boxes and integrals are those of the inner proof; the system is the one as given."""

    curve = "oval"

    def __init__(self, data: bytes, theorem: OrderTheorem) -> None:
        super().__init__(theorem, len(theorem.ovals))
        top, reduced = unpack(data), theorem.reduced
        inner = msgpack.packb(top["proof"])
        self.theorem = theorem
        self.inner = (
            present_counts(inner, reduced)
            if isinstance(reduced, CountTheorem)
            else present_ovals(inner, reduced)
        )
        self.field = GivenField.of(decode(top), self.inner.proof.system)

    def box_lines(self, number: int) -> Iterable[str]:
        return self.inner.box_lines(number)

    def box_objects(self, number: int) -> Iterable[dict[str, Any]]:
        return self.inner.box_objects(number)

    def further_lines(self) -> Iterable[str]:
        return self.inner.further_lines()

    def as_json(self, listed: Sequence[int] | None) -> dict[str, Any]:
        boxes = {k: v for k, v in self.inner.as_json(listed).items() if k in ("ovals", "counts")}
        return super().as_json([]) | boxes

    def latex_lines(self) -> Iterable[str]:
        return statement(self.field, self.theorem, self.inner.latex_findings())

    def require_about(self, problem: Problem, epsilon: Number | None, name: str) -> str:
        self.field.require_about(problem, epsilon, name)
        return "H, mu and the terms at every power of eps are equal"

    def figures(self) -> dict[str, Draw]:
        from ..ovals.plot_plane import draw_portrait

        figures, order = self.inner.figures(), self.theorem.order
        if not self.field.unknowns:  # or else the inner proof says why there is no portrait
            inner = self.inner
            proof = inner.counts.marked if isinstance(inner, CountPresentation) else inner.proof
            figures["portrait"] = partial(draw_portrait, proof, at=self.field.at, order=order)
        return figures

    def draw(self, name: str, view: View, figure: "Figure") -> None:
        super().draw(name, view, figure)
        lines = figure.get_suptitle(), f"I is of order {self.theorem.order} in ε"
        figure.suptitle("\n".join(filter(None, lines)), fontsize="medium")


def present(data: bytes, theorem: OrderTheorem) -> OrderPresentation:
    return OrderPresentation(data, theorem)
