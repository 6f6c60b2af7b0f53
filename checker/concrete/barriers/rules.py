"""Lemmas B1 to B5 of docs/soundness-barriers.md, in their order."""

from collections import Counter, defaultdict
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from ...arithmetic.bernstein import Box
from ...arithmetic.chebyshev import Series
from ...errors import at, require
from ...statement import Claim, Cycle, Each
from ...topology.boxes import Arc, Interval, enclosure
from ...topology.chain import chain, labels
from ...topology.critical import regular, signature
from ...topology.tiling import tiling
from ..field import Field
from ..flux import flux
from ..statement import quotients, stated
from .certificate import Barrier, BarrierCertificate
from .statement import BarrierResult, ConcreteCycle, ConcreteTheorem


class Backdrop(NamedTuple):
    """What all barriers share. The critical cover's boxes are on the grid of `bits`."""

    field: Field
    region: Box
    critical: list[Box]
    bits: int


class CheckedBarrier(NamedTuple):
    result: BarrierResult
    signature: frozenset[int]


def _range(z: Series, monotone: bool, lo: int, hi: int) -> Interval:
    """Bounds of a coordinate, which is strictly between `lo` and `hi` except at the ends."""
    if monotone:
        return min(z.ends()), max(z.ends())
    middle, swing = z.coefficients[0], z.model().swing()
    require(lo < middle - swing and middle + swing < hi, "in its box", "the graph may leave it")
    return middle - swing, middle + swing


def graph(box: Box, arc: Arc, x: Series, y: Series) -> Box:
    """Lemma B1: it is an arc across its box, from the first crossing to the second. Its bounds."""
    for crossing, (u, v) in zip(arc.crossings, zip(x.ends(), y.ends())):
        side = crossing.side
        there = enclosure(box, crossing) == Box(u, u, v, v)
        require(there, "ends", f"the graph does not end at its crossing of the {side} side")
        within = box.x0 < u < box.x1 or box.y0 < v < box.y1
        require(within, "ends", f"the crossing is not strictly within the {side} side")
    across, up = (z.derivative().model().sign() != 0 for z in (x, y))
    require(across if arc.over == "x" else up, "graph", f"it need not be a graph over {arc.over}")
    return Box(*_range(x, across, box.x0, box.x1), *_range(y, up, box.y0, box.y1))


def check_barrier(backdrop: Backdrop, number: int, barrier: Barrier) -> CheckedBarrier:
    with at(f"barrier {number}"):
        return _check_barrier(backdrop, barrier)


def _check_barrier(backdrop: Backdrop, barrier: Barrier) -> CheckedBarrier:
    (way, point, cover, graphs), field = barrier, backdrop.field
    leaves = tiling(cover)
    arcs = [(number, box, leaf.arc) for number, (box, leaf) in enumerate(leaves) if leaf.arc]
    curves = [(Series(x), Series(y)) for x, y, _ in graphs]
    hulls = []
    for (number, box, arc), (x, y) in zip(arcs, curves, strict=True):
        with at(f"box {number}"):
            hulls.append(graph(box, arc, x, y))

    # Lemma B2
    chain(leaves)
    starts = {(x.ends()[0], y.ends()[0]) for x, y in curves}
    require(len(starts) == len(curves), "orientation", "two graphs start at one point")
    area = sum(x.model().times(y.derivative().model()).polynomial().integral() for x, y in curves)
    require(area > 0, "orientation", "the graphs run clockwise")
    require(point in starts, "point", "no graph starts at the barrier's point")
    labels(leaves)
    plain = [leaf for _, leaf in leaves]
    inner = signature(cover, plain, backdrop.region, backdrop.critical, backdrop.bits)

    # Lemma B3
    u, v = point
    heading = field.on_grid(field.formulas[2], cover.bits).sign(Box(u, u, v, v))
    for (number, _, _), curve in zip(arcs, graphs):
        with at(f"box {number}"):
            flux(field, curve, heading if way == "out" else -heading)

    unit, (x0, x1, y0, y1) = Fraction(1, 1 << cover.bits), zip(*hulls)
    result = BarrierResult(
        way=way,
        point=(unit * u, unit * v),
        bounds=(unit * min(x0), unit * max(x1), unit * min(y0), unit * max(y1)),
        area=area * unit**2,
        boxes={k: sum(leaf.label == k for leaf in plain) for k in ("inside", "outside", "on")},
    )
    return CheckedBarrier(result, inner)


def rings(barriers: list[CheckedBarrier]) -> list[Cycle]:
    """Lemmas B4 and B5: a cycle between neighbours, by area, that are crossed opposite ways."""
    results = [barrier.result for barrier in barriers]
    nests: defaultdict[frozenset[int], list[int]] = defaultdict(list)
    for number, barrier in enumerate(barriers):
        nests[barrier.signature].append(number)
    cycles = []
    for members in nests.values():
        for a, b in pairwise(sorted(members, key=lambda number: results[number].area)):
            distinct = results[a].area != results[b].area
            require(distinct, "distinct", f"barriers {a} and {b} have one signature and one area")
            if results[a].way != results[b].way:
                cycles.append(Cycle(a, b, "attracting" if results[a].way == "out" else "repelling"))
    return sorted(cycles, key=lambda cycle: cycle.inner)


def claim(claimed: Claim, cycles: list[Cycle], count: int, barriers: list[CheckedBarrier]) -> None:
    """The first three conditions follow from the last, and say why a stated cycle is not shown."""
    for cycle in claimed.cycles:
        pair = f"barriers {cycle.inner} and {cycle.outer}"
        listed = all(0 <= number < len(barriers) for number in (cycle.inner, cycle.outer))
        require(listed, "claim", f"{pair} are not both in the file")
        inner, outer = barriers[cycle.inner], barriers[cycle.outer]
        same = inner.signature == outer.signature
        require(same, "one signature", f"an equilibrium or a pole may lie between {pair}")
        opposite = inner.result.way != outer.result.way
        require(opposite, "opposite ways", f"the flow crosses {pair} the same way")
    counts = f"it states {claimed.limit_cycles} limit cycles, and the barriers show {count}"
    require(claimed.limit_cycles == count, "claim", counts)
    same = Counter(claimed.cycles) == Counter(cycles)
    require(same, "claim", "a cycle's ring or stability is not what the barriers show")


def verify(certificate: BarrierCertificate, each: Each = map) -> ConcreteTheorem:
    """The only source of a `ConcreteTheorem`."""
    field, listed, cover, claimed, crossing = certificate
    X, Y, D = field.formulas
    require(bool(listed), "claim", "there is no barrier")
    with at("critical cover"):
        critical = regular(cover, X, Y, [D], "a zero of the denominator", field.on_grid)
    backdrop = Backdrop(field, cover.root, critical, cover.bits)
    barriers = list(each(partial(check_barrier, backdrop), range(len(listed)), listed))
    found = rings(barriers)
    isolated = [] if field.piecewise else found
    if crossing:
        from ..piecewise.crossing import crossing_cycles

        isolated = crossing_cycles(field, crossing, listed, found)
    claim(claimed, found, len(isolated), barriers)
    points, system = [barrier.result.point for barrier in barriers], stated(field)
    orbits = {
        c: ConcreteCycle(c.inner, c.outer, c.stability, (points[c.inner], points[c.outer]))
        for c in found
    }
    return ConcreteTheorem(
        field=quotients(system["numerators"], system["denominator"]),
        barriers=tuple(barrier.result for barrier in barriers),
        cycles=tuple(orbits.pop(cycle) for cycle in isolated),
        orbits=tuple(orbits.values()),
        **system,
    )
