"""Polynomials on a unit square or cube as forms: Lemma F1 of docs/soundness-fields.md."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import zip_longest
from math import comb, lcm
from operator import add
from typing import NamedTuple

Rows = Sequence[Sequence[int]]  # Bernstein coefficients; [i][j] with j along the first variable
Degrees = tuple[int, ...]  # in each variable; 0 in those that are left out


@lru_cache(maxsize=1024)
def _places(degrees: Degrees, room: Degrees) -> list[int]:
    """Where the coefficients of a form lie among those of a form of greater degrees."""
    places, stride = [0], 1
    for n, most in zip(degrees, room):
        places = [place + k * stride for k in range(n + 1) for place in places]
        stride *= most + 1
    return places


class Form(NamedTuple):
    """The Bernstein coefficients, each times its binomials; the first index runs fastest."""

    coefficients: list[int]
    degrees: Degrees = ()
    denominator: int = 1

    def _spread(self, room: Degrees) -> list[int]:
        places = _places(self.degrees, room)
        spread = [0] * (places[-1] + 1)
        for place, c in zip(places, self.coefficients):
            spread[place] = c
        return spread

    def times(self, other: "Form") -> "Form":
        """With room for the product's degrees, it is a convolution."""
        long, short = sorted((self, other), key=lambda form: -len(form.coefficients))
        room = tuple(a + b for a, b in zip_longest(self.degrees, other.degrees, fillvalue=0))
        a, places = long._spread(room), _places(short.degrees, room)
        total, n = [0] * (len(a) + places[-1]), len(a)
        for k, c in zip(places, short.coefficients):
            if c:
                total[k : k + n] = [t + c * p for t, p in zip(total[k : k + n], a)]
        return Form(total, room, self.denominator * other.denominator)

    def raised(self, degrees: Degrees) -> "Form":
        """The same polynomial, at these degrees or its own, whichever are greater."""
        pairs = list(zip_longest(self.degrees, degrees, fillvalue=0))
        room = tuple(map(max, pairs))
        if room == self.degrees:
            return self
        a, stride = self._spread(room), 1
        for (own, _), n in zip(pairs, room):
            for _ in range(n - own):
                a = list(map(add, a + [0] * stride, [0] * stride + a))
            stride *= n + 1
        return Form(a, room, self.denominator)

    def plus(self, other: "Form", factor: int = 1) -> "Form":
        common = lcm(self.denominator, other.denominator)
        a, b = self.raised(other.degrees), other.raised(self.degrees)
        p, q = common // a.denominator, factor * common // b.denominator
        total = [p * c + q * d for c, d in zip(a.coefficients, b.coefficients)]
        return Form(total, a.degrees, common)

    def minus(self, other: "Form") -> "Form":
        return self.plus(other, -1)

    def sign(self) -> int:
        """The sign of all its coefficients, or 0 if they have no one sign."""
        return (min(self.coefficients) > 0) - (max(self.coefficients) < 0)


def form(rows: Rows, denominator: int = 1) -> Form:
    n, m = len(rows) - 1, len(rows[0]) - 1
    scaled = [comb(n, i) * comb(m, j) * c for i, row in enumerate(rows) for j, c in enumerate(row)]
    return Form(scaled, (m, n), denominator)


def from_chebyshev(c: Sequence[int]) -> list[int]:
    """The coefficients of the form of Σ c_k T_k(2τ - 1)."""
    total = [c[0]]
    for k in range(1, len(c)):
        term = (c[k] * (-1) ** (k - j) * comb(2 * k, 2 * j) for j in range(k + 1))
        total = list(map(add, map(add, [0, *total], [*total, 0]), term))
    return total
