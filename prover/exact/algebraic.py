"""Approximate points on every component of a real algebraic set in the plane.

Nothing here is trusted: these points only propose families, which covers then confirm.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from math import prod
from typing import Any

from flint import acb, acb_poly, arb, arb_poly, fmpq, fmpq_mpoly, fmpq_mpoly_ctx, fmpq_poly

from .plane import CTX, Point, rational
from .precision import precision

PRECISION = 400
# A point on no axis of symmetry that a user is likely to write down.
GENERIC = fmpq(1009, 3001), fmpq(-701, 4001)


def midpoint(ball: arb) -> Fraction:
    mantissa, exponent = ball.mid().man_exp()
    return int(mantissa) * Fraction(2) ** int(exponent)


def _univariate(polynomial: fmpq_mpoly, axis: int) -> Any:
    terms = {int(key[axis]): c for key, c in polynomial.terms()}
    return fmpq_poly([terms.get(k, 0) for k in range(max(terms, default=0) + 1)])


def real_roots(polynomial: fmpq_mpoly, axis: int) -> list[tuple[Fraction, arb]]:
    """The roots of a polynomial in one variable: each a value, exact if rational, and a ball."""
    roots = []
    for factor, _ in _univariate(polynomial, axis).factor()[1]:
        if factor.degree() == 1:
            root = -factor[0] / factor[1]
            roots.append((rational(root), arb(root)))
        else:
            balls: Any = factor.numer().complex_roots()
            roots += [(midpoint(z.real), z.real) for z, _ in balls if z.imag.is_zero()]
    return roots


def _powers(ball: arb, degree: int) -> list[arb]:
    powers = [arb(1)]
    for _ in range(degree):
        powers.append(powers[-1] * ball)
    return powers


def evaluate(polynomial: fmpq_mpoly, x: arb, y: arb) -> arb:
    xs, ys = (_powers(ball, int(d)) for ball, d in zip((x, y), polynomial.degrees()))
    return sum((xs[i] * ys[j] * c for (i, j), c in polynomial.terms()), arb(0))


def factors(polynomial: fmpq_mpoly) -> list[fmpq_mpoly]:
    return [factor for factor, _ in polynomial.factor()[1]]


def jacobian(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    return a.derivative(0) * b.derivative(1) - a.derivative(1) * b.derivative(0)


Zero = tuple[Point, tuple[arb, arb]]


def _at(polynomial: fmpq_mpoly, x: Any) -> list[Any]:
    """The coefficients in y, at a real or complex ball x."""
    xs = _powers(x, int(polynomial.degrees()[0]))
    coefficients = [arb(0)] * (int(polynomial.degrees()[1]) + 1)
    for (i, j), c in polynomial.terms():
        coefficients[j] += xs[i] * c
    return coefficients


def _isolated(a: fmpq_mpoly, b: fmpq_mpoly) -> Iterator[Zero]:
    """The common zeros of two coprime polynomials."""
    xs, ys = (real_roots(a.resultant(b, 1 - axis), axis) for axis in (0, 1))
    for x, x_ball in xs:
        columns = [arb_poly(_at(p, x_ball)) for p in (a, b)]
        for y, y_ball in ys:
            if all(column(y_ball).contains(0) for column in columns):
                yield (x, y), (x_ball, y_ball)


def complex_zeros(a: fmpq_mpoly, b: fmpq_mpoly) -> Iterator[tuple[acb, acb]]:
    """The isolated common zeros that are not real. Call it at PRECISION."""
    common = a.gcd(b)
    for p, q in product(factors(a / common), factors(b / common)):
        xs, ys = (_univariate(p.resultant(q, 1 - k), k).numer().complex_roots() for k in (0, 1))
        for x, _ in xs:
            columns = [acb_poly(_at(r, x)) for r in (p, q)]
            for y, _ in ys:
                real = x.imag.is_zero() and y.imag.is_zero()
                if not real and all(column(y).contains(0) for column in columns):
                    yield x, y


def common_zeros(a: fmpq_mpoly, b: fmpq_mpoly) -> Iterator[Zero]:
    """A point on each connected component of a = b = 0. Call it at PRECISION."""
    common = a.gcd(b)
    for pair in product(factors(a / common), factors(b / common)):
        yield from _isolated(*pair)
    x, y = CTX.gens()
    for curve in factors(common):
        # Each component has a point nearest to a given one, unless it is a circle about that.
        distances = ((x - GENERIC[0] - k) ** 2 + (y - GENERIC[1]) ** 2 for k in (0, 1))
        normal = next(j for d in distances if (j := jacobian(curve, d)).gcd(curve).is_one())
        yield from _isolated(curve, normal)


def levels_at_infinity(p: fmpq_mpoly, q: fmpq_mpoly) -> Iterator[Fraction]:
    """Levels of p/q at which an oval's extreme point may leave for infinity."""
    space = fmpq_mpoly_ctx.get(("x", "y", "h"), "lex")
    x, y, h = space.gens()
    level = p.compose(x, y) - h * q.compose(x, y)
    for axis in (0, 1):
        if level.degrees()[axis] > 0:
            extremes = level.resultant(level.derivative(axis), axis)
            top = extremes.degrees()[1 - axis]
            leading = {key: c for key, c in extremes.terms() if key[1 - axis] == top}
            if leading:
                yield from (value for value, _ in real_roots(space.from_dict(leading), 2))


def extent(polynomial: fmpq_mpoly) -> list[Fraction]:
    """x0, x1, y0, y1 round 0 and every oval of the curve, whose extremes have tangents on axes."""
    curve = prod((f for f, _ in polynomial.factor_squarefree()[1]), start=CTX.constant(1))
    bounds = []
    for axis in (0, 1):
        extremes = curve.resultant(curve.derivative(1 - axis), 1 - axis)
        with precision(PRECISION // 4):
            roots = _univariate(extremes, axis).numer().complex_roots()
            values = [Fraction(0), *(midpoint(z.real) for z, _ in roots if z.imag.is_zero())]
        margin = max(map(abs, values)) / 2**20
        bounds += [min(values) - margin, max(values) + margin]
    return bounds
