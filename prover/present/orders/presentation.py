"""A verified certificate of order, for `show` and `plot`."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any, cast

from checker import OrderTheorem

from ...problem.model import Number, Problem
from .. import kinds
from ..ovals.presentation import OvalPresentation
from ..presentation import Draw, Presentation
from ..view import View
from .given import GivenField
from .latex import statement

if TYPE_CHECKING:
    from ..canvas import Sheet


class OrderPresentation(Presentation):
    """The boxes and integrals are those of the inner proof; the system is the one as given."""

    curve = "oval"

    def __init__(self, theorem: OrderTheorem) -> None:
        super().__init__(theorem, len(theorem.ovals))
        self.theorem, self.inner = theorem, cast(OvalPresentation, kinds.present(theorem.reduced))
        self.field = GivenField.of(theorem.evidence, self.inner.proof.system)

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
        yield from statement(self.field, self.theorem, self.inner.notation)
        yield from self.inner.latex_findings()

    def compare(self, problem: Problem, epsilon: Number | None) -> str:
        self.field.compare(problem, epsilon)
        return "H, mu and the terms at every power of eps are equal"

    def figures(self) -> dict[str, Draw]:
        portrait = partial(self.inner.draw_portrait, at=self.field.at, order=self.theorem.order)
        return self.inner.figures() | {"portrait": portrait}

    def draw(self, name: str, view: View, figure: "Sheet") -> None:
        super().draw(name, view, figure)
        lines = figure.get_suptitle(), f"I is of order {self.theorem.order} in ε"
        figure.suptitle("\n".join(filter(None, lines)), fontsize="medium")


present = OrderPresentation
