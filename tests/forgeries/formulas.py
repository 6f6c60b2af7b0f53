"""The contributions of docs/soundness.md, written a second time and another way.

The checker has grid units, Chebyshev series and swapped frames; these have the plane's own
coordinates and monomials. A box is ((x0, x1), (y0, y1)), and `k` is the axis under an arc.
"""

from functools import cache
from itertools import product
from math import comb, prod
from typing import NamedTuple

from sympy import QQ, ring

RING, x, y = ring("x,y", QQ)
_, tau = ring("tau", QQ)


@cache
def _bernstein_of_power(power, degree, lo, hi):
    """The blossom of z^power at (lo, ..., lo, hi, ..., hi)."""
    return [
        sum(
            comb(n, m) * comb(degree - n, power - m) * hi**m * lo ** (power - m)
            for m in range(power + 1)
        )
        / comb(degree, power)
        for n in range(degree + 1)
    ]


def bernstein(p, box):
    n, m = (max(p.degree(k), 0) for k in (0, 1))
    terms = [
        (c, _bernstein_of_power(i, n, *box[0]), _bernstein_of_power(j, m, *box[1]))
        for (i, j), c in p.items()
    ]
    places = product(range(n + 1), range(m + 1))
    return [sum((c * u[i] * v[j] for c, u, v in terms), QQ(0)) for i, j in places]


def inf(p, box):
    coefficients = bernstein(p, box)
    return max(min(coefficients), -max(coefficients), 0)


def sup(p, box):
    return max(map(abs, bernstein(p, box)))


@cache
def _chebyshev(n):
    return tau**n if n < 2 else 2 * tau * _chebyshev(n - 1) - _chebyshev(n - 2)


def series(coefficients):
    return sum((c * _chebyshev(n) for n, c in enumerate(coefficients)), 0 * tau)


def norm(p):
    """The sum of the absolute values of the Chebyshev coefficients."""
    if not p:
        return 0
    top = p.LC / _chebyshev(p.degree()).LC
    return abs(top) + norm(p - top * _chebyshev(p.degree()))


def integral(p):
    return sum((c * QQ(2, n + 1) for (n,), c in p.items() if n % 2 == 0), QQ(0))


def along(p, curve):
    return sum((c * curve[0] ** i * curve[1] ** j for (i, j), c in p.items()), 0 * tau)


def ordered(k, first, second):
    """(x, y) from the coordinate under the arc and the one across it."""
    return (second, first) if k else (first, second)


class Tube(NamedTuple):
    k: int
    ends: list  # the two crossings' extents along axis k
    centre: list
    half_width: object
    quotient: list

    @property
    def span(self):
        return min(min(self.ends)), max(map(max, self.ends))

    @property
    def length(self):
        return self.span[1] - self.span[0]

    @property
    def strips(self):
        return sum(hi - lo for lo, hi in self.ends)

    @property
    def curve(self):
        return ordered(self.k, self.span[0] + self.length * (tau + 1) / 2, series(self.centre))

    @property
    def hull(self):
        reach = sum(map(abs, self.centre[1:])) + self.half_width
        return ordered(self.k, self.span, (self.centre[0] - reach, self.centre[0] + reach))


def moment(box, powers):
    return prod((hi ** (n + 1) - lo ** (n + 1)) / (n + 1) for (lo, hi), n in zip(box, powers))


def area_fail(box, powers):
    """The monomial has one sign in each quadrant: take all that are negative, or positive."""
    halves = [[(min(lo, 0), min(hi, 0)), (max(lo, 0), max(hi, 0))] for lo, hi in box]
    parts = [moment([map(QQ.convert, side) for side in part], powers) for part in product(*halves)]
    return sum(min(part, 0) for part in parts), sum(max(part, 0) for part in parts)


def area_on(box, powers, tube, inside_below, is_inside):
    k, (s, t) = tube.k, tube.span
    (start, end), (floor, ceiling) = box[k], box[1 - k]
    u, p, n = tube.curve[k], tube.curve[1 - k], powers[1 - k] + 1
    column = p**n - floor**n if inside_below else ceiling**n - p**n
    value = integral(u ** powers[k] * column / n) * tube.length / 2
    for beside, edge in (((start, s), start), ((t, end), end)):
        if is_inside(*ordered(k, edge, ceiling)):
            value += moment(ordered(k, beside, box[1 - k]), powers)
    low, high = tube.hull[1 - k]
    largest = prod(max(map(abs, side)) ** n for side, n in zip(tube.hull, powers))
    # Arc and centre line are at most a half-width apart.
    error = largest * (tube.half_width * tube.length + tube.strips * (high - low))
    return value - error, value + error


def sups(system, box):
    """inf |V|, the sups of the form's dx and dy parts, and sup |dω|."""
    a, b, v = system.U * system.g, system.U * system.f, system.V
    least = inf(v, box)
    curl = (b.diff(x) * v - b * v.diff(x)) + (a.diff(y) * v - a * v.diff(y))
    return least, (sup(a, box) / least, sup(b, box) / least), sup(curl, box) / least**2


def line_fail(system, box, k):
    _, parts, curl = sups(system, box)
    sides = [hi - lo for lo, hi in box]
    size = curl * prod(sides) + parts[k] * sides[k] + 2 * parts[1 - k] * sides[1 - k]
    return -size, size


def numerator(system, tube):
    """N, where N/V dτ is the form along the centre line; negated for an arc over y."""
    dx, dy = (coordinate.diff(tau) for coordinate in tube.curve)
    f, g = (along(system.U * p, tube.curve) for p in (system.f, system.g))
    return (f * dy - g * dx) * (-1) ** tube.k


def line_on(system, tube, inside_below):
    least, parts, curl = sups(system, tube.hull)
    n, q = numerator(system, tube), series(tube.quotient)
    error = 2 * norm(n - q * along(system.V, tube.curve)) / least
    error += curl * tube.half_width * tube.length
    error += 2 * parts[1 - tube.k] * tube.half_width
    error += norm(n) / least * tube.strips / (tube.length / 2)
    value = integral(q) * (-1 if inside_below else 1)
    return value - error, value + error
