"""What `show` and `plot` need of a verified certificate, whatever its kind."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, ClassVar

from checker import Rejected, reports
from checker.statement import Statement

from ..errors import BadInput
from ..problem.model import Number, Problem
from ..problem.ranged import ParameterSpan
from .compare import Differs
from .view import View

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .canvas import Sheet

Draw = Callable[[View, "Figure"], None]


class Presentation(ABC):
    """Each kind fills in the abstract methods. One that extends another subclasses its class.

    `listed` numbers the curves whose boxes are wanted; None is all of them.
    """

    curve: ClassVar[str]  # what a cover is of, such as "oval"
    lacks: ClassVar[tuple[str, ...]] = ()  # the options of `plot` that mean nothing here
    span: ParameterSpan | None = None  # the range of a parameter that it is about

    def __init__(self, theorem: Statement, curves: int) -> None:
        self._theorem, self._curves = theorem, range(curves)
        self.variables = theorem.variables

    @abstractmethod
    def box_lines(self, number: int) -> Iterable[str]:
        """The boxes of one curve, as text."""

    @abstractmethod
    def box_objects(self, number: int) -> Iterable[dict[str, Any]]:
        """The boxes of one curve, for JSON."""

    @abstractmethod
    def latex_lines(self) -> Iterable[str]:
        """The theorem and its tables."""

    @abstractmethod
    def compare(self, problem: Problem, epsilon: Number | None) -> str:
        """Say what was found equal, or raise `Differs`."""

    @abstractmethod
    def figures(self) -> dict[str, Draw]:
        """By their names in `kinds.FIGURES`. Only this may import matplotlib."""

    def further_lines(self) -> Iterable[str]:
        """What else the full listing has, after the boxes."""
        return ()

    def require_about(self, problem: Problem, epsilon: Number | None, name: str) -> str:
        """Say what was found equal, or raise `Rejected` if the problem has another system."""
        ours, theirs = self.variables, problem.variables
        named = ours not in (("x", "y"), theirs)  # x and y stand for any first and second variable
        try:
            if named and (ours[0] == theirs[1] or ours[1] == theirs[0]):
                raise Differs("its variables are {} and {}, in another order than there", "x", "y")
            equal = self.compare(problem, epsilon)
        except Differs as difference:
            verdict = f"the certificate is valid, but {difference.verdict} about {name}"
            raise Rejected("another system", f"{verdict}: {difference.text(ours)}") from None
        return equal + ", with {}, {} for {}, {}".format(*ours, *theirs) * (ours != theirs)

    def as_text(self, listed: Sequence[int] | None) -> str:
        """The boxes come first, so that the theorem is what is left on the screen."""
        lines = []
        for number in self._curves if listed is None else listed:
            lines += [f"Boxes of {self.curve} {number}", *self.box_lines(number), ""]
        if listed is None:
            lines += self.further_lines()
        return "\n".join([*lines, reports.as_text(self._theorem)])

    def as_json(self, listed: Sequence[int] | None) -> dict[str, Any]:
        """What `check --json` gives, with a `cover` in each listed curve."""
        result = reports.as_json(self._theorem)
        for number in self._curves if listed is None else listed:
            cover = list(self.box_objects(number))
            result[f"{self.curve}s"][number]["cover"] = cover
        return result

    def as_latex(self) -> str:
        return "\n".join(self.latex_lines())

    def draw(self, name: str, view: View, figure: "Sheet") -> None:
        figure.variables = self.variables
        figures, proof = self.figures(), f"this proof by {self.curve}s"
        if name not in figures:
            raise BadInput(f"{proof} has no {name} figure; choose from {', '.join(figures)}")
        for option in self.lacks:
            if getattr(view, option) is not None:
                raise BadInput(f"{proof} has no {option} to choose, so leave out --{option}")
        figures[name](view, figure)
