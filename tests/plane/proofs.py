"""Proofs that several tests share, and parts of certificates that are made without the prover."""

from functools import cache
from math import comb

import msgpack
import numpy as np

import prover
from tests.support import CASES, ROOT

FROZEN = ROOT / "certificates" / "frozen" / "v4_plane.msgpack"
BITS = 40
SYSTEMS = {
    "saddle_node": "x' = x^2(1 - x); y' = -y + x y^2",
    "epidemic": "x' = -x y; y' = x y - y",
}


@cache
def proved(name):
    if name in SYSTEMS:
        return prover.prove(prover.Problem(system=SYSTEMS[name]), exact=True)
    return prover.prove(CASES / "plane" / f"{name}.toml", exact=True, tolerance="1e-2")


def document(name):
    """One that may be changed. The frozen one has the unit circle as its only cycle."""
    return msgpack.unpackb(FROZEN.read_bytes() if name == "frozen" else proved(name).certificate)


def polynomial(terms):
    return {"denominator": 1, "terms": [[*powers, c] for powers, c in terms.items() if c]}


def circles(*radii, count=8, degree=9):
    """A chain round the origin, whose entries across are these radii."""
    shares = (1 - np.cos(np.linspace(0, np.pi, degree + 1)[:, None])) / 2
    k = np.arange(degree + 1)
    basis = [comb(degree, j) for j in k] * shares**k * (1 - shares) ** (degree - k)
    arcs = []
    for number in range(count):
        angles = (number + shares) * 2 * np.pi / count
        nets = (np.linalg.solve(basis, f(angles)) * radii * 2.0**BITS for f in (np.cos, np.sin))
        arcs.append(dict(zip("xy", (net.round().astype(int).tolist() for net in nets))))
    for before, arc in zip(np.roll(arcs, 1), arcs):
        arc["x"][0], arc["y"][0] = before["x"][-1], before["y"][-1]
    return {"bits": BITS, "degree": len(radii) - 1, "arcs": arcs}
