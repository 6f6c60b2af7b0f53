"""Functions B for which div(BV) has one sign: on a whole region, or round a weak focus."""

from collections.abc import Iterator
from itertools import combinations
from math import prod
from typing import Any

from flint import fmpq_mat, fmpq_mpoly

from checker.concrete.plane import algebra
from checker.concrete.plane.certificate import Dulac
from checker.concrete.plane.statement import Region

from ...exact.field import ONE, Field, terms
from ...exact.mirror import ORIGIN
from ...exact.plane import CTX, Point, exact, from_terms, rational
from ...flow.orbit import moved
from ...wire.encoding import pairs, polynomial
from .scene import Scene, passed

ORDER = 14  # of the divergence's first term at a weak focus, at most
x, y = CTX.gens()


def fractions(p: fmpq_mpoly) -> dict[Any, Any]:
    return {powers: rational(c) for powers, c in terms(p).items()}


def _divergence(field: Field, P: fmpq_mpoly, Q: fmpq_mpoly = ONE) -> fmpq_mpoly:
    """Of the field times P/Q, times Q²."""
    X, Y, _ = field
    along = X * Q.derivative(0) + Y * Q.derivative(1)
    return Q * ((P * X).derivative(0) + (P * Y).derivative(1)) - P * along


def function(field: Field, centre: Point, P: fmpq_mpoly = ONE, Q: fmpq_mpoly = ONE) -> Dulac:
    _, factors = _divergence(field, P, Q).factor_squarefree()
    square = prod((factor ** (power // 2) for factor, power in factors), start=ONE)
    return Dulac(fractions(P), fractions(Q), fractions(square), centre)


def entry(found: Dulac) -> dict[str, Any]:
    *polynomials, centre = found
    return dict(
        zip(Dulac._fields, [*(polynomial(from_terms(p)) for p in polynomials), pairs(centre)])
    )


def _denominators(D: fmpq_mpoly, region: Region) -> Iterator[fmpq_mpoly]:
    """Products of the region's sides and of the system's own denominator, such as xy."""
    sides = [z - exact(end) for z, side in zip((x, y), region) for end in side if end is not None]
    factors = sides + [D] * (not D.is_constant())
    for count in range(len(factors) + 1):
        yield from (prod(chosen, start=ONE) for chosen in combinations(factors, count))


def everywhere(scene: Scene, D: fmpq_mpoly, region: Region) -> Dulac | None:
    for Q in _denominators(D, region):
        found = function(scene.field, ORIGIN, Q=Q)
        if passed(algebra.dulac, scene.checked, region, found):
            return found
    return None


def at_weak_focus(field: Field, focus: Point) -> Dulac | None:
    """Degree by degree, it removes every term of the divergence that can be removed.

    What stays is a power of a sum of squares, whose factor is a Lyapunov quantity.
    """
    local = field.about(focus)
    X, Y = (p[1, 0] * x + p[0, 1] * y for p in (local.X, local.Y))
    circle, B = abs(local.Y[1, 0]) * x**2 + abs(local.X[0, 1]) * y**2, ONE
    for n in range(1, ORDER + 1):
        monomials = [x**i * y ** (n - i) for i in range(n + 1)]
        columns = [_divergence(Field(X, Y), monomial) for monomial in monomials]
        columns += [circle ** (n // 2) * (1 - n % 2), -_divergence(local, B)]
        solved, rank = fmpq_mat([[c[i, n - i] for c in columns] for i in range(n + 1)]).rref()
        values = {
            next(k for k, c in enumerate(row) if c): row[-1] for row in solved.tolist()[:rank]
        }
        B += sum(values.get(k, 0) * monomial for k, monomial in enumerate(monomials))
        if values.get(n + 1):
            return function(field, focus, moved(B, (-focus[0], -focus[1])))
    return None
