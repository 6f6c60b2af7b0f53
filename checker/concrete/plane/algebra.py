"""The lemmas of docs/soundness-plane.md that need a polynomial field."""

from collections.abc import Sequence
from itertools import product

from ...arithmetic.bernstein import transposed
from ...arithmetic.exact import Polynomial, Q, Rational, Terms, degree, shifted
from ...arithmetic.ring import RING
from ...errors import require
from ..field import Field
from .certificate import Dulac, Fan, Isolated, Tail
from .links import Edge, linked, one_sign, sweep
from .statement import Region, Side

LINE = None, None
x, y = RING.gens


def components(field: Field) -> tuple[Polynomial, Polynomial]:
    require(not field.steps, "polynomial", "this part of a proof needs a field without functions")
    return field.formulas[0], field.formulas[1]


def reduced(field: Field, factor: Terms) -> Field:
    """V of the setting."""
    require(bool(factor), "factor", "it is 0")
    (X, left), (Y, over) = (divmod(p, RING.from_dict(factor)) for p in components(field))
    require(not left and not over, "factor", "it does not divide the field")
    return Field(dict(X), dict(Y), {(0, 0): Q(1)})


def _in_basis(c: list[Rational], side: tuple[Rational, Rational]) -> list[Rational]:
    """The coefficients in an interval's basis, times a positive number and in any order."""
    lo, hi = side
    if lo is None:
        return c if hi is None else _in_basis([(-1) ** k * a for k, a in enumerate(c)], (-hi, None))
    c = shifted(c, lo) if lo else c
    return c if hi is None else shifted([a * (hi - lo) ** k for k, a in enumerate(c)][::-1], 1)


def sign_on(p: Polynomial, rectangle: Region) -> int:
    """Lemma N4: the sign that it keeps on the open rectangle, or 0 if none is shown."""
    n, m = (max((powers[axis] for powers in p), default=0) for axis in (0, 1))
    if (n and rectangle.x == LINE) or (m and rectangle.y == LINE):
        return 0
    rows = [_in_basis([p.get((i, j), 0) for j in range(m + 1)], rectangle.y) for i in range(n + 1)]
    coefficients = [c for column in transposed(rows) for c in _in_basis(column, rectangle.x)]
    return int(max(coefficients) > 0) - int(min(coefficients) < 0)


def tail(field: Field, stated: Tail) -> list[Edge]:
    """Lemma N5. The ring's x stands for t, and p and q are the coordinates times t^shift."""
    xs, ys, shift = stated
    p, q = (RING.from_dict({(k, 0): c for k, c in enumerate(z)}) for z in (xs, ys))
    d = field.degrees[0]
    ps, qs = [RING.one], [RING.one]
    for _ in range(d):
        ps, qs = [*ps, ps[-1] * p], [*qs, qs[-1] * q]
    X, Y = (
        sum((ps[i] * qs[j] * x ** (shift * (d - i - j)) * c for (i, j), c in z.items()), RING.zero)
        for z in components(field)
    )
    flux = X * (x * q.diff(x) - q * shift) - Y * (x * p.diff(x) - p * shift)
    start = sum(xs, Q(0)), sum(ys, Q(0))
    end = None if any(xs[shift + 1 :] + ys[shift + 1 :]) else (xs[shift], ys[shift])
    if not flux:
        return linked([start, end])
    sign = sign_on(flux, Region((Q(1), None), LINE))
    require(sign != 0, "tail", "the flow may cross it both ways")
    return [(start, end) if sign > 0 else (end, start)]


def scaled(field: Field, weights: Sequence[int]) -> Field:
    """V_σ of Lemma N6, with σ as the parameter."""
    a, b = weights
    weighted = [
        {(i, j, a * i + b * j + own): c for (i, j), c in component.items()}
        for component, own in zip(components(field), (b, a))
    ]
    n = max((k for terms in weighted for _, _, k in terms), default=0)
    X, Y = ({(i, j, n - k): c for (i, j, k), c in terms.items()} for terms in weighted)
    return Field(X, Y, {(0, 0, 0): Q(1)}, "sigma")


def fan(field: Field, stated: Fan) -> list[Edge]:
    """Lemma N6."""
    loop = tuple(arc._replace(span=(0, 1)) for arc in stated.loop)
    edges = sweep(scaled(field, stated.weights), loop)
    return edges + linked([edges[0][0], None])


def _parts(side: Side, at: Rational) -> list[Side]:
    lo, hi = side
    return [(lo, at), (at, hi)] if (lo is None or lo < at) and (hi is None or at < hi) else [side]


def dulac(field: Field, K: Region, function: Dulac) -> None:
    """Lemma N7, with a function."""
    (X, Y), (P, below, q) = components(field), map(RING.from_dict, function[:3])
    require(sign_on(below, K) != 0, "dulac", "the function's denominator may be 0")
    divergence = (P * X).diff(x) + (P * Y).diff(y)
    numerator = below * divergence - P * (X * below.diff(x) + Y * below.diff(y))
    require(bool(numerator), "dulac", "the divergence is 0")
    require(bool(q) and 2 * degree(q) <= degree(numerator), "dulac", "the square is 0 or too large")
    r, left = divmod(numerator, q * q)
    require(not left, "dulac", "the square does not divide the divergence")
    parts = product(*map(_parts, K, function.centre))
    signs = (sign_on(r, Region(*part)) for part in parts)
    one_sign(signs, "dulac", "the divergence may change sign")


def eliminants(field: Field, cofactors: Sequence[Sequence[Terms]]) -> list[Polynomial]:
    """Lemma N9: R(x) and S(y), which are 0 at every zero of the field."""
    X, Y = components(field)
    R, S = (RING.from_dict(a) * X + RING.from_dict(b) * Y for a, b in cofactors)
    require(not R.diff(y) and not S.diff(x), "eliminant", "it has both variables")
    return [R, S]


def no_root(eliminant: Polynomial, axis: int, side: Side) -> bool:
    return sign_on(eliminant, Region(LINE, side) if axis else Region(side, LINE)) != 0


def isolated(R_and_S: Sequence[Polynomial], stated: Isolated) -> bool:
    """Lemma N9: whether the box is shown to hold no zero but the point."""
    return all(
        no_root(eliminant, axis, part)
        for axis, eliminant in enumerate(R_and_S)
        for part in _parts(stated.box[axis], stated.point[axis])
    )
