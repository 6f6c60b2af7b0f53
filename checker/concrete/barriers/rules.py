"""Lemmas B1 to B5 of docs/soundness-barriers.md, in their order."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from ...arithmetic.bernstein import Box, GridPolynomial, on_grid
from ...arithmetic.chebyshev import Series, combination
from ...arithmetic.exact import Polynomial, Terms, degree, sign, text
from ...arithmetic.ring import RING
from ...errors import at, require
from ...statement import Claim, Cycle
from ...topology.boxes import Arc, Interval, enclosure
from ...topology.chain import chain, labels
from ...topology.critical import regular, signature
from ...topology.tiling import tiling
from .certificate import Barrier, BarrierCertificate
from .statement import BarrierResult, ConcreteCycle, ConcreteTheorem


class Backdrop(NamedTuple):
    """What all barriers share. The critical cover's boxes are on the grid of `bits`."""

    field: tuple[Terms, ...]
    denominator: Terms
    region: Box
    critical: list[Box]
    bits: int


class CheckedBarrier(NamedTuple):
    result: BarrierResult
    signature: frozenset[int]


def _strict_sign(series: Series) -> int:
    """The one sign that it has on [-1, 1], or 0 if its coefficients do not show one."""
    constant = series.coefficients[0]
    return sign(constant) if abs(constant) > series.swing() else 0


def _range(z: Series, lo: int, hi: int) -> Interval:
    """Bounds of a coordinate, which is strictly between `lo` and `hi` except at the ends."""
    if _strict_sign(z.derivative()):
        return min(z.ends()), max(z.ends())
    least, most = z.coefficients[0] - z.swing(), z.coefficients[0] + z.swing()
    require(lo < least and most < hi, "in its box", "the graph may leave it")
    return least, most


def graph(box: Box, arc: Arc, x: Series, y: Series) -> Box:
    """Lemma B1: it is an arc across its box, from the first crossing to the second. Its bounds."""
    for crossing, (u, v) in zip(arc.crossings, zip(x.ends(), y.ends())):
        side = crossing.side
        there = enclosure(box, crossing) == Box(u, u, v, v)
        require(there, "ends", f"the graph does not end at its crossing of the {side} side")
        within = box.x0 < u < box.x1 or box.y0 < v < box.y1
        require(within, "ends", f"the crossing is not strictly within the {side} side")
    monotone = _strict_sign((x if arc.over == "x" else y).derivative())
    require(monotone != 0, "graph", f"it need not be a graph over {arc.over}")
    return Box(*_range(x, box.x0, box.x1), *_range(y, box.y0, box.y1))


def _along(polynomial: GridPolynomial, powers: list[Series], y: Series) -> Series:
    """Its values on a graph, by Horner's rule in y from the powers of x."""
    total = Series([0])
    for column in reversed(polynomial.swapped().rows):
        terms = [(c, power) for c, power in zip(column, powers) if c]
        total = combination([(1, total.times(y)), *terms])
    return combination([(1, total)], polynomial.denominator)


def along(polynomials: list[GridPolynomial], x: Series, y: Series) -> list[Series]:
    """Their values on a graph."""
    powers = [Series([1])]
    while len(powers) < max(len(polynomial.rows) for polynomial in polynomials):
        powers.append(powers[-1].times(x))
    return [_along(polynomial, powers, y) for polynomial in polynomials]


def heading(denominator: Terms, point: tuple[Fraction, Fraction]) -> int:
    """Lemma B3: 1 if the system runs along (X, Y) on the barrier through a point, else -1."""
    x, y = point
    value = sum(
        Fraction(c.numerator, c.denominator) * x**i * y**j for (i, j), c in denominator.items()
    )
    require(value != 0, "pole", "the denominator is 0 at the barrier's point")
    return 1 if value > 0 else -1


def flux(field: list[GridPolynomial], x: Series, y: Series, way: str) -> None:
    """Lemma B3: the flow crosses the graph towards its right, if `way` is out, or its left."""
    X, Y = along(field, x, y)
    outward = _strict_sign(
        combination([(1, X.times(y.derivative())), (-1, Y.times(x.derivative()))])
    )
    require(outward != 0, "tangency", "the flow may be tangent to the graph")
    require((outward > 0) == (way == "out"), "flux", f"the flow does not cross the graph {way}ward")


def check_barrier(backdrop: Backdrop, number: int, barrier: Barrier) -> CheckedBarrier:
    with at(f"barrier {number}"):
        return _check_barrier(backdrop, barrier)


