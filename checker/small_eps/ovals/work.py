"""The work that a certificate of ovals asks for, as docs/format.md counts it."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from ...arithmetic.exact import Terms
from ...errors import Unreadable
from ...limits import STEP_WORK, require_within, words
from ...topology.boxes import Cover, CriticalLeaf
from .certificate import Certificate, Image, Leaf, Tube

if TYPE_CHECKING:
    from ..darboux.certificate import Darboux


def _degrees(certificate: Certificate, a: int, b: int) -> list[int]:
    """With x of degree a, and y of degree b."""

    def degree(terms: Terms) -> int:
        return max((a * i + b * j for i, j in terms), default=0)

    p, q, u, v, x, y, f, g = map(degree, certificate.system)
    x = max(x, degree(certificate.denominator or {}))  # the rules take D only where they take X
    if darboux := certificate.darboux:  # its rules take the field and ∇Φ along centre lines too
        p = max(p, x, y) + 1
        v += degree(darboux.S) + 2 * degree(darboux.T) + sum(degree(f) for _, f in darboux.factors)
    return [p, q, u, v, x, y, f, g]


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
        (d, m, c), n = self, max(len(tube.centre), len(tube.quotient), len(tube.weight[0]))
        longest = d * k + c
        if tube.rounding is None:
            return d * n * (d * n * (64 + 2 * k * longest) + m * (64 + longest**2))
        k = max(k, words(1 << tube.rounding.precision))
        return max(n, tube.rounding.length) * (d * n + 4 * m) * (64 + 2 * k * (longest + k))


def _steps(
    cover: Cover[Leaf] | Cover[CriticalLeaf], on_box: _Size, along: _Size, darboux: "Darboux | None"
) -> Iterator[int]:
    grid, precision = words(1 << cover.bits, *cover.root), 2 * cover.bits + 160
    logarithm = precision * (64 + 2 * words(1 << precision) ** 2)
    for node in cover.tree:
        if isinstance(node, CriticalLeaf):
            yield on_box.box(max(grid, words(*node.direction or ())))
        elif isinstance(node, Leaf):
            k, work = grid, 0
            if tube := node.tube:
                weight, denominator = tube.weight
                k = max(
                    k, words(tube.half_width, *tube.centre, *tube.quotient, *weight, denominator)
                )
                work = along.tube(k, tube)
            yield max(on_box.box(k), work)
            if darboux and node.arc:
                yield 32 * (on_box.box(k) + (len(darboux.factors) + 1) * logarithm)


def _polynomials(certificate: Certificate) -> list[Terms]:
    darboux = certificate.darboux
    more = [darboux.S, darboux.T, *(f for _, f in darboux.factors)] if darboux else []
    return [*certificate.system, *more, certificate.denominator or {}]


def _system_steps(certificate: Certificate, degrees: list[int], c: int) -> list[int]:
    """By the degrees alone; or, where that says too much, by the terms and for each oval."""
    (_, q, u, v, *_), total = degrees, sum(degrees) + 1
    dense = total**2 * (2 * q + u + 2 * v + 1) ** 2 * (512 + 32 * c * c)
    if dense <= STEP_WORK and not certificate.darboux:
        return [dense]
    terms, each = list(map(len, _polynomials(certificate))), 4096 + 8 * c * c
    steps = [sum(terms) * (total + q) ** 2 * each] * (1 + len(certificate.covered()))
    if certificate.darboux:  # its field multiplies PQ and Q² by the expanded product of the factors
        steps.append((terms[0] + terms[1]) * terms[1] * (v + 1) ** 2 * each)
    return steps


def _coefficient(certificate: Certificate) -> int:
    """The words of a coefficient, in any polynomial that the rules form."""
    rationals = [oval.level for oval in certificate.covered().values()]
    if darboux := certificate.darboux:
        rationals += [darboux.offset, *(b for b, _ in darboux.factors)]
    rationals += [c for terms in _polynomials(certificate) for c in terms.values()]
    c = words(*(r.numerator for r in rationals)) + words(*(r.denominator for r in rationals))
    return c * (4 + (len(darboux.factors) if darboux else 0))


def require_affordable(certificate: Certificate, size: int) -> int:
    """Refuse a certificate that asks for too much work for its `size`; return the work."""
    covered, darboux, c = certificate.covered(), certificate.darboux, _coefficient(certificate)
    degrees = [_degrees(certificate, *each) for each in ((1, 1), (1, 0), (0, 1))]
    on_box, along = (
        _Size(d, min(d * d, (dx + 1) * (dy + 1)), c)
        for d, dx, dy in zip(*(_reach(*each) for each in degrees))
    )
    steps = _system_steps(certificate, degrees[0], c)
    steps += _steps(certificate.critical_cover, on_box, along, darboux)
    for oval in covered.values():
        steps += _steps(oval.cover, on_box, along, darboux)

    if len(certificate.ovals) > 8 * len(covered):
        raise Unreadable("past the limit of 7 mirror images for each oval with a cover")
    originals = [image.of for image in certificate.ovals if isinstance(image, Image)]
    mirrored = sum(len(covered[k].cover.tree) for k in originals if k in covered)
    nodes = mirrored + sum(len(oval.cover.tree) for oval in covered.values())
    total = sum(steps) + 128 * len(certificate.critical_cover.tree) * nodes + 2**13 * mirrored
    require_within(steps, total, size)
    return total
