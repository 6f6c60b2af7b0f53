"""One disc: the Taylor series of the moments round a real level, with a bound of its error."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import ceil, inf, log2
from typing import NamedTuple

from flint import arb, arb_mat, arb_poly, fmpq_mat

from checker.small_eps.counts import limits

from ...errors import CannotProve
from ...exact.linear import identity, rows_of
from ...exact.plane import exact
from ...exact.precision import precision
from .balls import ball, bits_of, column, largest, sizes, units
from .frames import Eigenframe, Singular
from .weights import Norm, norm

BITS, TERMS = limits.BITS[-1], limits.TERMS[-1]
STRIDE = 4  # terms between two looks at whether a series has converged


class TooPrecise(CannotProve):
    def __init__(self) -> None:
        super().__init__(f"a disc is past the limit of {BITS} bits or {TERMS} terms")


@dataclass(frozen=True)
class Planned:
    """A disc before any moments are known. z runs from -1 at `entry` to 1 at `to`."""

    entry: Fraction
    to: Fraction
    frame: Eigenframe
    Z: fmpq_mat  # (Z + z) u' = B u
    norm: Norm
    point: Singular | None  # the one that it holds

    @property
    def radius(self) -> Fraction:
        """Negative where the levels fall."""
        return (self.to - self.entry) / 2

    def place(self, level: Fraction) -> Fraction:
        return (level - self.entry) / self.radius - 1

    def level(self, z: Fraction) -> Fraction:
        return self.entry + (z + 1) * self.radius

    @property
    def path(self) -> float:
        """The way that Gronwall's inequality goes: half of the circle, or a chord."""
        return 3.25 if self.point else 2

    @property
    def gain(self) -> arb:
        """By which an error can grow across the disc, as the checker bounds it."""
        return (arb(17) / 15) ** ceil(8 * self.path * float(self.norm.growth))


def plan(
    frame: Eigenframe, entry: Fraction, to: Fraction, point: Singular | None, weights: Sequence[int]
) -> Planned | None:
    """None if no weights bound the equation on that disc."""
    unit = identity(len(weights))
    Z = (unit * exact((entry + to) / 2) - frame.A) / exact((to - entry) / 2)
    with precision(128):
        spread = bits_of(largest(arb_mat(Z).entries())) + log2(max(weights))
    with precision(96 + 2 * max(ceil(spread), 0)):
        R = arb_mat(Z).inv(nonstop=True)
        found = norm(sizes(R), sizes(R), sizes(R * arb_mat(frame.B)), weights)
    if not found or found.singular != (point.multiplicity if point else 0):
        return None
    return Planned(entry, to, frame, Z, found, point)


class Disc(NamedTuple):
    """On |z| ≤ 1, u is within error · weights of the series whose columns are `series`."""

    step: Planned
    bits: int
    start: list[int]  # the first column, in units of 2**-bits
    series: arb_mat
    error: arb

    @property
    def terms(self) -> int:
        return int(self.series.ncols())

    def exit(self) -> list[arb]:
        with precision(self.bits + 64):
            sums = (self.series * column([1] * self.terms)).entries()
            return [c + arb(0, self.error * w) for c, w in zip(sums, self.step.norm.weights)]

    def functions(self, rows: fmpq_mat) -> list[tuple[arb_poly, arb]]:
        """Each of these rows times the moments, as a polynomial in z and its error."""
        with precision(self.bits + 64):
            framed = arb_mat(rows * self.step.frame.T)
            errors = (sizes(framed) * column(self.step.norm.weights) * self.error).entries()
            return [(arb_poly(c), e.upper()) for c, e in zip(rows_of(framed * self.series), errors)]

    def accuracy(self) -> float:
        """In bits, relative to the size of the moments."""
        with precision(64):
            size = largest(
                [ball(Fraction(c, w)) for c, w in zip(self.start, self.step.norm.weights)]
            )
            return bits_of(size) - self.bits - bits_of(self.error)


def _size(vector: arb_mat, weights: Sequence[int]) -> arb:
    return largest([c / w for c, w in zip(vector.entries(), weights)])