def _check_barrier(backdrop: Backdrop, barrier: Barrier) -> CheckedBarrier:
    way, point, cover, graphs = barrier
    leaves = tiling(cover)
    arcs = [(number, box, leaf.arc) for number, (box, leaf) in enumerate(leaves) if leaf.arc]
    curves = [(Series(x), Series(y)) for x, y in graphs]
    hulls = []
    for (number, box, arc), (x, y) in zip(arcs, curves, strict=True):
        with at(f"box {number}"):
            hulls.append(graph(box, arc, x, y))

    # Lemma B2
    chain(leaves)
    starts = {(x.ends()[0], y.ends()[0]) for x, y in curves}
    require(len(starts) == len(curves), "orientation", "two graphs start at one point")
    area = sum(x.times(y.derivative()).integral() for x, y in curves)
    require(area > 0, "orientation", "the graphs run clockwise")
    require(point in starts, "point", "no graph starts at the barrier's point")
    labels(leaves)

    unit = Fraction(1, 1 << cover.bits)
    start = unit * point[0], unit * point[1]
    time = heading(backdrop.denominator, start)
    field = [on_grid(RING.from_dict(terms) * time, cover.bits) for terms in backdrop.field]
    for (number, _, _), (x, y) in zip(arcs, curves):
        with at(f"box {number}"):
            flux(field, x, y, way)

    plain = [leaf for _, leaf in leaves]
    x0, x1, y0, y1 = zip(*hulls)
    result = BarrierResult(
        way=way,
        point=start,
        bounds=(unit * min(x0), unit * max(x1), unit * min(y0), unit * max(y1)),
        area=area * unit**2,
        boxes={k: sum(leaf.label == k for leaf in plain) for k in ("inside", "outside", "on")},
    )
    inner = signature(cover, plain, backdrop.region, backdrop.critical, backdrop.bits)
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


def claim(stated: Claim, cycles: list[Cycle], barriers: list[CheckedBarrier]) -> None:
    """The first three conditions follow from the last, and say why a stated cycle is not shown."""
    for cycle in stated.cycles:
        pair = f"barriers {cycle.inner} and {cycle.outer}"
        listed = all(0 <= number < len(barriers) for number in (cycle.inner, cycle.outer))
        require(listed, "claim", f"{pair} are not both in the file")
        inner, outer = barriers[cycle.inner], barriers[cycle.outer]
        same = inner.signature == outer.signature
        require(same, "one signature", f"an equilibrium or a pole may lie between {pair}")
        opposite = inner.result.way != outer.result.way
        require(opposite, "opposite ways", f"the flow crosses {pair} the same way")
    counts = f"it states {stated.limit_cycles} limit cycles, and the barriers show {len(cycles)}"
    require(stated.limit_cycles == len(cycles), "claim", counts)
    same = Counter(stated.cycles) == Counter(cycles)
    require(same, "claim", "a cycle's ring or stability is not what the barriers show")


def _quotient(numerator: Polynomial, D: Polynomial) -> str:
    return text(numerator) if D == 1 else f"({text(numerator)})/({text(D)})"


def verify(
    certificate: BarrierCertificate, each: Callable[..., Iterable[CheckedBarrier]] = map
) -> ConcreteTheorem:
    """The only source of a `ConcreteTheorem`. `each` is `map`, or a process pool's."""
    field, stated, cover, claimed, denominator = certificate
    X, Y, D = map(RING.from_dict, (*field, denominator))
    require(bool(stated), "claim", "there is no barrier")
    with at("critical cover"):
        critical = regular(cover, X, Y, [] if D == 1 else [D], "a zero of the denominator")
    backdrop = Backdrop(field, denominator, cover.root, critical, cover.bits)
    barriers = list(each(partial(check_barrier, backdrop), range(len(stated)), stated))
    cycles = rings(barriers)
    claim(claimed, cycles, barriers)
    points = [barrier.result.point for barrier in barriers]
    return ConcreteTheorem(
        field=(_quotient(X, D), _quotient(Y, D)),
        degree=max(map(degree, (X, Y, D))),
        barriers=tuple(barrier.result for barrier in barriers),
        cycles=tuple(
            ConcreteCycle(c.inner, c.outer, c.stability, (points[c.inner], points[c.outer]))
            for c in cycles
        ),
        numerators=(text(X), text(Y)),
        denominator=text(D),
    )
