"""Elementary functions of rounded models: Lemma E4 of docs/soundness-elementary.md."""

from math import factorial, isqrt

from ..errors import require
from . import functions
from .exact import Q
from .interval import Interval, between
from .rounded import Rounded

DOUBLINGS = 40  # of the length of a geometric series, at most


def _parts(u: Rounded) -> tuple[Interval, Rounded]:
    """Its constant term, as an interval of one point, and the rest."""
    (c, *row), *rows = u.rows
    return u.range()._replace(lo=c, hi=c), u._replace(rows=[[0, *row], *rows])


def _one(u: Rounded) -> Rounded:
    return Rounded([[1]], 0, 0, u.account)


def _around_zero(z: Interval) -> Interval:
    size = max(-z.lo, z.hi)
    return z._replace(lo=-size, hi=size)


def _negligible(z: Interval, bits: int) -> bool:
    return max(-z.lo, z.hi).bit_length() + z.exponent <= -bits or z.lo == z.hi == 0


def _polynomial(z: Rounded, coefficients: list[Interval], remainder: Interval) -> Rounded:
    """In blocks, after Paterson and Stockmeyer, which takes about 2√n products."""
    block = isqrt(len(coefficients))
    powers = [_one(z), z]
    while len(powers) <= block:
        powers.append(powers[-1].times(z))
    total = None
    for start in reversed(range(0, len(coefficients), block)):
        terms = [p.scaled(c) for p, c in zip(powers, coefficients[start : start + block])]
        terms += [total.times(powers[block])] if total else []
        terms += [] if start else [z.constant(_around_zero(remainder))]
        total = z.combination([(1, term) for term in terms], 1)
    assert total
    return total


def entire(function: str, order: int, u: Rounded) -> Rounded:
    """By Taylor's theorem about the constant term, with Lagrange's remainder."""
    (centre, rest), whole = _parts(u), u.range()
    c, reach = centre.ends()[0], rest.range()
    n, term = 1, reach
    while not _negligible(term, u.account.precision):
        n += 1
        term = term.times(reach).rounded(n)
    u.account.pay(n * n << 10)
    derivatives = (functions.entire_at(function, order + k, c, whole.precision) for k in range(n))
    coefficients = [each.rounded(factorial(k)) for k, each in enumerate(derivatives)]
    return _polynomial(rest, coefficients, term.times(functions.entire(function, order + n, whole)))


def inverse(u: Rounded) -> Rounded:
    """For any polynomial w and r = 1 - uw, 1/u is w(1 + r) + wr²/(1 - r).

    A geometric series gives a good w, and each pass doubles its length.
    """
    c, precision = u.rows[0][0], u.account.precision
    first = Rounded([[3 if c > 0 else -3]], 0, -u.exponent, u.account)
    total = first.rounded(max(3 * abs(c), 2 * u.size(), 1))
    for _ in range(DOUBLINGS):
        w = total._replace(radius=0)
        r = _one(u).minus(u.times(w))
        total, miss = w.plus(w.times(r)), r.range()
        if _negligible(miss, precision // 2) or r.size() < 16 * r.radius or miss.size() > 8:
            break
    require(miss.size() <= Q(1, 2), "domain", "a divisor may be 0")
    return total.plus(u.constant(_around_zero(w.range().times(miss).times(miss))), 2)


def _odd_series(z: Rounded, alternation: int, fault: str) -> Rounded:
    """Σ alternation^k z^(2k+1)/(2k + 1), which is atanh z or atan z."""
    reach, precision = _around_zero(z.range()), z.account.precision
    require(reach.size() <= Q(15, 16), "domain", fault)
    terms: list[Interval] = []
    rest = reach.square()._replace(lo=0)
    while not (terms and _negligible(rest, precision)):
        c = Q(alternation ** len(terms), 2 * len(terms) + 1)
        rest = rest.times(reach.square()) if terms else rest
        terms.append(between(c, c, reach.precision))
    return z.times(_polynomial(z.square(), terms, rest.combination([(9, rest)], 1)))


def log(u: Rounded) -> Rounded:
    """log u = log c + 2 atanh((u - c)/(u + c))."""
    c, rest = _parts(u)
    first = u.constant(functions.log(c))
    z = rest.times(inverse(u.plus(u.constant(c))))
    fault = "the argument of a logarithm, root or power may come too near to 0"
    return first.plus(_odd_series(z, 1, fault), 2)


def atan(u: Rounded) -> Rounded:
    """atan u = atan c + atan((u - c)/(1 + uc))."""
    c, rest = _parts(u)
    z = rest.times(inverse(_one(u).plus(u.scaled(c))))
    fault = "the argument of atan varies too much along the arc"
    return u.constant(functions.atan(c)).plus(_odd_series(z, -1, fault))