def _taylor(
    Z: arb_mat,
    B: arb_mat,
    first: arb_mat,
    weights: Sequence[int],
    goal: arb,
    least: int = 0,
    exactly: bool = True,
) -> list[arb_mat]:
    """The coefficients of the solution that starts so, until its residual is below the goal.

    There are `least` of them if that is not 0. Unless `exactly`, they are only midpoints.
    """
    R = Z.inv(nonstop=True)
    series = [first]
    for k in range(TERMS):
        residual = B * series[k] - series[k] * k
        if k + 1 == least or (not least and not k % STRIDE and _size(residual, weights) < goal):
            return series
        following = R * residual / (k + 1)
        series.append(following if exactly else following.mid())
    raise TooPrecise


def _regular_start(step: Planned, u: arb_mat, goal: arb) -> arb_mat:
    """About the solution at z = 0, from a series round z = -1."""
    Z = arb_mat(step.Z - identity(u.nrows()))
    series = _taylor(Z, arb_mat(step.frame.B), u, step.norm.weights, goal / 16, exactly=False)
    return sum(series[1:], u)


def _holomorphic_start(step: Planned, u: arb_mat, terms: int) -> arb_mat:
    """The start whose series meets `u` at z = -1 and yet converges, by least squares."""
    n, B = u.nrows(), arb_mat(step.frame.B)
    R, power = arb_mat(step.Z).inv(nonstop=True).mid(), arb_mat(identity(n))
    F, value = R * B, power
    for k in range(terms - 1):
        power = ((F - R * k) * power / -(k + 1)).mid()
        value += power
    weights = step.norm.weights
    scale = arb_mat([[arb(i == j) / w for j in range(n)] for i, w in enumerate(weights)])
    meets, rest = scale * value, scale * (B * power - power * (terms - 1)) * 64
    normal = meets.transpose() * meets + rest.transpose() * rest
    return normal.mid().solve((meets.transpose() * scale * u).mid(), algorithm="approx")


def carry(step: Planned, entry: Sequence[arb], ratio: float) -> Disc:
    """`entry` holds u at z = -1. The series falls about as the powers of `ratio`."""
    weights, inverse, growth, _ = step.norm
    with precision(64):
        given = largest([c.rad() / w for c, w in zip(entry, weights)])
        goal = given / (8 * step.path * inverse)
        size = largest([*entry, arb(1)])
        wanted = bits_of(size / goal) - log2(min(weights))
        # The checker rounds Z, its inverse and each coefficient, and that must not show.
        spare = bits_of(
            largest([*arb_mat(step.Z).entries(), *arb_mat(step.frame.B).entries(), arb(1)])
        )
        spare += 40 + log2(max(weights) / min(weights))
    terms = lost = 0
    if step.point:  # its singular solution, which rounding stirs up, grows from term to term
        terms = ceil((max(wanted, 0) + 16 + 8 * float(growth)) / -log2(ratio)) + 8
        lost = ceil((terms + 8 * float(growth)) * -log2(abs(step.place(step.point.real))))
    if not -inf < wanted < BITS - spare - lost or terms > TERMS:
        raise TooPrecise
    bits = ceil(max(wanted, 0) + spare + lost)
    with precision(bits + 64 + 2 * lost):
        u = column([c.mid() for c in entry])
        start = _holomorphic_start(step, u, terms) if terms else _regular_start(step, u, goal)
        integers = [units(c, bits) for c in start.entries()]
    with precision(bits + 64):
        B, first = arb_mat(step.frame.B), column([arb((c, -bits)) for c in integers])
        series = _taylor(arb_mat(step.Z), B, first, weights, goal, terms)
        matrix = arb_mat([a.entries() for a in series]).transpose()
        meets = matrix * column([(-1) ** k for k in range(len(series))]) - column(entry)
        residual = _size(B * series[-1] - series[-1] * (len(series) - 1), weights)
        error = (_size(meets, weights) + given / 32 + step.path * inverse * residual) * step.gain
    if not error.is_finite():
        raise TooPrecise
    return Disc(step, bits, integers, matrix, error.upper())
