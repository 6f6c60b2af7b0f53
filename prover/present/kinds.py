"""The kinds of proof, each of which has a folder here, and the figures that they may have.

A folder has two entries, which are imported only when they are needed:
- `summary.summary(problem, proof)` gives the lines that `prove` prints. It loads no checker.
- `presentation.present(theorem)` gives the `Presentation` of what `check` returned.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from checker.source import Proof
    from checker.statement import Statement

    from ..problem.model import Problem
    from .presentation import Presentation

# By a certificate's rule.
FOLDERS = {
    **dict.fromkeys(("area", "line", "darboux"), "ovals"),
    "counts": "counts",
    "order": "orders",
    "barriers": "barriers",
    "periods": "periods",
    "plane": "plane",
    "range": "ranges",
}
PLANE = "X0:X1:Y0:Y1"
# For each figure, the form of its --window and the other options that it takes.
FIGURES = {
    "cover": (PLANE, ("oval", "box")),
    "integral": ("H0:H1", ("family",)),
    "ovals": (PLANE, ("family",)),
    "plane": (PLANE, ()),
    "portrait": (PLANE, ("family", "epsilon")),
    "range": ("FROM:TO", ()),
    "wronskians": ("H0:H1", ("family",)),
}


def _entry(rule: str, module: str) -> Any:
    return import_module(f".{FOLDERS[rule]}.{module}", __package__)


def summary(problem: "Problem", proof: "Proof") -> list[str]:
    """What `prove` prints about a proof. All of it is a claim until `check` has run."""
    from msgpack import Unpacker

    reader = Unpacker(max_buffer_size=0)
    reader.feed(proof.certificate)
    reader.read_map_header()
    while reader.unpack() != "rule":
        reader.skip()
    return list(_entry(reader.unpack(), "summary").summary(problem, proof))


def present(theorem: "Statement", *outer: "Statement") -> "Presentation":
    presentation: Presentation = _entry(theorem.rule, "presentation").present(theorem, *outer)
    return presentation
