"""The limits of docs/format.md, which bound the time and memory that a file can ask for."""

from typing import NamedTuple

from .certificate import Certificate, Cover, CriticalLeaf, Image, Leaf, System, Terms, Tube
from .errors import Unreadable

FILE_BYTES = 64 * 2**20
INTEGER_BITS = 4096
GRID_BITS = 2048
DEGREE = 64
ORDER = 400
ROUNDED_LENGTH = 1600
DEPTH = 4000
NAME_LENGTH = 100

# Work is counted in rough machine steps, before any rule runs.
STEP_WORK = 2**36
BASE_WORK = 2**34
WORK_PER_BYTE = 2**22


def words(*integers: int) -> int:
    return max(map(abs, integers), default=0).bit_length() // 64 + 1


def _degrees(system: System[Terms], a: int, b: int) -> list[int]:
    """With x of degree a, and y of degree b."""
    return [max((a * i + b * j for i, j in terms), default=0) for terms in system]


def _reach(p: int, q: int, u: int, v: int, x: int, y: int, f: int, g: int) -> tuple[int, int]:
    """The highest degrees that the rules meet on a box and along a centre line."""
    return max(p, q, x, y, u + 2 * v + max(f, g) + 1), max(p, q, v, u + max(f, g) + 1)


class _Size(NamedTuple):
    """Of the polynomials that a step handles."""

    degree: int
    monomials: int
    coefficient: int  # in words

    def box(self, k: int) -> int:
        d, m, c = self
        longest = d * k + c
        return m * (d * (64 + k * longest) + longest**2)

    def tube(self, k: int, tube: Tube) -> int:
        (d, m, c), n = self, max(len(tube.centre), len(tube.quotient))
        longest = d * k + c
        if tube.rounding is None:
            return d * n * (d * n * (64 + 2 * k * longest) + m * (64 + longest**2))
        k = max(k, words(1 << tube.rounding.precision))
        return max(n, tube.rounding.length) * (d * n + 4 * m) * (64 + 2 * k * (longest + k))


def _steps(cover: Cover[Leaf] | Cover[CriticalLeaf], on_box: _Size, along: _Size) -> list[int]:
    grid, steps = words(1 << cover.bits, *cover.root), []
    for node in cover.tree:
        if isinstance(node, CriticalLeaf):
            steps.append(on_box.box(max(grid, words(*node.direction or ()))))
        elif isinstance(node, Leaf) and (tube := node.tube):
            k = max(grid, words(tube.half_width, *tube.centre, *tube.quotient))
            steps.append(max(on_box.box(k), along.tube(k, tube)))
        elif isinstance(node, Leaf):
            steps.append(on_box.box(grid))
    return steps


def require_affordable(certificate: Certificate, size: int) -> int:
    """Refuse a certificate that asks for too much work for its `size`; return the work."""
    system, covered = certificate.system, certificate.covered()
    rationals = [c for terms in system for c in terms.values()]
    rationals += [oval.level for oval in covered.values()]
    c = 4 * words(*(r.numerator for r in rationals))
    c += 4 * words(*(r.denominator for r in rationals))
    degrees = [_degrees(system, *weights) for weights in ((1, 1), (1, 0), (0, 1))]
    on_box, along = (
        _Size(d, min(d * d, (dx + 1) * (dy + 1)), c)
        for d, dx, dy in zip(*(_reach(*each) for each in degrees))
    )
    _, q, u, v, *_ = degrees[0]
    steps = [(sum(degrees[0]) + 1) ** 2 * (2 * q + u + 2 * v + 1) ** 2 * (512 + 32 * c * c)]
    steps += _steps(certificate.critical_cover, on_box, along)
    for oval in covered.values():
        steps += _steps(oval.cover, on_box, along)

    if len(certificate.ovals) > 8 * len(covered):
        raise Unreadable("past the limit of 7 mirror images for each oval with a cover")
    originals = [image.of for image in certificate.ovals if isinstance(image, Image)]
    mirrored = sum(len(covered[k].cover.tree) for k in originals if k in covered)
    nodes = mirrored + sum(len(oval.cover.tree) for oval in covered.values())
    total = sum(steps) + 128 * len(certificate.critical_cover.tree) * nodes + 2**13 * mirrored
    if max(steps) > STEP_WORK or total > BASE_WORK + WORK_PER_BYTE * size:
        raise Unreadable("past the work limit: degree, order and integer size are too large")
    return total
