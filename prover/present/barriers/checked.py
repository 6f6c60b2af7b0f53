"""A verified certificate of barriers, and its boxes in the plane's own coordinates."""

from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq_mpoly

from checker import ConcreteTheorem
from checker.concrete.barriers.certificate import BarrierCertificate, decode
from checker.topology.tiling import tiling
from checker.wire import unpack

from ...exact.plane import Enclosure, Form, Point, from_terms
from ..numbering import numbered


@dataclass(frozen=True)
class CheckedBarriers:
    certificate: BarrierCertificate
    theorem: ConcreteTheorem
    field: Form
    denominator: fmpq_mpoly


def checked_barriers(data: bytes, theorem: ConcreteTheorem) -> CheckedBarriers:
    certificate = decode(unpack(data))
    X, Y, D = map(from_terms, certificate.field.polynomials)
    return CheckedBarriers(certificate, theorem, (X, Y), D)


@dataclass(frozen=True)
class Graph:
    """From the first of `ends` to the second. `series` holds x and y in Chebyshev form."""

    over: str
    sides: tuple[str, ...]
    ends: tuple[Point, ...]
    series: tuple[list[Fraction], ...]

    @property
    def order(self) -> int:
        return max(map(len, self.series)) - 1


@dataclass(frozen=True)
class Tile:
    number: int
    label: str
    x: Enclosure
    y: Enclosure
    graph: Graph | None


def tiles(proof: CheckedBarriers, number: int) -> list[Tile]:
    barrier = numbered(proof.certificate.barriers, number, "barrier")
    unit, graphs, result = Fraction(1, 1 << barrier.cover.bits), iter(barrier.graphs), []
    for k, ((x0, x1, y0, y1), leaf) in enumerate(tiling(barrier.cover)):
        graph = None
        if leaf.arc:
            xs, ys = ([unit * c for c in z] for z in next(graphs)[:2])
            ends = tuple((_end(xs, tau), _end(ys, tau)) for tau in (-1, 1))
            graph = Graph(leaf.arc.over, tuple(c.side for c in leaf.arc.crossings), ends, (xs, ys))
        result.append(Tile(k, leaf.label, (unit * x0, unit * x1), (unit * y0, unit * y1), graph))
    return result


def _end(series: list[Fraction], tau: int) -> Fraction:
    return sum(series[2::2], series[0]) + tau * sum(series[1::2])
