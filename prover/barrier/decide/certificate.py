"""From barriers to the certificate of docs/format-barriers.md."""

from collections.abc import Sequence
from math import lcm
from typing import Any, cast

from ...cover import limits
from ...cover.critical import Oval, critical_cover
from ...cover.limits import words
from ...cover.oval import Cover
from ...cover.wire import packed, polynomial
from ...errors import CannotProve
from ...exact.plane import CTX
from ...problem.system import System
from ..field import Field
from .barrier import Barrier, rings, stability

VERSION = 2


def _critical_cover(field: Field, barriers: Sequence[Barrier]) -> dict[str, Any]:
    zero, one = CTX.constant(0), CTX.constant(1)
    system = System(zero, one, one, one, field.X, field.Y, zero, zero, "area")
    curves = [Oval(str(sorted(b.signature)), "", cast(Cover, b)) for b in barriers]
    try:
        cover, signatures = critical_cover(system, curves)
    except CannotProve:
        signatures = []
    if not signatures or any(signatures[k] != signatures[k + 1] for k in rings(barriers)):
        raise CannotProve(
            "found barriers, but could not show that no equilibrium lies between them: "
            "the field is very nearly zero there; a small --locate narrows the rings"
        )
    return cover


def work(document: dict[str, Any], field: Field) -> list[int]:
    """The checker's steps, and last its meetings of boxes."""
    d = 1 + int(max(field.X.total_degree(), field.Y.total_degree()))
    rationals = field.X.coeffs() + field.Y.coeffs()
    c = words(*(int(r.p) for r in rationals)) + 2 * words(lcm(*(int(r.q) for r in rationals)))

    def step(cover: dict[str, Any], node: Any) -> int:
        leaf = node if isinstance(node, dict) else {}
        x, y = leaf.get("x", [0]), leaf.get("y", [0])
        k = words(1 << cover["bits"], *cover["root"], *x, *y, *leaf.get("direction", ()))
        n, longest = max(len(x), len(y)), d * k + c
        return d * d * n * (4 * n * (64 + 2 * k * longest) + d * (64 + longest**2))

    critical, covers = document["critical_cover"], [b["cover"] for b in document["barriers"]]
    steps = [step(critical, node) for node in critical["tree"]]
    for cover in covers:
        steps += [step(cover, node) for node in cover["tree"] if "over" in node] + [step(cover, ())]
    return [*steps, 128 * len(critical["tree"]) * sum(len(cover["tree"]) for cover in covers)]


def encode(field: Field, barriers: Sequence[Barrier]) -> bytes:
    """The barriers are `nested`."""
    cycles = [
        {"inner": k, "outer": k + 1, "stability": stability(barriers[k])} for k in rings(barriers)
    ]
    document = {
        "format": "abelcert",
        "version": VERSION,
        "rule": "barriers",
        "field": [polynomial(field.X), polynomial(field.Y)],
        "barriers": [
            {
                "way": b.way,
                "point": b.vertex,
                "cover": {"bits": b.bits, "root": b.root, "tree": b.tree},
            }
            for b in barriers
        ],
        "critical_cover": _critical_cover(field, barriers),
        "claim": {"limit_cycles": len(cycles), "cycles": cycles},
    }
    data, steps = packed(document), work(document, field)
    allowed = limits.BASE_WORK + limits.WORK_PER_BYTE * len(data)
    if max(steps[:-1]) > limits.STEP_WORK or sum(steps) > allowed or len(data) > limits.FILE_BYTES:
        raise CannotProve("the certificate would be past the checker's limits on size or work")
    return data
