"""Exact polynomials on [-1, 1], held as symmetric Laurent polynomials in z: τ = (z + 1/z)/2."""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cache
from math import lcm

from flint import arb, ctx, fmpz, fmpz_mat, fmpz_poly


@cache
def _integrals(count: int) -> tuple[fmpz_mat, int]:
    divisors = [1 - 4 * k * k for k in range(count)]
    common = lcm(*divisors)
    weights = [(4 if k else 2) * common // d for k, d in enumerate(divisors)]
    return fmpz_mat(count, 1, weights), common


class Series:
    """poly(z) / z^degree / denominator. `half` has the powers z^k with k ≥ 0, which tell all."""

    __slots__ = ("degree", "denominator", "half", "poly")

    def __init__(self, poly: fmpz_poly, degree: int, denominator: int) -> None:
        self.poly, self.degree, self.denominator = poly, degree, denominator
        self.half = poly.right_shift(degree)

    def times(self, other: "Series") -> "Series":
        denominator = self.denominator * other.denominator
        return Series(self.poly * other.poly, self.degree + other.degree, denominator)

    def integral(self) -> tuple[int, int]:
        """Numerator and denominator."""
        even = self.half.coeffs()[::2] or [fmpz(0)]
        weights, common = _integrals(len(even))
        return int((fmpz_mat(1, len(even), even) * weights)[0, 0]), common * self.denominator

    def norm(self) -> Fraction:
        return Fraction(
            int(2 * sum(map(abs, self.half.coeffs())) - abs(self.half[0])), self.denominator
        )


def sign_of(terms: Sequence[tuple[fmpz, Series]]) -> int:
    """The sign of Σ factor · series, if its constant coefficient outweighs the others; else 0."""
    common = lcm(*[s.denominator for _, s in terms])
    total = fmpz_poly()
    for factor, s in terms:
        total += s.half * (factor * (common // s.denominator))
    first = total[0]
    return 0 if 3 * abs(first) <= 2 * sum(map(abs, total.coeffs())) else 1 if first > 0 else -1


def series(c: Sequence[int], denominator: int = 1) -> Series:
    """Σ c_k T_k / denominator."""
    return Series(fmpz_poly([*c[:0:-1], 2 * c[0], *c[1:]]), len(c) - 1, 2 * denominator)


def derivative(c: Sequence[int]) -> Series:
    d = [0] * (len(c) + 1)
    for k in range(len(c) - 1, 0, -1):
        d[k - 1] = d[k + 1] + 2 * k * c[k]
    return series([d[0] // 2, *d[1:-2]])


def combination(terms: Iterable[tuple[int, Series]], denominator: int = 1) -> Series:
    pairs = list(terms)
    degree = max([s.degree for _, s in pairs], default=0)
    common = lcm(*[s.denominator for _, s in pairs])
    total = fmpz_poly()
    for factor, s in pairs:
        total += (s.poly * (factor * (common // s.denominator))).left_shift(degree - s.degree)
    return Series(total, degree, common * denominator)


class Nodes:
    """The `count` Chebyshev nodes in fixed point. What is computed on them is only a proposal."""

    def __init__(self, count: int, precision: int) -> None:
        self.count, self.precision = count, precision
        with ctx.workprec(precision + 16):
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


_nodes = cache(Nodes)


def nodes(count: int, bits: int) -> Nodes:
    """Nodes precise enough for values of that many bits."""
    return _nodes(count, (bits + 8 | 63) - 3)
