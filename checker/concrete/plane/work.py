"""The work that a certificate of the plane asks for: the limits of docs/format-plane.md."""

from collections.abc import Iterable, Iterator
from math import lcm

from ...arithmetic.exact import Rational, Terms, degree
from ...limits import require_within, words
from ..barriers.certificate import step_work
from ..field import Field
from ..periods import certificate as periods
from .certificate import Chain, Dulac, Links, PlaneCertificate
from .statement import Region


def _words(rationals: Iterable[Rational | None]) -> int:
    given = [r for r in rationals if r is not None]
    return words(*(r.numerator for r in given)) + words(lcm(*{r.denominator for r in given}))


def net_work(field: Field, chain: Chain, e: int = 0, more: int = 0) -> Iterator[int]:
    """Each arc's, where a parameter has the degree e, and other numbers have `more` words."""
    d, c = field.degrees[0] + 1, _words(field.rationals) + more
    for x, y, bits, _ in chain:
        n, m, k = len(x), len(x[0]), words(1 << bits, *(z for row in (*x, *y) for z in row))
        exact = 8 * d * d * n * (d * m + e) * (n * m + d * n + e) * (32 + (d * k + c) * (k + c))
        yield field.work(2 * n * m * k) or exact


def _algebra(operations: int, length: int) -> int:
    """Of that many operations on fractions of that many words."""
    return 16 * operations * (256 + length * length)


def _signs(n: int, m: int, length: int, rectangles: Iterable[Region]) -> int:
    """Of Lemma N4, for the degrees n in x and m in y."""
    ends = (_words((*each.x, *each.y)) for each in rectangles)
    return sum(_algebra(4 * (n + 1) * (m + 1) * (n + m + 1), length + (n + m) * k) for k in ends)


def _square(far: Rational) -> Region:
    return Region((-far, far), (-far, far))


def _dulac(field: Field, function: Dulac, K: Region) -> int:
    *polynomials, (p, q) = function
    n = field.degrees[0] + sum(map(degree, polynomials[:2]))
    length = sum(_words(terms.values()) for terms in (field.X, field.Y, *polynomials[:2]))
    length += _words(function.square.values()) * (2 * n + 2 if degree(function.square) else 2)
    products = (n + 1) ** 2 * sum(map(len, (field.X, field.Y, *polynomials)))
    return _algebra(4 * products, length) + 4 * _signs(n, n, length, [K, Region((p, p), (q, q))])


def _eliminant(field: Field, pair: Iterable[Terms], rectangles: list[Region]) -> Iterator[int]:
    for cofactor, component in zip(pair, (field.X, field.Y)):
        length = _words(cofactor.values()) + _words(component.values())
        signs = _signs(degree(cofactor) + field.degrees[0], 0, length, rectangles)
        yield _algebra(len(cofactor) * len(component), length) + signs


def _links(field: Field, links: Links, region: Region) -> Iterator[int]:
    d, c, cover = field.degrees[0] + 1, _words(field.rationals), links.cover
    for chain in (*links.paths, *links.sweeps):
        yield from net_work(field, chain)
    for chain in links.collars:
        yield from (4 * step for step in net_work(field, chain))
    for x, y, _ in links.tails:
        n = d * len(x)
        yield _algebra(n * n * (4 + len(field.X) + len(field.Y)), c + d * _words((*x, *y)))
    for weights, chain in links.fans:
        yield from net_work(field, chain, d * max(weights))
    for chain, kernel, function in links.cores:
        yield from (
            2 * step for step in net_work(field, chain, more=_words((*kernel.x, *kernel.y)))
        )
        if function:
            far = max(abs(z) for net in chain for (z,) in (*net.x, *net.y)) << chain[0].bits
            yield _dulac(field, function, _square(far))
    far = max(map(abs, (1, *cover.root))) << cover.bits
    rectangles = [region, _square(far)]
    rectangles += [r for (p, q), box in links.points for r in (box, Region((p, p), (q, q)))]
    for pair in links.eliminants or ():
        yield from _eliminant(field, pair, rectangles)
    step, boxes = step_work(field), [core.kernel for core in links.cores] + rectangles
    meetings = sum(_algebra(1, _words((*box.x, *box.y)) + words(far)) for box in boxes)
    for node in cover.tree:
        direction = getattr(node, "direction", ())  # None on a `critical` leaf
        yield 8 * step(cover, 1, ()) + meetings if direction is None else step(cover, 1, direction)


def require_affordable(certificate: PlaneCertificate, size: int) -> int:
    """Refuse a certificate that asks for too much work for its `size`; return the work."""
    field, proof, region, factor, bound = certificate
    steps = (
        [_dulac(field, bound, region)]
        if isinstance(bound, Dulac)
        else [*_links(field, bound, region)]
    )
    if factor:  # the quotients may have longer numbers than the field
        d, k = field.degrees[0] + 1, _words(factor.values())
        steps = [k * k * step for step in steps]
        steps.append(_algebra(2 * d * d * len(factor), _words(field.rationals) + d * d * k))
    total = sum(steps) + (periods.require_affordable(proof, size) if proof else 0)
    require_within(steps, total, size)
    return total
