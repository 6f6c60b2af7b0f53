"""The limits of docs/format-counts.md, which bound the time and memory that a file can ask for."""

from collections.abc import Iterable, Iterator
from itertools import chain
from math import lcm

from ... import limits
from ...arithmetic.exact import Rational, Terms, degree
from ...limits import words
from ...wire import need
from ..ovals.certificate import Certificate
from ..ovals.work import require_affordable as require_ovals
from .certificate import (
    Centre,
    CountCertificate,
    Disc,
    Family,
    Limit,
    Poles,
    Scaling,
    along,
    measuring,
)

FAMILIES = range(1, 1001)
UNKNOWNS = range(201)
DIMENSION = range(1, 65)
INTEGRALS = range(1, 11)
SYMMETRIES = range(8)
OVALS = range(1, 9)
FRAMES = range(1, 5)
DISCS = range(1, 2001)
BITS = range(1, 4001)
TERMS = range(1, 2001)
PIECES = range(1, 1001)
ZEROS = range(65)
FORMAL_TERMS = range(1, 201)
WEIGHTS = range(1, 33)  # of x and y, in a scaling
WEIGHTED_DEGREES = range(1, 2049)
SIDE_PIECES = range(1, 65)
NULL_TERMS = range(1, 65)
POWERS = range(1, 9)  # of QV, that a denominator divides
EXPONENT = 100
EXPONENT_PARTS = 10_000  # the largest denominator
COMMON_WORDS = 256


def _words(rationals: Iterable[Rational]) -> int:
    """Of these numbers over their common denominator."""
    common, longest = 1, 0
    for r in rationals:
        common, longest = lcm(common, r.denominator), max(longest, abs(r.numerator))
        need(words(common) <= COMMON_WORDS, "a common denominator is past the limit")
    return words(common * longest)


