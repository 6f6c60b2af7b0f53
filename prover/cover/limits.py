"""The checker's limits (docs/format.md), so that no certificate is written that it would refuse."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ..errors import CannotProve
from ..problem.system import System

FILE_BYTES = 64 * 2**20
INTEGER_BITS = 4096
DEGREE = 64
ORDER = 400
STEP_WORK = 2**36
BASE_WORK = 2**34
WORK_PER_BYTE = 2**22


def _words(*integers: int) -> int:
    return max(map(abs, integers), default=0).bit_length() // 64 + 1


def _reach(p: int, q: int, u: int, v: int, x: int, y: int, f: int, g: int) -> int:
    """The highest degree that a rule meets, from those of the system."""
    return max(p, q, x, y, u + 2 * v + max(f, g) + 1)


def require_affordable(
    system: System, levels: Sequence[Fraction], covers: Sequence[dict[str, Any]], size: int
) -> int:
    """Return the checker's work. `covers` ends with the critical cover."""
    polynomials = [getattr(system, name) for name in "PQUVXYfg"]
    _, q, u, v, *_ = degrees = [max(int(r.total_degree()), 0) for r in polynomials]
    rationals = [Fraction(int(c.p), int(c.q)) for r in polynomials for c in r.coeffs()] + [*levels]
    c = 4 * (
        _words(*(r.numerator for r in rationals)) + _words(*(r.denominator for r in rationals))
    )
    d = _reach(*degrees)
    dx, dy = (_reach(*(max(int(r.degrees()[k]), 0) for r in polynomials)) for k in (0, 1))
    m = min(d * d, (dx + 1) * (dy + 1))  # monomials
    steps = [(sum(degrees) + 1) ** 2 * (2 * q + u + 2 * v + 1) ** 2 * (512 + 32 * c * c)]
    for cover in covers:
        grid = _words(1 << cover["bits"], *cover["root"])
        for node in cover["tree"]:
            n, w = 1, grid
            if isinstance(node, dict) and (tube := node.get("tube")):
                centre, quotient = tube["centre"], tube.get("quotient", ())
                n = max(len(centre), len(quotient))
                w = max(w, _words(tube["half_width"], *centre, *quotient))
            elif isinstance(node, dict):
                w = max(w, _words(*node.get("direction", ())))
            longest = d * w + c
            steps.append(d * n * (d * n * (64 + 2 * w * longest) + m * (64 + longest**2)))
    total = sum(steps) + 128 * len(covers[-1]["tree"]) * sum(len(o["tree"]) for o in covers[:-1])
    too_slow = max(steps) > STEP_WORK or total > BASE_WORK + WORK_PER_BYTE * size
    if too_slow or size > FILE_BYTES or max(degrees) > DEGREE:
        raise CannotProve(
            "the certificate would be past the checker's limits on size, degree or work; "
            "raise --tolerance, lower --order or use fewer ovals"
        )
    return total
