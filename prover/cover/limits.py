"""The checker's limits (docs/format.md), so that no certificate is written that it would refuse."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

from ..errors import CannotProve
from ..problem.system import System

FILE_BYTES = 64 * 2**20
INTEGER_BITS = 4096
DEGREE = 64
ORDER = 400
ROUNDED_LENGTH = 1600
STEP_WORK = 2**36
BASE_WORK = 2**34
WORK_PER_BYTE = 2**22

Size = tuple[int, int, int]  # degree, monomials, words of a coefficient


class TooCostly(CannotProve):
    """The checker would refuse the certificate for the work that it asks."""


def _words(*integers: int) -> int:
    return max(map(abs, integers), default=0).bit_length() // 64 + 1


def _reach(p: int, q: int, u: int, v: int, x: int, y: int, f: int, g: int) -> tuple[int, int]:
    return max(p, q, x, y, u + 2 * v + max(f, g) + 1), max(p, q, v, u + max(f, g) + 1)


def _degrees(system: System) -> list[list[int]]:
    """Of the system's polynomials: in all, in x and in y."""
    polynomials = [getattr(system, name) for name in "PQUVXYfg"]
    columns = zip(*((p.total_degree(), *p.degrees()) for p in polynomials))
    return [[max(int(degree), 0) for degree in column] for column in columns]


def degree_along(system: System) -> int:
    """The highest degree that the rules meet along a centre line."""
    return _reach(*_degrees(system)[0])[1]


def _box(size: Size, k: int) -> int:
    d, m, c = size
    return m * (d * (64 + k * (d * k + c)) + (d * k + c) ** 2)


def _tube(size: Size, k: int, tube: dict[str, Any]) -> int:
    d, m, c = size
    n, longest = max(len(tube["centre"]), len(tube.get("quotient", ()))), d * k + c
    if "rounding" not in tube:
        return d * n * (d * n * (64 + 2 * k * longest) + m * (64 + longest**2))
    length, k = max(n, int(tube["rounding"][0])), max(k, _words(1 << tube["rounding"][1]))
    return length * (d * n + 4 * m) * (64 + 2 * k * (longest + k))


def _steps(cover: dict[str, Any], on_box: Size, along: Size) -> Iterator[int]:
    grid = _words(1 << cover["bits"], *cover["root"])
    for leaf in (node for node in cover["tree"] if isinstance(node, dict)):
        if tube := leaf.get("tube"):
            k = max(grid, _words(tube["half_width"], *tube["centre"], *tube.get("quotient", ())))
            yield max(_box(on_box, k), _tube(along, k, tube))
        else:
            yield _box(on_box, max(grid, _words(*leaf.get("direction", ()))))


def require_affordable(
    system: System, ovals: Sequence[dict[str, Any]], critical: dict[str, Any], size: int
) -> int:
    """Return the checker's work on a certificate with these `ovals` and this critical cover."""
    covered = [oval for oval in ovals if "cover" in oval]
    coefficients = [c for name in "PQUVXYfg" for c in getattr(system, name).coeffs()]
    rationals = [Fraction(int(c.p), int(c.q)) for c in coefficients]
    rationals += [Fraction(*oval["level"]) for oval in covered]
    c = 4 * sum(_words(*part) for part in zip(*(r.as_integer_ratio() for r in rationals)))
    degrees = _degrees(system)
    on_box, along = (
        (d, min(d * d, (dx + 1) * (dy + 1)), c)
        for d, dx, dy in zip(*(_reach(*each) for each in degrees))
    )
    _, q, u, v, *_ = degrees[0]
    steps = [(sum(degrees[0]) + 1) ** 2 * (2 * q + u + 2 * v + 1) ** 2 * (512 + 32 * c * c)]
    for cover in (critical, *(oval["cover"] for oval in covered)):
        steps += _steps(cover, on_box, along)
    mirrored = sum(len(ovals[oval["of"]]["cover"]["tree"]) for oval in ovals if "of" in oval)
    nodes = mirrored + sum(len(oval["cover"]["tree"]) for oval in covered)
    total = sum(steps) + 128 * len(critical["tree"]) * nodes + 2**13 * mirrored
    too_slow = max(steps) > STEP_WORK or total > BASE_WORK + WORK_PER_BYTE * size
    if too_slow or size > FILE_BYTES or max(degrees[0]) > DEGREE:
        raise (TooCostly if too_slow else CannotProve)(
            "the certificate would be past the checker's limits on size, degree or work; "
            "raise --tolerance, lower --order or use fewer ovals"
        )
    return total
