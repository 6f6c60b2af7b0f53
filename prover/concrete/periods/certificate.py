"""From narrowed rings to the certificate of docs/format-periods.md."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ...exact.field import Field
from ...wire.encoding import readable
from ..barriers.decide.barrier import Barrier
from ..barriers.decide.certificate import document_of
from .narrow import Narrowed

VERSION = 3


def _wire(value: Any) -> Any:
    if isinstance(value, Fraction):
        return value.as_integer_ratio()
    return list(map(_wire, value)) if isinstance(value, list | tuple) else value


def encode(field: Field, barriers: Sequence[Barrier], rings: Sequence[Narrowed]) -> bytes:
    """The barriers are `nested`, and the rings are in their order."""
    proof = document_of(field, barriers)
    entries = [{key: _wire(value) for key, value in ring.entry.items()} for ring in rings]
    document = {"format": "abelcert", "version": max(VERSION, proof["version"]), "rule": "periods"}
    return readable(document | {"proof": proof, "rings": entries})
