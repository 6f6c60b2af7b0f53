"""From curves in floats to chains of control nets that pass the checker's tests."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice, pairwise
from math import ceil, comb, log2
from typing import Any, TypeVar

import numpy as np

from checker.concrete.flux import flux_sign
from checker.concrete.net import Net
from checker.concrete.plane.certificate import Chain
from checker.concrete.plane.work import net_work

from ...exact.plane import Point
from ...flow.compiled import Floats
from .scene import Scene, cross, passed

ALONG, ACROSS = 21, 7  # points of a net at which floats judge it
KINK = 0.4  # in the second difference of log |flux|: a sharper dip is likely to fail the exact test
LONGER, SHORTER = 1.4, 0.6  # the next piece, after one that passed and after one that failed
SHORTEST = 1 / 64  # of a curve's units, in each of which it does about as much as an orbit's step
AT_SWITCH = 2.0**-16  # the same, for an arc that two branches must both cross
HALVINGS = 3  # of a piece that floats passed and the exact test did not
DEAREST = 2**32  # of the checker's work on one net, which then takes about a second
SPARE_BITS = 24  # by which a grid is finer than the least detail of its curve

T = TypeVar("T")


def lobatto(degree: int) -> Floats:
    """Shares of an interval, with both ends, that are good for interpolation."""
    return np.asarray((1 - np.cos(np.linspace(0, np.pi, degree + 1))) / 2)


def bernstein(degree: int, shares: Floats) -> Floats:
    """A row of the basis at each share."""
    k, t = np.arange(degree + 1), shares[:, None]
    return np.asarray([comb(degree, j) for j in k] * t**k * (1 - t) ** (degree - k))


@cache
def _interpolation(degree: int) -> Floats:
    return np.asarray(np.linalg.inv(bernstein(degree, lobatto(degree))))


@cache
def _probes(degree: int, count: int, order: int) -> Floats:
    """From control points to a derivative at evenly spaced shares."""
    if not order:
        return bernstein(degree, np.linspace(0, 1, count if degree else 1))
    if not degree:
        return np.zeros((1, 1))
    lower = _probes(degree - 1, count, order - 1)
    return np.asarray(degree * lower @ np.diff(np.eye(degree + 1), axis=0))


def probed(net: Floats, along: int = 0, across: int = 0) -> Floats:
    """That derivative of a net in floats, at points that are spread over it."""
    _, n, m = net.shape
    return np.asarray(_probes(n - 1, ALONG, along) @ net @ _probes(m - 1, ACROSS, across).T)


def steady(values: Floats) -> int:
    """The one sign of probed values, unless they dip sharply along the arc; otherwise 0."""
    sign = int((values > 0).all()) - int((values < 0).all())
    return sign if sign and np.diff(np.log(abs(values)), 2, axis=0).max() < KINK else 0


def grid_bits(detail: float) -> int:
    return max(ceil(SPARE_BITS - log2(detail)), 0)


def arc_degree(angle: float) -> int:
    """For a curve that the flow crosses at about this angle."""
    return min(max(round(4.5 - log2(angle) / 3), 5), 14)


def stretches(
    total: float, shortest: float, attempt: Callable[[float, float], T | None], start: float = 0.0
) -> Iterator[T]:
    """The true results of `attempt` on long pieces, from the start to the total, until stuck."""
    length = whole = total - start
    while start < total and length >= min(shortest, whole):
        end = total if start + 1.2 * length >= total else start + length
        if found := attempt(start, end):
            yield found
            start, length = end, max(LONGER * (end - start), shortest)
        else:
            length = SHORTER * (end - start)


@dataclass(frozen=True)
class Trace:
    """One curve, or several side by side, about an origin.

    `points(a, b)` gives them between two places from 0 to the `length`, at `lobatto` shares along
    and across. Their rounding must not disturb anything as large as the `detail`.
    """

    origin: Point
    length: float
    points: Callable[[float, float], Floats]
    detail: float
    closed: bool = False
    first: Point | None = None  # exact ends of the first curve, very near its own
    last: Point | None = None
    corners: Sequence[float] = ()  # places at which a net must end

    def net(self, a: float, b: float) -> Floats:
        points = self.points(a, b)
        start, (_, n, m) = points[:, :1, :1], points.shape
        return np.asarray(
            start + _interpolation(n - 1) @ (points - start) @ _interpolation(m - 1).T
        )


class Crossing:
    """The test of an arc or a patch, which gives its one sign, or 0."""

    def __init__(self, scene: Scene) -> None:
        self.scene, self.checked = scene, scene.checked

    def rough(self, origin: Point, net: Floats) -> int:
        velocities = self.scene.velocities(origin, probed(net))
        signs = {steady(cross(V, probed(net, 1))) for V in velocities}
        return signs.pop() if len(signs) == 1 else 0

    def exact(self, net: Net) -> int:
        return int(passed(flux_sign, self.checked, net))


class _Layer:
    def __init__(self, trace: Trace, test: Crossing, sign: int) -> None:
        self.trace, self.test, self.sign = trace, test, sign
        ends = [z for point in (trace.first, trace.last) for z in point or ()]
        self.bits = max([grid_bits(trace.detail), *(z.denominator.bit_length() - 1 for z in ends)])
        self.origin = self._on_grid(trace.origin)
        self.joints: dict[float, Sequence[Any]] = {}  # so that neighbours share them exactly

    def _on_grid(self, point: Point) -> list[int]:
        return [round(z * 2**self.bits) for z in point]

    def rough(self, a: float, b: float) -> tuple[float, float] | None:
        sign = self.test.rough(self.trace.origin, self.trace.net(a, b))
        self.sign = self.sign or sign
        return (a, b) if sign and sign == self.sign else None

    def exact(self, a: float, b: float, halvings: int = HALVINGS) -> list[Net] | None:
        trace = self.trace
        scaled = np.ldexp(trace.net(a, b), self.bits).tolist()
        x, y = (
            [tuple(o + round(c) for c in row) for row in z] for o, z in zip(self.origin, scaled)
        )
        for k, point in (0, a == 0 and trace.first), (-1, b == trace.length and trace.last):
            if point:
                x[k], y[k] = ((c, *z[k][1:]) for c, z in zip(self._on_grid(point), (x, y)))
        for k, place in (0, a), (-1, b % trace.length if trace.closed else b):
            x[k], y[k] = self.joints.setdefault(place, (x[k], y[k]))
        self.test.scene.tick()
        net = Net(tuple(x), tuple(y), self.bits)
        if max(net_work(self.test.checked, (net,))) > DEAREST:
            return None
        if self.test.exact(net) == self.sign:
            return [net]
        low = self.exact(a, (a + b) / 2, halvings - 1) if halvings else None
        high = low and self.exact((a + b) / 2, b, halvings - 1)
        return low + high if low and high else None


def lay(trace: Trace, test: Crossing, most: int, sign: int = 0) -> Chain | None:
    """At most about so many nets, which all pass with this sign, or with any one sign."""
    layer = _Layer(trace, test, sign)
    # A sheet has corners beside the switches. A single curve closes in on each by itself.
    closing_in = test.scene.field.piecewise and trace.net(0, trace.length).shape[2] == 1
    shortest, pieces = AT_SWITCH if closing_in else SHORTEST, list[tuple[float, float]]()
    for start, end in pairwise([0, *trace.corners, trace.length]):
        pieces += islice(stretches(end, shortest, layer.rough, start), most - len(pieces))
        if not pieces or pieces[-1][1] < end:
            return None
    nets: list[Net] = []
    for a, b in pieces:
        if not (found := layer.exact(a, b)):
            return None
        nets += found
    return tuple(nets)


def curve(at: Callable[[Floats], Floats], degree: int) -> Callable[[float, float], Floats]:
    """The `points` of a `Trace`, from the rows of x and y at any places."""
    shares = lobatto(degree)
    return lambda a, b: at(a + (b - a) * shares)[:, :, None]


def entry(chain: Chain) -> dict[str, Any]:
    arcs = [{"x": net.x, "y": net.y} for net in chain]
    return {"bits": chain[0].bits, "degree": len(chain[0].x[0]) - 1, "arcs": arcs}
