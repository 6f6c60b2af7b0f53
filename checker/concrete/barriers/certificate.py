"""The contents of a certificate of barriers, read within its limits. Nothing here is trusted."""

from collections.abc import Callable
from math import lcm
from typing import TYPE_CHECKING, Any, NamedTuple

from ... import limits
from ...limits import words
from ...statement import Claim
from ...topology.boxes import Arc, Cover, CriticalLeaf, Crossing
from ...topology.decode import as_cover, as_critical_leaf
from ...wire import (
    as_array,
    as_claim,
    as_fields,
    as_integer,
    as_integers,
    as_series,
    as_version,
    as_word,
    need,
)
from ..decode import as_field, with_field
from ..field import Field
from ..graph import Graph

if TYPE_CHECKING:
    from ..piecewise.crossing import Crossings


class Leaf(NamedTuple):
    label: str
    arc: Arc | None = None  # each of its crossings is a point


class Barrier(NamedTuple):
    way: str
    point: tuple[int, ...]
    cover: Cover[Leaf]
    graphs: tuple[Graph, ...]  # of the `on` leaves, in their order


class BarrierCertificate(NamedTuple):
    field: Field
    barriers: tuple[Barrier, ...]
    critical_cover: Cover[CriticalLeaf]
    claim: Claim
    crossing: "Crossings | None" = None  # of a piecewise field


def _crossing(value: Any) -> Crossing:
    side, position = as_array(value, "a crossing", 2)
    position = as_integer(position, "a crossing")
    side = as_word(side, "a crossing's side", "left", "right", "bottom", "top")
    return Crossing(side, position, position)


def _barrier(value: Any) -> Barrier:
    way, point, stated = as_fields(value, "a barrier", "way", "point", "cover")
    series = []

    def leaf(node: dict[str, Any]) -> Leaf:
        label = as_word(node.get("label"), "a box's label", "inside", "outside", "on")
        if label != "on":
            as_fields(node, f"a box labelled {label}", "label")
            return Leaf(label)
        keys = "label", "over", "crossings", "x", "y"
        _, over, ends, x, y = as_fields(node, "a box labelled on", *keys)
        series.append((as_series(x, "a graph"), as_series(y, "a graph")))
        crossings = tuple(map(_crossing, as_array(ends, "crossings", 2)))
        return Leaf(label, Arc(as_word(over, "over", "x", "y"), crossings))

    cover = as_cover(stated, leaf)
    graphs = tuple(Graph(x, y, cover.bits) for x, y in series)
    way = as_word(way, "a barrier's way", "in", "out")
    return Barrier(way, as_integers(point, "a point", 2), cover, graphs)


def decode(top: dict[str, Any]) -> BarrierCertificate:
    version = as_version(top, "barriers", 2, 3, 4)
    keys = "barriers", "critical_cover", "claim", *["crossing"] * ("crossing" in top)
    barriers, critical_cover, claim, *crossing = with_field(top, version, *keys)
    field, barriers = as_field(top), tuple(map(_barrier, as_array(barriers, "barriers")))
    stated = field, barriers, as_cover(critical_cover, as_critical_leaf), as_claim(claim)
    if not crossing:
        return BarrierCertificate(*stated)
    need(field.piecewise, "a certificate must not have the key crossing, unless it has a switch")
    from ..piecewise.crossing import as_crossings

    return BarrierCertificate(*stated, as_crossings(crossing[0], len(barriers)))


def step_work(field: Field) -> Callable[[Cover[Any], int, tuple[int, ...]], int]:
    """step(n, k) of the format, where k comes from a cover and some more integers."""
    d, common = 1 + field.degrees[0], lcm(*(r.denominator for r in field.rationals))
    c = words(*(r.numerator for r in field.rationals)) + 2 * words(common)

    def step(cover: Cover[Any], n: int, integers: tuple[int, ...]) -> int:
        k = words(1 << cover.bits, *cover.root, *integers)
        longest = d * k + c
        exact = d * d * n * (4 * n * (64 + 2 * k * longest) + d * (64 + longest**2))
        return field.work(n * k) or exact

    return step


def require_affordable(certificate: BarrierCertificate, size: int) -> int:
    """Refuse a certificate that asks for too much work for its `size`; return the work."""
    barriers, critical = certificate.barriers, certificate.critical_cover
    step = step_work(certificate.field)
    steps = [step(critical, 1, getattr(node, "direction", None) or ()) for node in critical.tree]
    for _, _, cover, graphs in barriers:
        steps += [step(cover, max(len(x), len(y)), (*x, *y)) for x, y, _ in graphs]
        steps.append(step(cover, 1, ()))
    nodes = len(critical.tree)
    if crossing := certificate.crossing:
        steps += [step(crossing.cover, 1, ())] * len(crossing.cover.tree)
        nodes += len(crossing.cover.tree)
    meetings = 128 * nodes * sum(len(barrier.cover.tree) for barrier in barriers)
    total = sum(steps) + meetings
    limits.require_within(steps, total, size)
    return total
