"""From barriers to the certificate of docs/format-barriers.md."""

from collections.abc import Callable, Sequence
from math import lcm
from typing import Any

from checker import limits
from checker.limits import words

from ....errors import CannotProve
from ....exact.field import Field
from ....topology.critical import Contour, critical_cover
from ....topology.regular import Regularity
from ....wire.encoding import packed, polynomial
from .barrier import Barrier, rings, stability

POLYNOMIAL, RATIONAL = 2, 3  # the oldest formats that hold such a field


def _critical_cover(field: Field, barriers: Sequence[Barrier]) -> dict[str, Any]:
    contours = [Contour(barrier.signature, barrier) for barrier in barriers]
    try:
        cover, signatures = critical_cover(Regularity(field.X, field.Y, [field.D]), contours)
    except CannotProve:
        signatures = []
    if not signatures or any(signatures[k] != signatures[k + 1] for k in rings(barriers)):
        raise CannotProve(
            "found barriers, but could not show that no equilibrium or pole lies between them: "
            "the field is very nearly zero or infinite there; a small --locate narrows the rings"
        )
    return cover


def step_work(field: Field) -> Callable[[int, int], int]:
    """step(n, k) of docs/format-barriers.md."""
    polynomials = field.X, field.Y, field.D
    d = 1 + int(max(p.total_degree() for p in polynomials))
    rationals = [r for p in polynomials for r in p.coeffs()]
    c = words(*(int(r.p) for r in rationals)) + 2 * words(lcm(*(int(r.q) for r in rationals)))

    def step(n: int, k: int) -> int:
        longest = d * k + c
        return d * d * n * (4 * n * (64 + 2 * k * longest) + d * (64 + longest**2))

    return step


def affordable(field: Field, count: int, bits: int) -> bool:
    """Whether the checker takes a graph with that many coefficients of that length."""
    return step_work(field)(count, words(1 << bits)) <= limits.STEP_WORK


def work(document: dict[str, Any], field: Field) -> list[int]:
    """The checker's steps, and last its meetings of boxes."""
    cost = step_work(field)

    def step(cover: dict[str, Any], node: Any) -> int:
        leaf = node if isinstance(node, dict) else {}
        x, y = leaf.get("x", [0]), leaf.get("y", [0])
        k = words(1 << cover["bits"], *cover["root"], *x, *y, *leaf.get("direction", ()))
        return cost(max(len(x), len(y)), k)

    critical, covers = document["critical_cover"], [b["cover"] for b in document["barriers"]]
    steps = [step(critical, node) for node in critical["tree"]]
    for cover in covers:
        steps += [step(cover, node) for node in cover["tree"] if "over" in node] + [step(cover, ())]
    return [*steps, 128 * len(critical["tree"]) * sum(len(cover["tree"]) for cover in covers)]


def document_of(field: Field, barriers: Sequence[Barrier]) -> dict[str, Any]:
    """The barriers are `nested`."""
    cycles = [
        {"inner": k, "outer": k + 1, "stability": stability(barriers[k])} for k in rings(barriers)
    ]
    document = {
        "format": "abelcert",
        "version": POLYNOMIAL,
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
    if not field.D.is_one():
        document |= {"version": RATIONAL, "denominator": polynomial(field.D)}
    return document


def within_limits(document: dict[str, Any], steps: list[int]) -> bytes:
    """The file. The last of the `steps` counts only towards the work in all."""
    data = packed(document)
    allowed = limits.BASE_WORK + limits.WORK_PER_BYTE * len(data)
    if max(steps[:-1]) > limits.STEP_WORK or sum(steps) > allowed or len(data) > limits.FILE_BYTES:
        raise CannotProve("the certificate would be past the checker's limits on size or work")
    return data


def encode(field: Field, barriers: Sequence[Barrier]) -> bytes:
    document = document_of(field, barriers)
    return within_limits(document, work(document, field))
