"""Polynomials on a unit square or cube as forms: Lemma R1 of docs/soundness-ranges.md.

A form lists the Bernstein coefficients, each times its binomials. The parameter's index runs
fastest, and every other index has a stride that leaves room for the final degree. So a product is
a convolution of lists. The empty list is 0, of any degree.
"""

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import zip_longest
from math import comb, lcm
from operator import add

from .certificate import Monomials, degrees

Form = list[int]
OnPiece = dict[
    tuple[int, int], Form
]  # for each x^i y^j, its coefficient as a form in the parameter


def form(net: Sequence[Sequence[int]], stride: int) -> Form:
    n, m = len(net) - 1, len(net[0]) - 1
    result = [0] * (n * stride + m + 1)
    for i, row in enumerate(net):
        for j, c in enumerate(row):
            result[i * stride + j] = comb(n, i) * comb(m, j) * c
    return result


def plus(a: Form, b: Form) -> Form:
    """Of two forms of the same degrees."""
    return [p + q for p, q in zip_longest(a, b, fillvalue=0)]


def times(a: Form, b: Form) -> Form:
    """It is quicker if b is the one with few terms."""
    if not (a and b):
        return []
    total, n = [0] * (len(a) + len(b) - 1), len(a)
    for k, c in enumerate(b):
        if c:
            total[k : k + n] = [t + c * p for t, p in zip(total[k : k + n], a)]
    return total


def raised(a: Form, strides: Iterable[int]) -> Form:
    """The same polynomial, with one more degree in the variable of each stride."""
    for stride in strides if a else ():
        a = list(map(add, a + [0] * stride, [0] * stride + a))
    return a


def strict_sign(a: Sequence[int | Fraction]) -> int:
    """The sign of all its coefficients, or 0 if they have no one sign."""
    return 0 if not a else (min(a) > 0) - (max(a) < 0)


def on_piece(
    field: tuple[Monomials, ...], start: Fraction, end: Fraction, bits: int
) -> list[OnPiece]:
    """X, Y and D on the grid and on a piece, all times one positive number."""
    d, e = degrees(field)
    common = lcm(*{c.denominator for terms in field for c in terms.values()})
    unit = start.denominator * end.denominator
    powers = [[1]]
    for _ in range(e):
        powers.append(times(powers[-1], [int(start * unit), int(end * unit)]))
    powers = [raised(times(p, [unit ** (e - k)]), [1] * (e - k)) for k, p in enumerate(powers)]
    result: list[OnPiece] = [{} for _ in field]
    for terms, table in zip(field, result):
        for (i, j, k), c in terms.items():
            term = times(powers[k], [int(c * common) << bits * (d - i - j)])
            table[i, j] = plus(table.get((i, j), []), term)
    return result


def along(
    polynomials: Sequence[OnPiece], d: int, x: Form, y: Form, strides: list[int]
) -> list[Form]:
    """Each polynomial, of degree at most d, at (x, y), by Horner's rule in y.

    x and y have the same degrees: `strides` lists each variable's stride once for each degree.
    """
    powers = [[1]]
    for _ in range(max((i for table in polynomials for i, _ in table), default=0)):
        powers.append(times(powers[-1], x))
    values = []
    for table in polynomials:
        total: Form = []
        for j in range(d, -1, -1):
            column: Form = []
            for i in range(d - j + 1):
                column = raised(column, strides)
                if (i, j) in table:
                    column = plus(column, times(powers[i], table[i, j]))
            total = plus(times(total, y), column)
        values.append(total)
    return values
