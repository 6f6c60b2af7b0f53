"""The kinds of proof, each of which has a folder here, and the figures that they may have.

A folder has two entries, which are imported only when they are needed:
- `summary.summary(problem, proof)` gives the lines that `prove` prints. It loads no checker.
- `presentation.present(data, theorem)` gives the `Presentation` of a verified certificate.
"""

from collections.abc import Iterable
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..problem.model import Problem
    from .presentation import Presentation

# For each folder, the classes that `prove` and `check` return. Names, so that neither is imported.
KINDS = {
    "ovals": ("Proof", "Theorem"),
    "barriers": ("ConcreteProof", "ConcreteTheorem"),
    "counts": ("CountProof", "CountTheorem"),
    "orders": ("OrderProof", "OrderTheorem", "OrderCountProof", "OrderCountTheorem"),
    "ranges": ("RangeProof", "RangeTheorem"),
    "periods": ("PeriodProof", "PeriodTheorem"),
}
PLANE = "X0:X1:Y0:Y1"
# For each figure, the form of its --window and the other options that it takes.
FIGURES = {
    "cover": (PLANE, ("oval", "box")),
    "integral": ("H0:H1", ("family",)),
    "ovals": (PLANE, ("family",)),
    "portrait": (PLANE, ("family", "epsilon")),
    "range": ("FROM:TO", ()),
    "wronskians": ("H0:H1", ("family",)),
}


def _entry(result: object, module: str) -> Any:
    """The first folder that lists its class: several kinds may share a class of proof."""
    folder = next(folder for folder, names in KINDS.items() if type(result).__name__ in names)
    return import_module(f".{folder}.{module}", __package__)


def summary(problem: "Problem", proof: object) -> list[str]:
    """What `prove` prints about a proof. All of it is a claim until `check` has run."""
    lines: Iterable[str] = _entry(proof, "summary").summary(problem, proof)
    return list(lines)


def present(data: bytes, theorem: object) -> "Presentation":
    """`theorem` is what `check` returned for `data`."""
    presentation: Presentation = _entry(theorem, "presentation").present(data, theorem)
    return presentation
