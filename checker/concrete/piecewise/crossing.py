"""Lemma S5: the rings in which every orbit crosses each switch that it meets."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from ...errors import at, require
from ...statement import Cycle
from ...topology.boxes import Cover
from ...topology.critical import signature
from ...topology.decode import as_cover
from ...topology.tiling import tiling
from ...wire import as_fields, as_integers, as_word, need
from ..field import Field

if TYPE_CHECKING:
    from ..barriers.certificate import Barrier


class Crossings(NamedTuple):
    cover: Cover[bool]  # whether a leaf is labelled `crossing`
    barriers: tuple[int, ...]  # those that keep clear of its other leaves


def as_crossings(value: Any, count: int) -> Crossings:
    """For a file with that many barriers."""

    def leaf(node: dict[str, Any]) -> bool:
        (label,) = as_fields(node, "a leaf of the crossing cover", "label")
        return as_word(label, "a crossing cover's label", "crossing", "critical") == "crossing"

    cover, barriers = as_fields(value, "crossing", *Crossings._fields)
    barriers = as_integers(barriers, "crossing barriers")
    listed = list(barriers) == sorted(set(barriers) & set(range(count)))
    need(listed, "the crossing barriers must be indices of barriers, in rising order")
    return Crossings(as_cover(cover, leaf), barriers)


def crossing_cycles(
    field: Field, stated: Crossings, barriers: Sequence["Barrier"], rings: list[Cycle]
) -> list[Cycle]:
    (bits, region, _), others, signatures = stated.cover, [], {}
    for number, (box, crossing) in enumerate(tiling(stated.cover)):
        with at(f"crossing cover: box {number}"):
            fault = "orbits may slide in it, or meet two switches at once"
            require(not crossing or field.is_crossed(box, bits), "crossing", fault)
        others += [] if crossing else [box]
    for number in stated.barriers:
        cover = barriers[number].cover
        with at(f"crossing cover: barrier {number}"):
            leaves = [leaf for _, leaf in tiling(cover)]
            signatures[number] = signature(cover, leaves, region, others, bits)
    listed = [ring for ring in rings if {ring.inner, ring.outer} <= signatures.keys()]
    return [ring for ring in listed if signatures[ring.inner] == signatures[ring.outer]]
