"""A verified certificate of the plane, for `show` and `plot`."""

from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from checker import PlaneTheorem
from checker.arithmetic.exact import quotient
from checker.concrete.plane.certificate import Dulac, PlaneCertificate
from checker.concrete.plane.report import LOOPS, OUTSIDE, count_text, region_latex
from checker.display import counted
from checker.printing import formula

from ...problem.model import Number, Problem
from ..barriers.latex import NEEDS, barrier_tables
from ..compare import require_same_field
from ..latex import the_system
from ..notation import FieldNotation
from ..periods.presentation import PeriodPresentation
from ..presentation import Draw, Presentation
from ..stated import field_of


class PlanePresentation(Presentation):
    """Its curves are the barriers of its cycles, if it has any."""

    curve = "barrier"
    lacks = "family", "epsilon"

    def __init__(self, theorem: PlaneTheorem, certificate: PlaneCertificate) -> None:
        super().__init__(theorem, len(theorem.barriers))
        self.theorem, self.certificate, self.field = (
            theorem,
            certificate,
            field_of(certificate.field),
        )
        self.periods = certificate.proof and PeriodPresentation(theorem, certificate.proof)

    def box_lines(self, number: int) -> Iterable[str]:
        return self.periods.box_lines(number) if self.periods else ()

    def box_objects(self, number: int) -> Iterable[dict[str, Any]]:
        return self.periods.box_objects(number) if self.periods else ()

    def further_lines(self) -> Iterator[str]:
        if isinstance(bound := self.certificate.bound, Dulac):
            below = 1 if bound.denominator == {(0, 0): 1} else bound.denominator
            function = formula(quotient(bound.numerator, below), self.variables)
            yield f"The upper bound rests on the Dulac function {function}.\n"
        else:
            lists = zip(bound._fields, bound[:-2])
            parts = ", ".join(counted(len(each), name[:-1]) for name, each in lists if each)
            yield f"The upper bound rests on {parts or 'a cover'}.\n"

    def latex_lines(self) -> Iterator[str]:
        theorem, where = self.theorem, region_latex(self.theorem.region, self.variables)
        yield from (NEEDS, the_system(self.field.D, theorem.degree))
        yield from FieldNotation(self.field, self.variables).equations()
        yield from (count_text(theorem.limit_cycles, where) + ".", LOOPS)
        if not theorem.region.whole:
            yield OUTSIDE
        if self.periods:
            yield from barrier_tables(theorem)
            yield from self.periods.quantities()

    def compare(self, problem: Problem, epsilon: Number | None) -> str:
        require_same_field(self.field, problem.vector_field(epsilon))
        return "the fields are equal"

    def figures(self) -> dict[str, Draw]:
        from .plot_plane import draw_plane

        draw = partial(draw_plane, self.theorem, self.certificate, self.field)
        own = {"plane": partial(draw, flow=False)}
        if self.periods:
            return self.periods.figures() | own
        return {"ovals": own["plane"], "portrait": partial(draw, flow=True), **own}


def present(theorem: PlaneTheorem) -> PlanePresentation:
    return PlanePresentation(theorem, theorem.evidence)
