"""From narrowed rings to the certificate of docs/format-periods.md."""

from collections.abc import Sequence

from ...errors import CannotProve
from ...exact.field import Field
from ...wire.encoding import pairs, readable
from ..barriers.decide.barrier import Barrier
from ..barriers.decide.certificate import document_of
from .narrow import Narrowed

VERSION = 3


def encode(field: Field, barriers: Sequence[Barrier], rings: Sequence[Narrowed]) -> bytes:
    """The barriers are `nested`, and the rings are in their order."""
    isolated, proof = document_of(field, barriers)
    if len(isolated) < len(rings):
        raise CannotProve("the thin rings could not be shown to cross every switch")
    entries = [pairs(ring.entry) for ring in rings]
    document = {"format": "abelcert", "version": max(VERSION, proof["version"]), "rule": "periods"}
    return readable(document | {"proof": proof, "rings": entries})
