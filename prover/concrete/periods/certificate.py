"""From narrowed rings to the certificate of docs/format-periods.md."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil
from typing import Any

from checker.limits import words

from ...exact.field import Field
from ..barriers.decide.barrier import Barrier
from ..barriers.decide.certificate import document_of, step_work, within_limits, work
from .narrow import Narrowed

VERSION = 3


def _wire(value: Any) -> Any:
    if isinstance(value, Fraction):
        return value.as_integer_ratio()
    return list(map(_wire, value)) if isinstance(value, list | tuple) else value


def ring_work(field: Field, narrowed: Narrowed) -> Iterator[int]:
    """The checker's steps."""
    cost, (ring, entry) = step_work(field), narrowed
    rationals = *entry["reach"], *entry["gauge"], entry["tick"]
    hints = words(*(z for r in rationals for z in r.as_integer_ratio()), *entry["paces"])
    for barrier, halvings in zip(ring, entry["halvings"]):
        grid = 1 << barrier.bits
        k = max(hints, words(grid, *barrier.root, *(ceil(z * grid) for z in entry["reach"])))
        for (x, y), trees in zip(barrier.graphs(), halvings):
            n, length = max(len(x), len(y)), words(*x, *y)
            yield cost(n, max(k, length))
            yield from (n * n * (len(tree) + 16) * (64 + length) for tree in trees if tree)


def encode(field: Field, barriers: Sequence[Barrier], rings: Sequence[Narrowed]) -> bytes:
    """The barriers are `nested`, and the rings are in their order."""
    proof = document_of(field, barriers)
    entries = [{key: _wire(value) for key, value in ring.entry.items()} for ring in rings]
    document = {"format": "abelcert", "version": VERSION, "rule": "periods"}
    steps = [step for ring in rings for step in ring_work(field, ring)]
    return within_limits(document | {"proof": proof, "rings": entries}, steps + work(proof, field))
