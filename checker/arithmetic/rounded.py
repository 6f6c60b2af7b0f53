"""Rounded models in one or two variables: Lemma E2 of docs/soundness-elementary.md."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import zip_longest
from math import comb
from operator import add
from typing import NamedTuple

from ..errors import TooCostly
from .chebyshev import Model, combination, packed, unpacked
from .forms import Form, from_chebyshev
from .interval import Interval, rescaling

GUARD = 10  # bits beyond the precision, which take up the many small roundings


@dataclass
class Account:
    """What the values of one evaluation share: their precision, and the work that is left."""

    precision: int
    work: int

    def pay(self, work: int) -> None:
        self.work -= work
        if self.work < 0:
            raise TooCostly("past the work limit: the field is too hard to bound on one arc or box")


class Rounded(NamedTuple):
    """Any function within `radius` of Σ rows[j][i] T_i(τ) T_j(u), all times 2**exponent."""

    rows: Sequence[Sequence[int]]  # none is empty
    radius: int
    exponent: int
    account: Account

    def size(self) -> int:
        return sum([sum(map(abs, row)) for row in self.rows]) + self.radius

    def range(self) -> Interval:
        c = self.rows[0][0]
        swing = self.size() - abs(c)
        return Interval(c - swing, c + swing, self.exponent, self.account.precision + GUARD)

    def constant(self, z: Interval) -> "Rounded":
        return Rounded([[z.lo + z.hi]], z.hi - z.lo, z.exponent - 1, self.account)

    def rounded(self, denominator: int = 1) -> "Rounded":
        """Of the model over a positive integer. Last terms that are small or late are dropped."""
        precision = self.account.precision
        up, divisor, exponent = rescaling(
            self.size(), self.exponent, denominator, precision + GUARD
        )
        rows = [[(c << up) // divisor for c in row] for row in self.rows]
        radius = (self.radius << up) // divisor + 1 + sum(map(len, rows))
        small = max(1 << GUARD, radius >> 6)
        for row in rows:
            while len(row) > 1 and (abs(row[-1]) < small or len(row) > 2 * precision):
                radius += abs(row.pop())
        while len(rows) > 1 and (max(map(abs, rows[-1])) < small or 2 * len(rows) > precision):
            radius += sum(map(abs, rows.pop()))
        return Rounded(rows, radius, exponent, self.account)

    def times(self, other: "Rounded") -> "Rounded":
        """2 T_j T_k = T_(j+k) + T_|j-k| in u, and likewise in τ, where rows are `packed`."""
        (a, r), (b, s) = (self.rows, self.radius), (other.rows, other.radius)
        n, m, p, q = max(map(len, a)) - 1, max(map(len, b)), self.size(), other.size()
        width = (8 * (p + 1) * (q + 1)).bit_length() // 8 + 1
        self.account.pay(2**15 + len(a) * len(b) * (n + 1) * m * (8 + width * width // 8))
        firsts = [
            packed([*f[:0:-1], 2 * f[0], *f[1:]], width) << 8 * width * (n + 1 - len(f)) for f in a
        ]
        sums = [0] * (len(a) + len(b) - 1)
        for k, row in enumerate(b):
            second = packed(row, width)
            for j, first in enumerate(firsts):
                product = first * second
                sums[j + k] += product
                sums[abs(j - k)] += product
        rows = []
        for total in sums:
            terms = unpacked(total, 2 * n + m, width)  # terms[n + i] belongs to T_i, and T_-i = T_i
            terms[n + 1 : 2 * n + 1] = map(add, terms[n + 1 : 2 * n + 1], reversed(terms[:n]))
            rows.append(terms[n:])
        exponent = self.exponent + other.exponent - 2
        return Rounded(rows, 4 * (r * q + s * p), exponent, self.account).rounded()

    def square(self) -> "Rounded":
        return self.times(self)

    def scaled(self, by: Interval) -> "Rounded":
        middle = by.lo + by.hi
        radius = abs(middle) * self.radius + (by.hi - by.lo) * self.size()
        rows = [[middle * c for c in row] for row in self.rows]
        return Rounded(rows, radius, self.exponent + by.exponent - 1, self.account)

    def combination(self, terms: Iterable[tuple[int, "Rounded"]], denominator: int) -> "Rounded":
        """Σ factor · model / denominator, on this one's account."""
        pairs = list(terms)
        rows: list[list[int]] = [[0]]
        radius, least = 0, min((model.exponent for _, model in pairs), default=0)
        for factor, model in pairs:
            scale = factor << model.exponent - least
            radius += abs(scale) * model.radius
            self.account.pay(2**12 + sum(map(len, model.rows)) * (256 + scale.bit_length()))
            rows = [
                [t + scale * c for t, c in zip_longest(total, row, fillvalue=0)]
                for total, row in zip_longest(rows, model.rows, fillvalue=())
            ]
        return Rounded(rows, radius, least, self.account).rounded(denominator)

    def plus(self, other: "Rounded", factor: int = 1) -> "Rounded":
        return self.combination([(1, self), (factor, other)], 1)

    def minus(self, other: "Rounded") -> "Rounded":
        return self.plus(other, -1)

    def sign(self) -> int:
        """The one sign that its range or its Bernstein coefficients show, or 0."""
        if sign := self.range().sign():
            return sign
        columns = list(zip_longest(*self.rows, fillvalue=0))
        n, m = len(columns) - 1, len(self.rows) - 1
        self.account.pay(512 * (n + 1) * (m + 1) * (n + m))
        rows = map(from_chebyshev, zip(*map(from_chebyshev, columns)))
        scaled = [
            (c, comb(n, i) * comb(m, j)) for j, row in enumerate(rows) for i, c in enumerate(row)
        ]
        sign = 1 if scaled[0][0] > 0 else -1
        return sign * all(sign * c > self.radius * binomials for c, binomials in scaled)

    def model(self) -> Model:
        """Of one that does not depend on u."""
        (row,), up = self.rows, max(self.exponent, 0)
        return Model([c << up for c in row], 1 << up - self.exponent, self.radius << up)


@cache
def _basis(n: int) -> list[Model]:
    """τ^i (1 - τ)^(n-i) as a Chebyshev series in 2τ - 1, over 4^n."""
    if n == 0:
        return [Model([1])]
    lower = _basis(n - 1)
    return [lower[0].times(Model([1, -1], 2)), *(b.times(Model([1, 1], 2)) for b in lower)]


def _chebyshev(coefficients: Sequence[int]) -> Sequence[int]:
    return combination(zip(coefficients, _basis(len(coefficients) - 1))).coefficients


def rounded(exact: Model | Form, account: Account) -> Rounded:
    """A form's first variable becomes u, and its second τ, each stretched to [-1, 1]."""
    if isinstance(exact, Model):
        return Rounded([exact.coefficients], exact.radius, 0, account).rounded(exact.denominator)
    c, (m, n, *_), denominator = exact.coefficients, (*exact.degrees, 0, 0), exact.denominator
    columns = [_chebyshev(c[k : k + m + 1]) for k in range(0, len(c), m + 1)]
    rows = [_chebyshev(row) for row in zip(*columns)]
    return Rounded(rows, 0, -2 * (m + n), account).rounded(denominator)
