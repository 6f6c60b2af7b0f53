"""H and mu in floats, and the points at which H takes a level along a ray."""

from collections.abc import Sequence
from math import inf, isnan, nan, sqrt
from typing import NamedTuple

import numpy as np
from flint import fmpq_mpoly

from ...exact.plane import CTX
from ...flow.compiled import EPS, Floats, compiled, inner, lean
from ...flow.orbit import floats
from ...problem.darboux import Darboux

INSET = 1e-13  # from the ends of a stretch, where H may have a pole


class Elementary(NamedTuple):
    """A/B · exp(S/T) · Π|f|^power + Σ log · log|f|, for the polynomials A, B, S, T and each f."""

    polynomials: Floats  # [k, i, j] is the coefficient of x^i y^j
    powers: Floats
    logs: Floats


def dense(polynomials: Sequence[fmpq_mpoly]) -> Floats:
    tables = [floats(p) for p in polynomials]
    shape = (1 + max((m[axis] for t in tables for m in t), default=0) for axis in (0, 1))
    array = np.zeros((len(tables), *shape))
    for k, table in enumerate(tables):
        for (i, j), c in table.items():
            array[k, i, j] = c
    return array


def parts(
    top: fmpq_mpoly, bottom: fmpq_mpoly, darboux: Darboux | None, logs: bool
) -> tuple[list[fmpq_mpoly], Floats, Floats]:
    """An `Elementary`, its polynomials still exact: top/bottom · W, and the logarithms if asked."""
    terms = [(float(b), 0.0, f) for b, f in darboux.powers] if darboux else []
    terms += [(0.0, float(a), f) for a, f in darboux.logs] if darboux and logs else []
    polynomials = [top, bottom, *((darboux.S, darboux.T) if darboux else map(CTX.constant, (0, 1)))]
    for k, sign in enumerate((1, -1)):  # multiplied out, a power would cancel near its zeros
        for f, power in polynomials[k].factor_squarefree()[1]:
            if even := power // 2 * 2:
                polynomials[k] = polynomials[k] / f**even
                terms.append((float(sign * even), 0.0, f))
    polynomials += [f for _, _, f in terms]
    return polynomials, np.array([t[0] for t in terms]), np.array([t[1] for t in terms])


@inner
def _polynomial(c: Floats, x: float, y: float) -> tuple[float, float]:
    """The value, and the sum of the sizes of the terms."""
    value = size = 0.0
    for i in range(c.shape[0] - 1, -1, -1):
        row = row_size = 0.0
        for j in range(c.shape[1] - 1, -1, -1):
            row, row_size = row * y + c[i, j], row_size * abs(y) + abs(c[i, j])
        value, size = value * x + row, size * abs(x) + row_size
    return value, size


@inner
def evaluate(function: Elementary, x: float, y: float) -> tuple[float, float]:
    """The value, and an estimate of its rounding error."""
    c = function.polynomials
    (a, a_size), (b, b_size) = _polynomial(c[0], x, y), _polynomial(c[1], x, y)
    (s, s_size), (t, t_size) = _polynomial(c[2], x, y), _polynomial(c[3], x, y)
    exponent, doubt = s / t, b_size / abs(b) + (s_size + abs(s / t) * t_size) / abs(t)
    added = added_doubt = 0.0
    for k in range(len(function.powers)):
        f, f_size = _polynomial(c[4 + k], x, y)
        log = np.log(abs(f))
        if function.logs[k]:
            added += function.logs[k] * log
            added_doubt += abs(function.logs[k]) * (f_size / abs(f) + abs(log))
        else:
            exponent += function.powers[k] * log
            doubt += abs(function.powers[k]) * (f_size / abs(f) + abs(log))
    factor = (np.exp(exponent) if exponent != 0 else 1.0) / b
    if factor == 0:  # a power of 0, as y^2 is on the ray; its infinite doubt counts for nothing
        return added, EPS * added_doubt
    return a * factor + added, EPS * (abs(factor) * (a_size + abs(a) * doubt) + added_doubt)


@compiled
def values_at(function: Elementary, points: Floats) -> Floats:
    """A row of value and error for each point."""
    result = np.empty((len(points), 2))
    for k in range(len(points)):
        result[k, 0], result[k, 1] = evaluate(function, points[k, 0], points[k, 1])
    return result


@lean
def crossing(function: Elementary, a: float, b: float, level: float) -> tuple[float, float]:
    """The x in (a, b) at which the function, monotone there, has that level on y = 0; or nan.

    Also about how far it may miss the level there.
    """
    lo = a * (1 + INSET) if a > 0 else 1e-40 * min(b, 1.0)
    while True:
        low, _ = evaluate(function, lo, 0.0)
        if not (isnan(low) and lo < b):  # it underflows at a pole
            break
        lo *= 16
    hi = b * (1 - INSET) if b < inf else max(2 * a, 1.0)
    while True:
        high, error = evaluate(function, hi, 0.0)
        if b < inf or hi >= 1e100 or (high < level) != (low < level):
            break
        hi *= 4
    if not (lo < hi and (low < level <= high or high < level <= low)):
        return nan, nan
    while True:
        middle = sqrt(lo * hi) if hi > 4 * lo else (lo + hi) / 2
        if not lo < middle < hi:
            return hi, abs(high - level) + error
        value, doubt = evaluate(function, middle, 0.0)
        if (value < level) == (low < level):
            lo = middle
        else:
            hi, high, error = middle, value, doubt
