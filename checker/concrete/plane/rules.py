"""Lemmas N7 to N10 of docs/soundness-plane.md, and the theorem."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from itertools import product
from typing import Any

from ...arithmetic.bernstein import Box
from ...arithmetic.exact import Q
from ...errors import at, require
from ...statement import Each, Enclosure
from ...topology.critical import regular
from ..field import Field, Formula
from ..flux import flux_sign
from ..periods.rules import verify as verify_periods
from ..statement import quotients, stated
from . import algebra
from .certificate import Chain, Core, Dulac, Links, PlaneCertificate, Point
from .links import Edge, Node, collar, corner, one_sign, path, sweep
from .statement import PlaneTheorem, Region

Rule = Callable[[Field, Any], list[Edge]]


def ranges(box: Box, bits: int) -> tuple[Enclosure, Enclosure]:
    x0, x1, y0, y1 = (Q(z, 1 << bits) for z in box)
    return (x0, x1), (y0, y1)


def divergence(field: Field) -> Formula:
    X, Y, _ = field.formulas
    return field.derivative(X, 0) + field.derivative(Y, 1)


def determinant(field: Field) -> Formula:
    a, b, c, d = (field.derivative(z, axis) for z in field.formulas[:2] for axis in (0, 1))
    return a * d + b * c * -1


def no_closed_orbit(field: Field, box: Box, bits: int, function: Dulac | None) -> None:
    """Lemma N7, for the inside of a box."""
    if function:
        algebra.dulac(field, Region(*ranges(box, bits)), function)
    else:
        sign = field.on_grid(divergence(field), bits).sign(box)
        require(sign != 0, "dulac", "the divergence may change sign")


def hull(loop: Chain) -> Box:
    xs, ys = [z for arc in loop for (z,) in arc.x], [z for arc in loop for (z,) in arc.y]
    return Box(min(xs), max(xs), min(ys), max(ys))


def winds(loop: Chain, kernel: Region) -> None:
    """Lemma N8: (γ - c) × γ' is the flux of the field that points away from c."""
    corners: Iterable[Any] = product(*kernel)
    away = [Field({(1, 0): Q(1), (0, 0): -p}, {(0, 1): Q(1), (0, 0): -q}, {}) for p, q in corners]
    signs = (flux_sign(field, arc) for field in away for arc in loop)
    one_sign(signs, "kernel", "the loop may not wind round it")


def core(field: Field, given: Core) -> list[Edge]:
    """Lemma N8."""
    loop, kernel, function = given
    edges = sweep(field, loop)
    winds(loop, kernel)
    no_closed_orbit(field, hull(loop), loop[0].bits, function)
    return edges


def zeros(field: Field, region: Region, links: Links) -> None:
    """Lemma N9: each zero in the region is in a kernel, is one of the points, or is a saddle."""
    cover, (X, Y, _) = links.cover, field.formulas
    critical = regular(cover, X, Y, on_grid=field.on_grid)
    found = algebra.eliminants(field, links.eliminants) if links.eliminants else []
    for axis, ((lo, hi), (first, last)) in enumerate(zip(region, ranges(cover.root, cover.bits))):
        sides = [(None, first)] * (lo is None or lo < first)
        for side in [*sides, *[(last, None)] * (hi is None or last < hi)]:
            clear = bool(found) and algebra.no_root(found[axis], axis, side)
            require(clear, "beyond", "there may be an equilibrium beyond it")
    for number, point in enumerate(links.points):
        alone = bool(found) and algebra.isolated(found, point)
        require(alone, "point", f"the box of point {number} may hold another equilibrium")
    known = [core.kernel for core in links.cores] + [point.box for point in links.points]
    saddle = field.on_grid(determinant(field), cover.bits)
    for box in critical:
        leaf = ranges(box, cover.bits)
        met = region.misses(leaf) or any(each.holds(leaf) for each in known) or saddle.sign(box) < 0
        require(met, "equilibrium", "a critical leaf may hold one that is no saddle, nor linked")


def node(region: Region, point: Node) -> str | None:
    """As text, since a file could choose numbers that all have one hash."""
    if point is None or not region.holds([(z, z) for z in point]):
        return None
    return " ".join(f"{z.numerator:x}/{z.denominator:x}" for z in point)


def reached(edges: Iterable[tuple[str | None, str | None]]) -> set[str | None]:
    """From ∞."""
    onward = defaultdict(list)
    for first, second in edges:
        onward[first].append(second)
    pending: list[str | None] = [None]
    found = set(pending)
    while pending:
        new = set(onward[pending.pop()]) - found
        found |= new
        pending += new
    return found


def connected(region: Region, edges: list[Edge], wanted: dict[str, Point]) -> None:
    """Lemma N10: the wanted points are linked to ∞."""
    graph = [(node(region, first), node(region, second)) for first, second in edges]
    both = reached(graph) & reached((second, first) for first, second in graph)
    for name, point in wanted.items():
        with at(name):
            require(node(region, point) in both, "link", "it is not linked to the outside")


def check_part(field: Field, task: tuple[str, Rule, Any]) -> list[Edge]:
    name, rule, part = task
    with at(name):
        return rule(field, part)


def at_most(field: Field, region: Region, links: Links, each: Each) -> int:
    """The most closed orbits that the region can hold."""
    with at("critical cover"):
        zeros(field, region, links)
    kinds: list[tuple[str, Rule, Iterable[Any]]] = [
        ("path", path, links.paths),
        ("sweep", sweep, links.sweeps),
        ("collar", collar, links.collars),
        ("tail", algebra.tail, links.tails),
        ("fan", algebra.fan, links.fans),
        ("core", core, links.cores),
    ]
    tasks = [(f"{name} {k}", rule, p) for name, rule, parts in kinds for k, p in enumerate(parts)]
    edges = [edge for found in each(partial(check_part, field), tasks) for edge in found]
    wanted = {f"core {k}": corner(core.loop[0]) for k, core in enumerate(links.cores)}
    wanted |= {f"point {k}": isolated.point for k, isolated in enumerate(links.points)}
    connected(region, edges, wanted)
    return len(links.collars)


def verify(certificate: PlaneCertificate, each: Each = map) -> PlaneTheorem:
    """The only source of a `PlaneTheorem`."""
    field, proof, region, factor, bound = certificate
    require(all(lo is None or hi is None or lo < hi for lo, hi in region), "region", "it is empty")
    require(bool(field.D), "pole", "the denominator is 0 everywhere")
    V = field if factor is None else algebra.reduced(field, factor)
    if isinstance(bound, Dulac):
        algebra.dulac(V, region, bound)
    most = at_most(V, region, bound, each) if isinstance(bound, Links) else 0
    if proof:
        facts = vars(verify_periods(proof, each))
    else:
        facts = stated(field) | {"barriers": (), "cycles": ()}
        facts["field"] = quotients(facts["numerators"], facts["denominator"])
    for number, cycle in enumerate(facts["cycles"]):
        xmin, xmax, ymin, ymax = cycle.extent
        held = region.holds([(xmin[0], xmax[1]), (ymin[0], ymax[1])])
        require(held, "within", f"cycle {number} may leave the region")
    counts = f"it shows {len(facts['cycles'])} closed orbits, and leaves room for {most}"
    require(len(facts["cycles"]) == most, "count", counts)
    return PlaneTheorem(**facts, region=region)
