"""Lyapunov quantities, which show cycles too small or too weak for doubles to feel."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from math import comb, log2
from typing import NamedTuple

from flint import acb, arb

from ..exact.plane import Point, exact
from ..exact.precision import precision
from .balls import expansion
from .equilibria import PhasePlane

QUANTITIES = 10
STEP_QUANTITIES = 3  # with steps, each needs two more degrees of their series
# With a greater trace, as a share of its frequency, a focus is strong: doubles show its gain, and
# the first quantity is enough to tell the scale at which it ends.
STRONG = 1 / 16
Series = dict[tuple[int, int], acb]  # the coefficients of z^j conj(z)^k


def takeovers(sizes: dict[int, float]) -> Iterator[tuple[float, int, int]]:
    """Among terms 2^size · s^power, each log2(s) at which the largest changes, with both powers."""
    for (m, a), (n, b) in combinations(sizes.items(), 2):
        log_s = (a - b) / (n - m)
        if max(size + power * log_s for power, size in sizes.items()) < a + m * log_s + 1e-6:
            yield log_s, m, n


class Focus(NamedTuple):
    """At a small distance s along a ray, a lap gains about Σ sign · 2^size · s^power of s."""

    sizes: dict[int, float]  # by power
    signs: dict[int, bool]

    def bits_lost(self, s: float) -> int:
        return round(-max((size + n * log2(s) for n, size in self.sizes.items()), default=0))

    def roots(self) -> list[float]:
        """log2 of the distances at which a term takes over from one of the other sign."""
        return sorted(at for at, m, n in takeovers(self.sizes) if self.signs[m] != self.signs[n])


def _product(a: Series, b: Series) -> Series:
    result: Series = defaultdict(acb)
    for (j, k), c in a.items():
        for (m, n), d in b.items():
            result[j + m, k + n] += c * d
    return result


def _power(a: acb, n: int) -> Series:
    """(a z + its conjugate)^n."""
    return {(j, n - j): comb(n, j) * a**j * a.conjugate() ** (n - j) for j in range(n + 1)}


def _quantities(rate: acb, rest: Series, count: int) -> list[arb]:
    """For z' = rate z + rest, the v_k of a function F = |z|² + ... with F' = Σ v_k |z|^(2k + 2)."""
    change: Series = defaultdict(acb)
    quantities = [2 * rate.real]
    for total in range(2, 2 * count + 3):
        for j in range(total + 1):
            k = total - j
            if j != k and total > 2:
                term = -change[j, k] / (j * rate + k * rate.conjugate())
            elif (j, k) == (1, 1):
                term = acb(1)
            else:
                quantities += [change[j, k].real] * (j == k)
                continue
            for (m, n), c in rest.items():
                if total + m + n > 2 * count + 3:
                    continue
                change[j - 1 + m, k + n] += term * j * c
                change[j + n, k - 1 + m] += term * k * c.conjugate()
    return quantities


def focus(plane: PhasePlane, core: Point, direction: Point) -> Focus:
    """It has no terms unless the core is a focus, or a centre in its linear part alone."""
    most = STEP_QUANTITIES if plane.field.steps else QUANTITIES
    with precision(plane.bits):
        local = expansion(plane.field, core, 2 * most + 1)
        # An irrational equilibrium is known only to so many bits.
        unsure = plane.field.steps or any(p[0, 0] for p in local)
        blur = arb(0, 1) * arb(2) ** (64 - plane.bits) if unsure else arb(0)
        X, Y = (
            defaultdict(arb, {(int(i), int(j)): arb(c) + blur for (i, j), c in p.terms()})
            for p in local
        )
        a, b, c, d = X[1, 0], X[0, 1], Y[1, 0], Y[0, 1]
        squared = -b * c - (a - d) * (a - d) / 4
        if not squared > 0:
            return Focus({}, {})
        omega = squared.sqrt()
        rate = acb((a + d) / 2, omega)
        count = 1 if abs(a + d) > omega * STRONG else most
        # z = (rate - d) x + b y, and back again.
        p = rate - d
        to_x = acb(0, -1 / (2 * omega))
        to_y = (acb(1) / 2 - to_x * p.real) / b
        rest: Series = defaultdict(acb)
        for i, j in X.keys() | Y.keys():
            if 2 <= i + j <= 2 * count + 1:
                for key, value in _product(_power(to_x, i), _power(to_y, j)).items():
                    rest[key] += (p * X[i, j] + b * Y[i, j]) * value
        stretch = abs(p * exact(direction[0]) + b * exact(direction[1]))
        terms = {
            2 * k: v for k, v in enumerate(_quantities(rate, rest, count)) if not v.contains(0)
        }
        sizes = {n: float((abs(v) * stretch**n / omega).log_base(2)) for n, v in terms.items()}
        return Focus(sizes, {n: v > 0 for n, v in terms.items()})
