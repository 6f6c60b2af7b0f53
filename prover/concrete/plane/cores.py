"""Cores: loops round equilibria, within which no closed orbit can lie."""

from collections.abc import Iterator
from fractions import Fraction
from math import floor, log2, pi
from typing import NamedTuple

import numpy as np

from checker.arithmetic.bernstein import Box
from checker.concrete.plane import rules
from checker.concrete.plane.certificate import Chain, Dulac
from checker.concrete.plane.statement import Region, Side

from ...exact.plane import Point
from ...flow.compiled import Floats
from ...flow.returns import ReturnRay
from ...wire.encoding import pairs
from . import dulac
from .nets import Crossing, Trace, arc_degree, curve, entry, grid_bits, lay
from .parts import Part, sheet_part
from .scene import Scene, passed
from .sheets import PATCHES, loop_through, trace

HALVINGS = 80  # of a core's size, in the search for one that is small enough
WEAK = 0.1  # an angle of crossing below which a loop must follow the orbits, not an ellipse
STEPS = 8  # the length of an ellipse, as a `Trace`


class Core(NamedTuple):
    part: Part
    loop: Chain
    kernel: Region
    s: float  # its distance along the ray


def _ellipse(jacobian: Floats) -> tuple[Floats, float]:
    """The frame of a quadratic Lyapunov function, and about the angle at which orbits cross it."""
    (a, b), (c, d) = jacobian / abs(jacobian).max()
    aspect = np.sqrt(abs(b / c)) if b * c else max(abs(b / (a + d)), 1) / max(abs(c / (a + d)), 1)
    J, one = np.array([[a, b / aspect], [c * aspect, d]]), np.eye(2)
    P = np.linalg.solve(np.kron(J.T, one) + np.kron(one, J.T), np.sign(a + d) * one.ravel())
    frame = np.diag([aspect, 1]) @ np.linalg.inv(np.linalg.cholesky(P.reshape(2, 2))).T
    return frame, min(abs(a + d) / np.sqrt(a * d - b * c), 1)


def _traces(ray: ReturnRay, jacobian: Floats | None, s: float) -> Iterator[Trace]:
    """Loops at about the distance s. Without a Jacobian to go by, they can only follow orbits."""
    frame, angle = (None, 0) if jacobian is None else _ellipse(jacobian)
    if angle < WEAK and (loop := loop_through(ray, s, 1) or loop_through(ray, s, -1)):
        yield trace(ray, [loop])
    elif frame is not None:
        frame = frame * s * np.hypot(*np.linalg.solve(frame, ray.unit))

        def at(places: Floats) -> Floats:
            return np.asarray(frame @ [f(places * 2 * pi / STEPS) for f in (np.cos, np.sin)])

        detail = angle * np.linalg.svd(frame)[1].min()
        yield Trace(ray.origin, STEPS, curve(at, arc_degree(angle)), detail, closed=True)


def _bounds(found: Trace) -> tuple[Box, int]:
    """Of the points of a loop."""
    cuts = np.linspace(0, found.length, 5)
    points = np.hstack([found.points(a, b)[:, :, 0] for a, b in zip(cuts, cuts[1:])])
    bits = grid_bits(found.detail)
    ends = [o + Fraction(end(z)) for o, z in zip(found.origin, points) for end in (min, max)]
    return Box(*(round(end * 2**bits) for end in ends)), bits


def _side(z: Fraction, width: Fraction) -> Side:
    """Round a coordinate, with short ends, and no wider than twice the width."""
    unit = Fraction(2) ** floor(log2(width)) / 2
    return (round(z / unit) - 2) * unit, (round(z / unit) + 2) * unit


def _kernel(origin: Point, loop: Chain) -> Region | None:
    widths = [hi - lo for lo, hi in rules.ranges(rules.hull(loop), loop[0].bits)]
    kernels = (Region(*map(_side, origin, [w / 2**k for w in widths])) for k in range(3, 40, 2))
    return next((kernel for kernel in kernels if passed(rules.winds, loop, kernel)), None)


def core(
    scene: Scene, ray: ReturnRay, room: float, jacobian: Floats | None, function: Dulac | None
) -> Core | None:
    """The largest that is found, up to the `room` along the ray."""
    for s in (room / 2**k for k in range(HALVINGS)):
        scene.tick()
        for found in _traces(ray, jacobian, s):
            if not passed(rules.no_closed_orbit, scene.checked, *_bounds(found), function):
                continue
            loop = lay(found, Crossing(scene), PATCHES)
            box = loop and (rules.hull(loop), loop[0].bits)
            if not (loop and box and passed(rules.no_closed_orbit, scene.checked, *box, function)):
                continue
            if kernel := _kernel(ray.origin, loop):
                stated = {"loop": entry(loop), "kernel": pairs((*kernel.x, *kernel.y))}
                stated["dulac"] = function and dulac.entry(function)
                return Core(sheet_part("cores", loop)._replace(entry=stated), loop, kernel, s)
    return None
