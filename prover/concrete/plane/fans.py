"""Fans, which close an infinity that orbits wind round."""

from itertools import product
from math import gcd, pi

import numpy as np

from checker.concrete.net import Net
from checker.concrete.plane import algebra
from checker.concrete.plane.certificate import WEIGHT, Chain
from checker.concrete.plane.links import corner, linked

from ...exact.field import Field, terms
from ...exact.mirror import ORIGIN
from ...exact.plane import CTX
from ...flow.compiled import Floats
from ...flow.program import Program
from .nets import Crossing, Trace, arc_degree, curve, entry, lay
from .parts import Part, sheet_part
from .scene import Scene, cross
from .sheets import PATCHES

ANGLES = 1024  # at which the field at infinity is sampled
FANS = 10  # sizes that are tried, each four times the last


class _Fanned(Crossing):
    def __init__(self, scene: Scene, weights: tuple[int, int]) -> None:
        super().__init__(scene)
        self.checked = algebra.scaled(scene.checked, weights)

    def exact(self, net: Net) -> int:
        return super().exact(net._replace(span=(0, 1)))


def _leading(field: Field, a: int, b: int) -> Program:
    """V_σ of Lemma N6 at σ = 0."""
    weighted = [
        {(i, j): (a * i + b * j + own, c) for (i, j), c in terms(p).items()}
        for p, own in ((field.X, b), (field.Y, a))
    ]
    n = max(k for p in weighted for k, _ in p.values())
    return Program(CTX.from_dict({m: c for m, (k, c) in p.items() if k == n}) for p in weighted)


def _spiral(field: Field, a: int, b: int, size: float) -> Trace | None:
    """A loop of the leading terms, if their orbits wind round infinity and do not close.

    On (e^aρ cos φ, e^bρ sin φ) they give dρ/dφ as a function of φ. Without its mean, that closes.
    """
    circle = np.array([f(np.arange(ANGLES) * 2 * pi / ANGLES) for f in (np.cos, np.sin)])
    V, weights = _leading(field, a, b).values(*circle), np.array([[a], [b]])
    turning = cross(weights * circle, V)
    if not abs(turning).min() > 1e-9 * abs(turning).max() or turning.min() * turning.max() < 0:
        return None
    spectrum = np.fft.rfft((circle * V).sum(0) / turning) / ANGLES
    if (angle := min(abs(spectrum[0]), 1)) < 1e-9:
        return None
    k = np.arange(1, len(spectrum))

    def at(phi: Floats) -> Floats:
        rho = 2 * (np.exp(1j * np.outer(phi, k)) @ (spectrum[1:] / (1j * k))).real
        return np.asarray((size * np.exp(rho)) ** weights * [np.cos(phi), np.sin(phi)])

    detail = angle * abs(at(np.arange(4) * pi / 2)).max(0).min() / 64
    return Trace(ORIGIN, 2 * pi, curve(at, arc_degree(angle)), detail, closed=True)


def fan(scene: Scene, size: float) -> tuple[Part, Chain] | None:
    """About as large as the `size`, or larger."""
    for a, b in product(range(1, WEIGHT + 1), repeat=2):
        for k in range(FANS * (gcd(a, b) == 1)):
            if not (found := _spiral(scene.field, a, b, size ** (1 / max(a, b)) * 4**k)):
                break
            if loop := lay(found, _Fanned(scene, (a, b)), PATCHES):
                edges = sheet_part("fans", loop).edges + linked([corner(loop[0]), None])
                return Part("fans", {"weights": (a, b), "loop": entry(loop)}, edges), loop
    return None
