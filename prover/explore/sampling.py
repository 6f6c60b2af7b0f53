"""Choose short levels in a family's range, and enclose I at many of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING

from ..cover.outline import find_oval
from ..cover.oval import Accuracy, integrals
from ..errors import CannotProve
from ..exact.plane import CTX, Enclosure, Form, Point
from ..problem.system import System
from ..runtime.parallel import spread

if TYPE_CHECKING:
    pass

BOX_LIMIT = 3000
ACCURACY = Accuracy(relative=Fraction(1, 10**16))

Request = tuple[Sequence[Point], Fraction]


@dataclass(frozen=True)
class Sample:
    area: Fraction  # approximate; dividing by it keeps I from vanishing at a centre
    values: list[Enclosure]  # of I, one for each form


def _sample(task: tuple[list[System], Request]) -> Sample | None:
    systems, (around, level) = task
    system, forms = systems[0], [(s.f, s.g) for s in systems[1:]]
    area_form = [(CTX.gens()[0], CTX.constant(0))]
    shared = area_form if system.rule == "area" else []
    try:
        outline = find_oval(system, level, around, BOX_LIMIT)
        values = integrals(outline, system, forms + shared, ACCURACY)
        lo, hi = values.pop() if shared else (Fraction(0), Fraction(1))
        if (hi - lo) * 10**10 > lo:  # not known yet, or drowned by much larger moments
            [(lo, hi)] = integrals(outline, replace(system, rule="area"), area_form, ACCURACY)
    except CannotProve:
        return None
    return Sample((lo + hi) / 2, values)


def sample(
    system: System, forms: Sequence[Form], requests: Sequence[Request], jobs: int
) -> list[Sample | None]:
    """I of each form on each requested oval; None where the oval cannot be covered."""
    # Polynomials reach a worker only inside a System.
    systems = [system, *(replace(system, f=f, g=g) for f, g in forms)]
    return spread(_sample, [(systems, request) for request in requests], jobs, "samples")
