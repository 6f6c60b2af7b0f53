"""Exact polynomials on [-1, 1], held as symmetric Laurent polynomials in z: τ = (z + 1/z)/2."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from math import lcm

from flint import arb, fmpz, fmpz_mat, fmpz_poly

from .precision import precision as working_precision


@lru_cache(maxsize=256)
def _integrals(count: int) -> tuple[fmpz_mat, int]:
    divisors = [1 - 4 * k * k for k in range(count)]
    common = lcm(*divisors)
    weights = [(4 if k else 2) * common // d for k, d in enumerate(divisors)]
    return fmpz_mat(count, 1, weights), common


class Series:
    """poly(z) / z^degree / denominator, to within radius/denominator.

    `half` has the powers z^k with k ≥ 0, which tell all.
    """

    __slots__ = ("_size", "degree", "denominator", "half", "poly", "radius")

    def __init__(self, poly: fmpz_poly, degree: int, denominator: int, radius: int = 0) -> None:
        self.poly, self.degree, self.denominator, self.radius = poly, degree, denominator, radius
        self.half, self._size = poly.right_shift(degree), -1

    def times(self, other: "Series") -> "Series":
        denominator = self.denominator * other.denominator
        radius = self.radius and self.radius * other.size()
        radius += other.radius and other.radius * self.size()
        return Series(self.poly * other.poly, self.degree + other.degree, denominator, radius)

    def integral(self) -> tuple[int, int]:
        """Numerator and denominator, for the polynomial."""
        even = self.half.coeffs()[::2] or [fmpz(0)]
        weights, common = _integrals(len(even))
        return int((fmpz_mat(1, len(even), even) * weights)[0, 0]), common * self.denominator

    def size(self) -> int:
        """A bound of the absolute value, times the denominator."""
        if self._size < 0:
            self._size = int(2 * sum(map(abs, self.half.coeffs())) - abs(self.half[0]))
        return self._size + self.radius

    def norm(self) -> Fraction:
        return Fraction(self.size(), self.denominator)

    def rounded(self, length: int, precision: int) -> "Series":
        """As the checker rounds it. The denominator is a power of 2."""
        c = (self.half * 2).coeffs() or [fmpz(0)]
        c[0] //= 2
        shift = self.denominator.bit_length() - 1 - precision
        up, down = max(-shift, 0), max(shift, 0)
        length = min(length, len(c))
        while length > 1 and c[length - 1].bit_length() <= down:
            length -= 1
        kept = [a << up for a in c[:length]] if up else [a >> down for a in c[:length]]
        rest = self.radius + int(sum(map(abs, c[length:])))
        return series(kept, 1 << precision, (rest << up >> down) + 1 + length)


def sign_of(terms: Sequence[tuple[fmpz, Series]]) -> int:
    """The sign of Σ factor · series, if its constant coefficient outweighs the others; else 0."""
    common = lcm(*[s.denominator for _, s in terms])
    total, radius = fmpz_poly(), fmpz(0)
    for factor, s in terms:
        scale = factor * (common // s.denominator)
        total += s.half * scale
        if s.radius:
            radius += abs(scale) * s.radius
    first = total[0]
    if 3 * abs(first) <= 2 * sum(map(abs, total.coeffs())) + radius:
        return 0
    return 1 if first > 0 else -1


def series(c: Sequence[int] | Sequence[fmpz], denominator: int = 1, radius: int = 0) -> Series:
    """(Σ c_k T_k ± radius) / denominator."""
    c = fmpz_poly([*c, 1]).coeffs()[:-1]  # each is converted once
    return Series(fmpz_poly([*c[:0:-1], 2 * c[0], *c[1:]]), len(c) - 1, 2 * denominator, 2 * radius)


def derivative(c: Sequence[int]) -> Series:
    d = [0] * (len(c) + 1)
    for k in range(len(c) - 1, 0, -1):
        d[k - 1] = d[k + 1] + 2 * k * c[k]
    return series([d[0] // 2, *d[1:-2]])


def combination(terms: Iterable[tuple[int, Series]], denominator: int = 1) -> Series:
    pairs = list(terms)
    degree = max([s.degree for _, s in pairs], default=0)
    common = lcm(*[s.denominator for _, s in pairs])
    total, radius = fmpz_poly(), 0
    for factor, s in pairs:
        scale = factor * (common // s.denominator)
        total += (s.poly * scale).left_shift(degree - s.degree)
        radius += abs(scale) * s.radius
    return Series(total, degree, common * denominator, radius)


class Nodes:
    """The `count` Chebyshev nodes in fixed point. What is computed on them is only a proposal."""

    def __init__(self, count: int, precision: int) -> None:
        self.count, self.precision = count, precision
        with working_precision(precision + 16):
            angles = (arb(k) / (2 * count) for k in range(4 * count))
            cos = [(a.cos_pi() * 2**precision).mid().floor().unique_fmpz() or 0 for a in angles]
        self.points = cos[1 : 2 * count : 2]
        indices = range(count)
        self._cosines = fmpz_mat(
            [[cos[k * (2 * j + 1) % (4 * count)] for j in indices] for k in indices]
        )

    def interpolate(self, values: Sequence[int | fmpz]) -> list[int]:
        """Chebyshev coefficients, rounded to integers."""
        unit = self.count << self.precision
        first, *rest = map(int, (self._cosines * fmpz_mat(self.count, 1, values)).entries())
        return [(2 * first + unit) // (2 * unit), *[(4 * c + unit) // (2 * unit) for c in rest]]

    def values(self, s: Series) -> list[fmpz]:
        """The values at the nodes, times s.denominator · 2**precision."""
        folded = [fmpz(0)] * (self.count + 1)
        for k, c in enumerate(s.half.coeffs()):
            turns, rest = divmod(k + self.count, 2 * self.count)
            folded[abs(rest - self.count)] += c * (2 if k else 1) * (-1) ** turns
        return (fmpz_mat(1, self.count, folded[:-1]) * self._cosines).entries()


_nodes = lru_cache(maxsize=128)(Nodes)


def nodes(count: int, bits: int) -> Nodes:
    """Nodes precise enough for values of that many bits."""
    return _nodes(count, (bits + 8 | 63) - 3)
