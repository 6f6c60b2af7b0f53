"""From barriers to the certificate of docs/format-barriers.md."""

from collections.abc import Sequence
from typing import Any

from checker.arithmetic.bernstein import Box
from checker.concrete.barriers import certificate as limits
from checker.concrete.graph import Graph
from checker.topology.boxes import Cover

from ....errors import CannotProve
from ....exact.field import Field
from ....topology.critical import Contour, critical_cover
from ....wire.field import field_entries
from ...referee import LEAST_PRECISION, MOST_PRECISION, Referee, shared_precision
from ...regular import regularity
from .barrier import Barrier, rings, stability
from .crossing import crossing_cover

POLYNOMIAL, RATIONAL, ELEMENTARY = 2, 3, 4  # the oldest formats that hold such a field


def _critical_cover(field: Field, barriers: Sequence[Barrier], precision: int) -> dict[str, Any]:
    contours = [Contour(barrier.signature, barrier) for barrier in barriers]
    try:
        cover, signatures = critical_cover(regularity(field, precision), contours)
    except CannotProve:
        signatures = []
    if not signatures or any(signatures[k] != signatures[k + 1] for k in rings(barriers)):
        raise CannotProve(
            "found barriers, but could not show that no equilibrium or pole lies between them: "
            "the field is very nearly zero or infinite there, or its terms nearly cancel; a small "
            "--locate narrows the rings"
        )
    return cover


def step_work(field: Field, count: int, bits: int) -> int:
    """The checker's work on a graph with that many coefficients of that length."""
    work = limits.step_work(Referee(field, min(max(bits, LEAST_PRECISION), MOST_PRECISION)).field)
    return work(Cover(bits, Box(0, 0, 0, 0), ()), count, ())


def document_of(field: Field, barriers: Sequence[Barrier]) -> tuple[list[int], dict[str, Any]]:
    """The barriers are `nested`. First come those `rings` that it shows to hold limit cycles."""
    cycles = [
        {"inner": k, "outer": k + 1, "stability": stability(barriers[k])} for k in rings(barriers)
    ]
    precision = shared_precision(
        field, [(b.precision, (Graph(x, y, b.bits) for x, y in b.graphs())) for b in barriers]
    )
    crossing, isolated = (
        crossing_cover(field, barriers, precision) if field.piecewise else ({}, rings(barriers))
    )
    return isolated, {
        "format": "abelcert",
        "version": ELEMENTARY if field.steps else POLYNOMIAL if field.D.is_one() else RATIONAL,
        "rule": "barriers",
        **field_entries(field, precision),
        "barriers": [
            {
                "way": b.way,
                "point": b.vertex,
                "cover": {"bits": b.bits, "root": b.root, "tree": b.tree},
            }
            for b in barriers
        ],
        "critical_cover": _critical_cover(field, barriers, precision),
        "claim": {"limit_cycles": len(isolated), "cycles": cycles},
        **crossing,
    }
