"""The contents of a certificate of barriers, read within its limits. Nothing here is trusted."""

from collections.abc import Callable
from math import lcm
from typing import Any, NamedTuple

from ... import limits
from ...arithmetic.exact import Q, Terms, degree
from ...limits import words
from ...small_eps.ovals.certificate import Leaf
from ...statement import Claim
from ...topology.boxes import Arc, Cover, CriticalLeaf, Crossing
from ...topology.decode import as_cover, as_critical_leaf
from ...wire import (
    as_array,
    as_claim,
    as_fields,
    as_integer,
    as_integers,
    as_polynomial,
    as_series,
    as_version,
    as_word,
)

POLYNOMIAL, RATIONAL = 2, 3
RULE = "barriers"


class Graph(NamedTuple):
    """The Chebyshev coefficients of x(τ) and y(τ)."""

    x: tuple[int, ...]
    y: tuple[int, ...]


class Barrier(NamedTuple):
    way: str
    point: tuple[int, ...]
    cover: Cover[Leaf]  # each crossing is a point, and no leaf has a tube or a contribution
    graphs: tuple[Graph, ...]  # of the `on` leaves, in their order


class BarrierCertificate(NamedTuple):
    """The system is x' = X/D, y' = Y/D, where `field` is (X, Y) and D is the `denominator`."""

    field: tuple[Terms, ...]
    barriers: tuple[Barrier, ...]
    critical_cover: Cover[CriticalLeaf]
    claim: Claim
    denominator: Terms


def _crossing(value: Any) -> Crossing:
    side, position = as_array(value, "a crossing", 2)
    position = as_integer(position, "a crossing")
    side = as_word(side, "a crossing's side", "left", "right", "bottom", "top")
    return Crossing(side, position, position)


def _barrier(value: Any) -> Barrier:
    way, point, stated = as_fields(value, "a barrier", "way", "point", "cover")
    graphs = []

    def leaf(node: dict[str, Any]) -> Leaf:
        label = as_word(node.get("label"), "a box's label", "inside", "outside", "on")
        if label != "on":
            as_fields(node, f"a box labelled {label}", "label")
            return Leaf(label, (), None, None)
        keys = "label", "over", "crossings", "x", "y"
        _, over, ends, x, y = as_fields(node, "a box labelled on", *keys)
        graphs.append(Graph(as_series(x, "a graph"), as_series(y, "a graph")))
        crossings = tuple(map(_crossing, as_array(ends, "crossings", 2)))
        return Leaf(label, (), Arc(as_word(over, "over", "x", "y"), crossings), None)

    cover = as_cover(stated, leaf)
    way = as_word(way, "a barrier's way", "in", "out")
    return Barrier(way, as_integers(point, "a point", 2), cover, tuple(graphs))


def has_barriers(top: Any) -> bool:
    return type(top) is dict and top.get("format") == "abelcert" and top.get("rule") == RULE


def decode(top: dict[str, Any]) -> BarrierCertificate:
    """`top` is an unpacked file that `has_barriers`."""
    version = as_version(top, "barriers", POLYNOMIAL, RATIONAL, 4)
    keys = ("format", "version", "rule", "field", "barriers", "critical_cover", "claim")
    more = (
        ("denominator",) if version == RATIONAL or (version == 4 and "denominator" in top) else ()
    )
    field, barriers, critical_cover, claim, *D = as_fields(top, "a certificate", *keys, *more)[3:]
    return BarrierCertificate(
        tuple(map(as_polynomial, as_array(field, "the field", 2))),
        tuple(map(_barrier, as_array(barriers, "barriers"))),
        as_cover(critical_cover, as_critical_leaf),
        as_claim(claim),
        as_polynomial(D[0]) if D else {(0, 0): Q(1)},
    )


def step_work(certificate: BarrierCertificate) -> Callable[[Cover[Any], int, tuple[int, ...]], int]:
    """step(n, k) of the format, where k comes from a cover and some more integers."""
    field, D = certificate.field, certificate.denominator
    d = 1 + max(map(degree, (*field, D)))
    rationals = [r for terms in (*field, D) for r in terms.values()]
    common = lcm(*(r.denominator for r in rationals))
    c = words(*(r.numerator for r in rationals)) + 2 * words(common)

    def step(cover: Cover[Any], n: int, integers: tuple[int, ...]) -> int:
        k = words(1 << cover.bits, *cover.root, *integers)
        longest = d * k + c
        return d * d * n * (4 * n * (64 + 2 * k * longest) + d * (64 + longest**2))

    return step


def require_affordable(certificate: BarrierCertificate, size: int) -> int:
    """Refuse a certificate that asks for too much work for its `size`; return the work."""
    barriers, critical = certificate.barriers, certificate.critical_cover
    step = step_work(certificate)
    steps = [step(critical, 1, getattr(node, "direction", None) or ()) for node in critical.tree]
    for _, _, cover, graphs in barriers:
        steps += [step(cover, max(len(x), len(y)), x + y) for x, y in graphs]
        steps.append(step(cover, 1, ()))
    meetings = 128 * len(critical.tree) * sum(len(barrier.cover.tree) for barrier in barriers)
    total = sum(steps) + meetings
    limits.require_within(steps, total, size)
    return total
