"""The checker's limits (docs/format.md), so that no certificate is written that it would refuse."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import chain
from typing import Any

from flint import fmpq_mpoly

from ...errors import CannotProve
from ...exact.plane import rational
from ...problem.darboux import Factors
from ...problem.system import System

FILE_BYTES = 64 * 2**20
INTEGER_BITS = 4096
DEGREE = 64
ORDER = 400
ROUNDED_LENGTH = 1600
FACTORS = 32
STEP_WORK = 2**36
BASE_WORK = 2**34
WORK_PER_BYTE = 2**22

Size = tuple[int, int, int]  # degree, monomials, words of a coefficient


class TooCostly(CannotProve):
    """The checker would refuse the certificate for the work that it asks."""


def words(*integers: int) -> int:
    return max(map(abs, integers), default=0).bit_length() // 64 + 1


def _reach(p: int, q: int, u: int, v: int, x: int, y: int, f: int, g: int) -> tuple[int, int]:
    return max(p, q, x, y, u + 2 * v + max(f, g) + 1), max(p, q, v, u + max(f, g) + 1)


def _factors(system: System) -> Factors:
    return system.darboux.logs + system.darboux.powers if system.darboux else ()


def _polynomials(system: System) -> list[fmpq_mpoly]:
    """All that the certificate states: the system's eight, then S, T and the factors, and D."""
    more = [system.darboux.S, system.darboux.T] if system.darboux else []
    return [
        *(getattr(system, name) for name in "PQUVXYfg"),
        *more,
        *(f for _, f in _factors(system)),
        *([] if system.D.is_one() else [system.D]),
    ]


def _degrees(system: System) -> list[list[int]]:
    """Those that the system's eight polynomials count as having: in all, in x and in y."""
    result = []
    for column in zip(*((p.total_degree(), *p.degrees()) for p in _polynomials(system))):
        p, q, u, v, x, y, f, g, *more = (max(int(degree), 0) for degree in column)
        if not system.D.is_one():
            x = max(x, more.pop())
        if more:
            p, v = max(p, x, y) + 1, v + sum(more) + more[1]
        result.append([p, q, u, v, x, y, f, g])
    return result


def degree_along(system: System) -> int:
    """The highest degree that the rules meet along a centre line."""
    return _reach(*_degrees(system)[0])[1]


def _box(size: Size, k: int) -> int:
    d, m, c = size
    return m * (d * (64 + k * (d * k + c)) + (d * k + c) ** 2)


def _series(tube: dict[str, Any]) -> list[Sequence[int]]:
    return [tube["centre"], tube.get("quotient", ()), tube.get("weight", [()])[0]]


def _tube(size: Size, k: int, tube: dict[str, Any]) -> int:
    d, m, c = size
    n, longest = max(map(len, _series(tube))), d * k + c
    if "rounding" not in tube:
        return d * n * (d * n * (64 + 2 * k * longest) + m * (64 + longest**2))
    length, k = max(n, int(tube["rounding"][0])), max(k, words(1 << tube["rounding"][1]))
    return length * (d * n + 4 * m) * (64 + 2 * k * (longest + k))


def _steps(cover: dict[str, Any], on_box: Size, along: Size, logarithms: int) -> Iterator[int]:
    grid, precision = words(1 << cover["bits"], *cover["root"]), 2 * cover["bits"] + 160
    for leaf in (node for node in cover["tree"] if isinstance(node, dict)):
        k, work = max(grid, words(*leaf.get("direction", ()))), 0
        if tube := leaf.get("tube"):
            denominator = tube.get("weight", [1])[-1]
            k = max(k, words(tube["half_width"], denominator, *chain(*_series(tube))))
            work = _tube(along, k, tube)
        yield max(_box(on_box, k), work)
        if logarithms and "over" in leaf:
            each = precision * (64 + 2 * words(1 << precision) ** 2)
            yield 32 * (_box(on_box, k) + logarithms * each)


def require_affordable(
    system: System, ovals: Sequence[dict[str, Any]], critical: dict[str, Any], size: int
) -> int:
    """Return the checker's work on a certificate with these `ovals` and this critical cover."""
    covered = [oval for oval in ovals if "cover" in oval]
    polynomials, factors, darboux = _polynomials(system), _factors(system), system.darboux
    numbers = [c for p in polynomials for c in p.coeffs()] + [b for b, _ in factors]
    rationals = [*map(rational, numbers + ([darboux.offset] if darboux else []))]
    rationals += [Fraction(*oval["level"]) for oval in covered]
    c = sum(words(*part) for part in zip(*(r.as_integer_ratio() for r in rationals)))
    c *= 4 + len(factors)
    degrees = _degrees(system)
    on_box, along = (
        (d, min(d * d, (dx + 1) * (dy + 1)), c)
        for d, dx, dy in zip(*(_reach(*each) for each in degrees))
    )
    _, q, u, v, *_ = degrees[0]
    steps = [(sum(degrees[0]) + 1) ** 2 * (2 * q + u + 2 * v + 1) ** 2 * (512 + 32 * c * c)]
    if darboux or steps[0] > STEP_WORK:
        terms, each = list(map(len, polynomials)), 4096 + 8 * c * c
        steps = [sum(terms) * (sum(degrees[0]) + q + 1) ** 2 * each] * (1 + len(covered))
        if darboux:
            steps.append((terms[0] + terms[1]) * terms[1] * (v + 1) ** 2 * each)
    for cover in (critical, *(oval["cover"] for oval in covered)):
        steps += _steps(cover, on_box, along, len(factors) + 1 if darboux else 0)
    mirrored = sum(len(ovals[oval["of"]]["cover"]["tree"]) for oval in ovals if "of" in oval)
    nodes = mirrored + sum(len(oval["cover"]["tree"]) for oval in covered)
    total = sum(steps) + 128 * len(critical["tree"]) * nodes + 2**13 * mirrored
    too_slow = max(steps) > STEP_WORK or total > BASE_WORK + WORK_PER_BYTE * size
    degree = max(p.total_degree() for p in polynomials)
    if too_slow or size > FILE_BYTES or degree > DEGREE or len(factors) > FACTORS:
        raise (TooCostly if too_slow else CannotProve)(
            "the certificate would be past the checker's limits on size, degree or work; "
            "raise --tolerance, lower --order or use fewer ovals"
        )
    return total
