"""The contents of a certificate of periods, read within its limits. Nothing here is trusted."""

from fractions import Fraction
from math import ceil
from typing import Any, NamedTuple

from ...kinds import kind_of
from ...limits import DEPTH, require_within, words
from ...statement import Enclosure
from ...wire import as_array, as_fields, as_integer, as_integers, as_rational, as_version, need
from ..barriers import certificate as barriers
from ..barriers.certificate import Barrier, BarrierCertificate

EXPONENT = 10**15  # so that a decimal holds the multiplier

Pair = tuple[Fraction, Fraction]
Halving = tuple[int, ...]  # a binary tree in preorder: 1 halves an interval, and 0 is a leaf
Halvings = tuple[tuple[Halving, ...], ...]  # for each graph of a barrier, those of x and of y


class ThinRing(NamedTuple):
    """The hints for one ring, and then what the file claims of its cycle."""

    reach: Pair
    gauge: Pair
    tick: Fraction
    paces: tuple[int, ...]
    halvings: tuple[Halvings, ...]  # of the inner barrier and of the outer
    period: Enclosure
    exponent: Enclosure
    extent: tuple[Enclosure, ...]

    def margins(self, bits: int) -> tuple[int, ...]:
        """The reach in units of a grid, rounded up."""
        return tuple(ceil(length * (1 << bits)) for length in self.reach)


class PeriodCertificate(NamedTuple):
    proof: BarrierCertificate
    rings: tuple[ThinRing, ...]  # one for each cycle that the proof claims, in that order

    def sides(self) -> list[tuple[Barrier, Barrier]]:
        """The inner and the outer barrier of each ring."""
        listed = self.proof.barriers
        return [(listed[cycle.inner], listed[cycle.outer]) for cycle in self.proof.claim.cycles]


def _pair(value: Any, what: str) -> Pair:
    first, second = as_array(value, what, 2)
    return as_rational(first, what), as_rational(second, what)


def _halving(value: Any) -> Halving:
    tree = as_integers(value, "a halving")
    depths = [0] if tree else []  # of the subtrees still to come, which the rules hold in memory
    for node in tree:
        need(node in (0, 1), "a halving must consist of 0 and 1")
        need(bool(depths), "a halving goes on after its last leaf")
        depth = depths.pop()
        if node:
            need(depth < DEPTH, f"a halving is past the depth limit of {DEPTH}")
            depths += [depth + 1, depth + 1]
    need(not depths, "a halving lacks a leaf")
    return tree


def _halvings(value: Any, barrier: Barrier) -> Halvings:
    graphs = as_array(value, "a barrier's halvings", len(barrier.graphs))
    return tuple(tuple(map(_halving, as_array(pair, "a graph's halvings", 2))) for pair in graphs)


def _ring(value: Any, sides: tuple[Barrier, Barrier]) -> ThinRing:
    reach, gauge, tick, paces, halvings, period, exponent, extent = as_fields(
        value, "a ring", *ThinRing._fields
    )
    ring = ThinRing(
        _pair(reach, "a reach"),
        _pair(gauge, "a gauge"),
        as_rational(tick, "a tick"),
        as_integers(paces, "paces", len(sides[0].graphs)),
        tuple(map(_halvings, as_array(halvings, "halvings", 2), sides)),
        _pair(period, "a period"),
        _pair(exponent, "an exponent"),
        tuple(_pair(each, "an extreme") for each in as_array(extent, "an extent", 4)),
    )
    need(min(ring.reach) > 0, "a reach must be positive")
    need(max(map(abs, ring.exponent)) <= EXPONENT, "an exponent is past the limit of 1e15")
    return ring


def decode(top: dict[str, Any]) -> PeriodCertificate:
    """`top` is an unpacked file with the rule "periods"."""
    version = as_version(top, "periods", 3, 4)
    *_, stated, rings = as_fields(
        top, "a certificate", "format", "version", "rule", "proof", "rings"
    )
    kind_of(stated, "barriers")
    proof = barriers.decode(stated)
    need(as_integer(stated["version"], "a version") <= version, "the proof is of a later version")
    indices = [k for cycle in proof.claim.cycles for k in (cycle.inner, cycle.outer)]
    need(bool(indices), "the proof must claim a cycle")
    need(all(0 <= k < len(proof.barriers) for k in indices), "a cycle's barrier is not in the file")
    sides = PeriodCertificate(proof, ()).sides()
    return PeriodCertificate(proof, tuple(map(_ring, as_array(rings, "rings", len(sides)), sides)))


def require_affordable(certificate: PeriodCertificate, size: int) -> int:
    """Refuse a certificate that asks for too much work for its `size`; return the work."""
    total = barriers.require_affordable(certificate.proof, size)
    step, steps = barriers.step_work(certificate.proof.field), []
    for ring, sides in zip(certificate.rings, certificate.sides()):
        rationals = *ring.reach, *ring.gauge, ring.tick
        longest = max(abs(z) for r in rationals for z in r.as_integer_ratio())
        longest = max(longest, max(map(abs, ring.paces), default=0))
        for (_, _, cover, graphs), halvings in zip(sides, ring.halvings):
            hints = longest, *ring.margins(cover.bits)
            for (x, y, _), trees in zip(graphs, halvings):
                n = max(len(x), len(y))
                steps.append(step(cover, n, (*x, *y, *hints)))
                steps += [n * n * (len(t) + 16) * (64 + words(*x, *y)) for t in trees if t]
    total += sum(steps)
    require_within([0, *steps], total, size)
    return total
