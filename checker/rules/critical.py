"""Lemmas 7 and 8: every singular point is in a `critical` leaf, and no oval touches one."""

from ..bernstein import on_grid
from ..certificate import Box, Certificate, Cover, Leaf, in_ring
from ..errors import at, require
from ..exact import Q
from .tiling import meetings, rescaled, tiling


def critical_cover(certificate: Certificate) -> list[Box]:
    """Return the boxes labelled `critical`."""
    cover = certificate.critical_cover
    system = in_ring(certificate.system)
    factors = [on_grid(factor, cover.bits) for factor in (system.Q, system.U, system.V)]
    critical = []
    for number, (box, (direction,)) in enumerate(tiling(cover)):
        if direction is None:
            critical.append(box)
            continue
        with at(f"box {number}"):
            a, b = map(Q, direction)  # sympy may convert a plain int to a FLINT rational
            component = on_grid(system.X * a + system.Y * b, cover.bits)
            require(component.bounds(box)[0] > 0, "regular", "it may hold a critical point")
            nonzero = all(factor.bounds(box)[0] > 0 for factor in factors)
            require(nonzero, "regular", "it may hold a pole of H, or a zero or pole of mu")
    return critical


def signature(
    cover: Cover[Leaf], leaves: list[Leaf], region: Box, critical: list[Box], bits: int
) -> frozenset[int]:
    """Which `critical` boxes are inside an oval; `region` is the critical cover's root."""
    outer, root = rescaled(region, cover.bits), rescaled(cover.root, bits)
    held = outer.x0 <= root.x0 and root.x1 <= outer.x1
    held = held and outer.y0 <= root.y0 and root.y1 <= outer.y1
    require(held, "signature", "the critical cover misses part of the oval's root")
    inside = set()
    for number, (leaf, touching) in enumerate(zip(leaves, meetings(cover, critical, bits))):
        require(not (leaf.arc and touching), "signature", f"a critical leaf touches box {number}")
        if leaf.label == "inside":
            inside.update(touching)
    return frozenset(inside)
