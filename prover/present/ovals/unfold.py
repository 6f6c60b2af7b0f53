"""Give each mirror image in a verified certificate the cover that it stands for."""

from checker.arithmetic.bernstein import Box
from checker.small_eps.ovals.certificate import Certificate, Image, Leaf, Oval
from checker.small_eps.ovals.certificate import Mirror as Axes
from checker.topology.boxes import Arc, Cover, Crossing, Split

from ...exact.mirror import Mirror
from ...problem.system import System
from ...small_eps.cover.area import divergence
from ...small_eps.proof.images import symmetries
from ...topology.splitting import SIDES

Sources = list[tuple[int, int]]  # for each contribution: which of the original's, and its sign


def _signed(lo: int, hi: int, sign: int) -> tuple[int, int]:
    return (lo, hi) if sign > 0 else (-hi, -lo)


def _axis(mirror: Axes, axis: int) -> tuple[int, int]:
    """The axis that this one becomes, and the sign that it takes."""
    return axis ^ mirror.swap, (mirror.sx, mirror.sy)[axis ^ mirror.swap]


def _crossing(mirror: Axes, crossing: Crossing) -> Crossing:
    across, high = divmod(SIDES.index(crossing.side), 2)
    axis, sign = _axis(mirror, across)
    ends = _signed(crossing.lo, crossing.hi, _axis(mirror, 1 - across)[1])
    return Crossing(SIDES[2 * axis + (high if sign > 0 else 1 - high)], *ends)


def _leaf(mirror: Axes, leaf: Leaf, sources: Sources) -> Leaf:
    contribution = tuple(_signed(*leaf.contribution[k], sign) for k, sign in sources)
    arc, tube = leaf.arc, leaf.tube
    if arc:
        (over, along), (_, across) = (_axis(mirror, (arc.over == "y") ^ k) for k in (0, 1))
        arc = Arc("xy"[over], tuple(_crossing(mirror, c) for c in arc.crossings))
        if tube:
            centre = tuple(across * along**k * c for k, c in enumerate(tube.centre))
            # The sign of the contribution, and whether the inside changes sides.
            sign = sources[0][1] * across if tube.quotient else 1
            quotient = tuple(sign * along**k * c for k, c in enumerate(tube.quotient))
            tube = tube._replace(centre=centre, quotient=quotient)
    return Leaf(leaf.label, contribution, arc, tube)


def _cover(mirror: Axes, cover: Cover[Leaf], sources: Sources) -> Cover[Leaf]:
    subtrees: list[list[Split | Leaf]] = []
    for node in reversed(cover.tree):
        if isinstance(node, Leaf):
            subtrees.append([_leaf(mirror, node, sources)])
        else:
            axis, sign = _axis(mirror, node.axis == "y")
            low, high = (subtrees.pop(), subtrees.pop())[::sign]
            subtrees.append([Split("xy"[axis], sign * node.at), *low, *high])
    x0, x1, y0, y1 = cover.root[2:] + cover.root[:2] if mirror.swap else cover.root
    root = Box(*_signed(x0, x1, mirror.sx), *_signed(y0, y1, mirror.sy))
    return Cover(cover.bits, root, tuple(subtrees.pop()))


def _sources(mirror: Axes, system: System) -> Sources:
    swap, sx, sy = mirror
    if system.rule != "area":
        return [(0, s.integral) for s in symmetries(system) if s.mirror == Mirror(sx, sy, swap)]
    moments = sorted((int(i), int(j)) for i, j in divergence(system.f, system.g).monoms())
    return [(moments.index((j, i) if swap else (i, j)), sx**i * sy**j) for i, j in moments]


def unfolded(certificate: Certificate, system: System, number: int) -> Oval:
    """An entry of `ovals`, with its own cover even if the file has it as a mirror image."""
    oval = certificate.ovals[number]
    if not isinstance(oval, Image):
        return oval
    _, level, cover = certificate.covered()[oval.of]
    return Oval(oval.family, level, _cover(oval.mirror, cover, _sources(oval.mirror, system)))
