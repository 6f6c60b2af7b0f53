"""The limits of docs/format.md, which bound the time and memory that a file can ask for."""

from .certificate import Certificate, Cover, CriticalLeaf, Leaf
from .errors import Unreadable
from .exact import degree

FILE_BYTES = 64 * 2**20
INTEGER_BITS = 4096
GRID_BITS = 2048
DEGREE = 64
ORDER = 400
DEPTH = 4000
NAME_LENGTH = 100

# Work is counted in rough machine steps, before any rule runs.
STEP_WORK = 2**36
BASE_WORK = 2**34
WORK_PER_BYTE = 2**22


def _words(*integers: int) -> int:
    return max(map(abs, integers), default=0).bit_length() // 64 + 1


def _reach(p: int, q: int, u: int, v: int, x: int, y: int, f: int, g: int) -> int:
    """The highest degree that a rule meets, from those of the system."""
    return max(p, q, x, y, u + 2 * v + max(f, g) + 1)


def require_affordable(certificate: Certificate, size: int) -> int:
    """Refuse a certificate that asks for too much work for its `size`; return the work."""
    _, q, u, v, *_ = degrees = [degree(terms) for terms in certificate.system]
    rationals = [c for terms in certificate.system for c in terms.values()]
    rationals += [oval.level for oval in certificate.ovals]
    c = 4 * _words(*(r.numerator for r in rationals)) + 4 * _words(
        *(r.denominator for r in rationals)
    )
    d = _reach(*degrees)
    dx, dy = (
        _reach(*(max((e[k] for e in terms), default=0) for terms in certificate.system))
        for k in (0, 1)
    )
    m = min(d * d, (dx + 1) * (dy + 1))  # monomials

    def leaves(cover: Cover[Leaf] | Cover[CriticalLeaf]) -> list[int]:
        grid = _words(1 << cover.bits, *cover.root)
        work = []
        for node in cover.tree:
            n, w = 1, grid
            if isinstance(node, Leaf) and node.tube:
                centre, half_width, quotient = node.tube
                n = max(len(centre), len(quotient))
                w = max(w, _words(half_width, *centre, *quotient))
            elif isinstance(node, CriticalLeaf) and node.direction:
                w = max(w, _words(*node.direction))
            longest = d * w + c
            work.append(d * n * (d * n * (64 + 2 * w * longest) + m * (64 + longest**2)))
        return work

    covers = [oval.cover for oval in certificate.ovals]
    steps = [(sum(degrees) + 1) ** 2 * (2 * q + u + 2 * v + 1) ** 2 * (512 + 32 * c * c)]
    steps += leaves(certificate.critical_cover)
    for cover in covers:
        steps += leaves(cover)
    meetings = 128 * len(certificate.critical_cover.tree) * sum(len(o.tree) for o in covers)
    total = sum(steps) + meetings
    if max(steps) > STEP_WORK or total > BASE_WORK + WORK_PER_BYTE * size:
        raise Unreadable("past the work limit: degree, order and integer size are too large")
    return total
