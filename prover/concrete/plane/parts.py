"""The parts of a proof, and the graph that they make."""

from collections import defaultdict, deque
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from checker.concrete.plane.certificate import Chain
from checker.concrete.plane.links import Edge, Node, corner, corners, linked
from checker.concrete.plane.rules import node
from checker.concrete.plane.statement import Region

from ...exact.plane import Point
from ...flow.compiled import Floats
from .nets import bernstein, entry
from .scene import cross

PORTS = 8  # of a station, at most
OUTLINE = 256  # points of each arc, enough to tell the areas of a collar's rims apart

Routes = dict[str | None, tuple[str | None, int] | None]  # by the checker's nodes


class Part(NamedTuple):
    """An entry of the list `key` in docs/format-plane.md, and the edges that it gives."""

    key: str
    entry: Any
    edges: list[Edge]


class Station(NamedTuple):
    """Linked points, at which paths start and end. They are roughly a circle in the `frame`."""

    origin: Point
    ports: list[Point]
    frame: Floats
    loop: bool = True


def sheet_part(key: str, sheet: Chain) -> Part:
    return Part(key, entry(sheet), linked([*corners(sheet)]))


def outline(origin: Point, sheet: Chain, across: int = 0, each: int = OUTLINE) -> Floats:
    """Points of a rim, in their order."""
    unit, arcs = 1 << sheet[0].bits, []
    for net in sheet:
        rows = [
            [(row[across] - round(o * unit)) / unit for row in z] for o, z in zip(origin, net[:2])
        ]
        arcs.append(rows @ bernstein(len(net.x) - 1, np.arange(each) / each).T)
    return np.hstack(arcs)


def station(origin: Point, sheet: Chain, across: int = 0) -> Station:
    """On a rim. The determinant of its frame is the area within that."""
    ports, points = [corner(net, 0, across) for net in sheet], outline(origin, sheet, across)
    sizes = np.ptp(points, axis=1)[:, None]
    points = points / sizes
    chords = np.roll(points, -1, 1) - points
    shape = np.linalg.cholesky(np.cov(points, aweights=np.hypot(*chords)) + 1e-14 * np.eye(2))
    shape *= np.sqrt(abs(cross(points, chords).sum()) / 2 / np.linalg.det(shape))
    return Station(origin, ports[:: -(-len(ports) // PORTS)], sizes * shape)


def area(station: Station) -> float:
    return float(np.linalg.det(station.frame))


def routes(parts: Sequence[Part], region: Region, start: Node, sense: int) -> Routes:
    """Each node that the start reaches, or with a sense of -1 that reaches it.

    Its value is the node before it and the number of the part between them, or None at the start.
    """
    onward = defaultdict(list)
    for number, part in enumerate(parts):
        for edge in part.edges:
            first, second = (node(region, end) for end in edge[::sense])
            onward[first].append((second, number))
    found: Routes = {node(region, start): None}
    pending = deque(found)
    while pending:
        for after, number in onward[before := pending.popleft()]:
            if after not in found:
                found[after] = before, number
                pending.append(after)
    return found


def used(found: Routes) -> Iterable[int]:
    """The parts on the route to ∞."""
    step = found[None]
    while step:
        yield step[1]
        step = found[step[0]]