def _disc(disc: Disc, n: int, k: int, c: int) -> int:
    rows = disc.recombined.rows if disc.recombined else ()
    b = 2 * words(1 << disc.bits, *disc.start, *disc.weights, *chain(*rows))
    series = n * n * (4 * (disc.terms + n) * (64 + b * b) + n * n * b * b // 16 + 64 * c * b)
    length, p = disc.length, words(1 << disc.precision) + 2
    cuts = sum(
        words(*piece.to.as_integer_ratio()) * (64 + length * words(*piece.to.as_integer_ratio()))
        for pieces in disc.pieces
        for piece in pieces
    )
    return series + length**2 * ((k << k) * (64 + p * p) + k * k * cuts)


def _scaling(scaling: Scaling, family: Family, H: Terms) -> int:
    d, numbers = degree(H) + 1, [1]
    if scaling.centre:
        oval, point = scaling.centre
        bits, root, _ = family.ovals[oval].cover
        numbers = [*point, 1 << bits, *root]
    t = d * max(scaling.weights) if scaling.centre else 1
    size = _words(H.values()) + 2 * d * _words(numbers) + t // 4
    return 4 * scaling.pieces * t * d * (t + d) * (256 + size * size)


def _with_poles(family: Family, poles: Poles, polynomials: list[Terms], size: int) -> list[int]:
    """The identities among rational functions, each a step. `polynomials` start with the system."""
    below = [poles.denominator, *(measure.denominator for measure in poles.measures)]
    stated = [p for each in below for p in each[:2]] + [p for m in poles.measures for p in m.form]
    s, power = len(family.symmetries), max(each.power for each in below)
    mixed = any((0, 1) in u or (1, 0) in v for (u, v), _ in family.symmetries)

    def degrees(a: int, b: int) -> tuple[int, int]:
        """Of the longest numerator, and of what multiplies it, with x and y of these degrees."""

        def most(*given: Terms) -> int:
            return max((a * i + b * j for terms in given for i, j in terms), default=0)

        p, q, u, v = map(most, polynomials[:4])
        d, w = most(*polynomials, *stated), most(*(each.polynomial for each in below))
        longest = max(d + p + u + 2 * (q + v) + (2 + s) * w, 2 * p + 4 * q, power * (q + v))
        return longest, d + max(2 * q, w)

    axes = ((1, 1),) * 2 if mixed else ((1, 0), (0, 1))
    first, second = (
        min((d + 1) * (d + 2) // 2, (dx + 1) * (dy + 1))
        for d, dx, dy in zip(degrees(1, 1), *(degrees(*axis) for axis in axes))
    )
    g = (s + power + 1) * max(size, *(_words(terms.values()) for terms in stated))
    identities = 4 * len(family.equation.basis) + len(family.integrands) + len(family.integrals) + s
    return [(s + 2) * first * second * (4096 + g * g)] * identities


def _steps(family: Family, polynomials: list[Terms]) -> Iterator[int]:
    """`polynomials` are those of the system and of the unknowns."""
    (basis, a, b, fields), k = family.equation, len(family.integrals)
    n, ends = len(basis), [walk.end for walk in family.walks]
    polynomials = [*polynomials, *basis, *(p for pair in fields for p in pair)]
    polynomials += [p for r in family.integrands for p in (r.bracket, *r.odd)]
    polynomials += [p for end in ends if isinstance(end, Centre) for p in end.brackets]
    points = [end.point for end in ends if isinstance(end, Centre)]
    points += [(*point, *u.values(), *v.values()) for (u, v), point in family.symmetries]
    d = 1 + max(map(degree, polynomials))
    null = family.null.G, family.null.K, family.null.M, family.null.C
    stated = *a, *b, *family.integrals, *family.null.rows, *chain(*chain(*null))
    c = _words(r for row in stated for r in row)
    size = c + max(_words(terms.values()) for terms in polynomials)
    size += d * _words(r for point in points for r in point)
    terms, longest = sum(map(len, polynomials)), max(map(len, polynomials))
    yield terms * (longest + n + len(points) * d * d) * (4096 + 8 * size * size)
    if family.poles:
        yield from _with_poles(family, family.poles, polynomials, size)
    yield n**3 * (n * (64 + n * c * c) + 2**14)
    if family.null.general:
        most = max(map(len, null))
        yield 2 * most * n * n * (most + n) * (2**14 + 32 * (c + most // 8) ** 2)
    frames = n * max(_words(r for row in frame for r in row) for frame in family.frames)
    yield len(family.frames) * n**3 * (64 * n + 4 * frames * (frames + c))
    for discs, end in family.walks:
        yield from (_disc(disc, n, k, c + frames) for disc in discs)
        if isinstance(end, Limit):
            vectors = [vector for solution in end.solutions for vector in solution.values()]
            v = words(*end.weights, *(s for vector in vectors for s in vector))
            v += words(1 << end.bits) + c + frames
            echelons = [echelon for echelon in end.echelons or () if echelon]
            v += max((_words(chain(*echelon)) for echelon in echelons), default=0)
            rows = n * (n + sum(map(len, echelons)))
            yield (len(vectors) * (rows + (k << k)) + n**4 // 16) * (1024 + 4 * v * v)
            if end.scaling:
                yield _scaling(end.scaling, family, polynomials[0])


def _covers(proof: Certificate, family: Family) -> Iterator[Certificate]:
    """Proofs by ovals that cost what the family's covers do."""
    yield measuring(proof, () if family.poles else family.equation.basis)._replace(
        ovals=family.ovals
    )
    for measure in family.poles.measures if family.poles else ():
        oval = family.ovals[0]._replace(cover=measure.cover)
        yield proof._replace(system=along(proof.system, measure), rule="line", ovals=(oval,))


def require_affordable(certificate: CountCertificate, size: int) -> int:
    """Refuse a certificate that asks for too much work for its `size`; return the work."""
    proof, unknowns, families = certificate
    polynomials = [*proof.system, *(p for unknown in unknowns for p in unknown.perturbation)]
    total, steps = require_ovals(proof, size), [0]
    for family in families:
        if isinstance(family, Family):
            total += sum(require_ovals(ovals, size) for ovals in _covers(proof, family))
            steps += _steps(family, polynomials)
    # An image is checked on the boxes of one oval, which its original has paid for.
    images = len(families) - sum(isinstance(family, Family) for family in families)
    need(8 * images <= 7 * len(families), "past the limit of 7 mirror images for each family")
    total += sum(steps)
    limits.require_within(steps, total, size, "dimension, terms and integer size")
    return total
