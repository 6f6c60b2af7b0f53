"""A `Program` as arrays, and the compiled arithmetic on its nodes.

Without steps, `functions` is None, and the compiler leaves out all that concerns them.
"""

import math
from typing import NamedTuple

import numpy as np

from .compiled import EPS, Floats, Indices, lean, pruned

# ABOVE is node b where node a > 0, and BELOW is b elsewhere. Otherwise each is 0, though b be nan.
PRODUCT, SUM, ABOVE, BELOW = range(4)
# Kind EXPREL + n is the nth derivative of exprel.
INVERSE, EXP, LOG, SIN, COS, TAN, SINH, COSH, TANH, ATAN, SQRT, EXPREL = range(4, 16)


class Functions(NamedTuple):
    """The kind of each node, and the terms of all the sums."""

    kinds: Indices
    sources: Indices
    weights: Floats


class Tables(NamedTuple):
    """The `operands` of a sum are the ends of its terms; those of other nodes are as in `Node`."""

    operands: Indices  # (nodes, 2)
    rows: Floats  # the weights of the nodes in each result
    functions: Functions | None


@lean
def _exprel(n: int, a: float, before: float) -> float:
    """The integral of tⁿ exp(at) from 0 to 1, given that for n - 1."""
    if n < abs(a):  # only then does the recurrence damp errors
        return (math.exp(a) - n * before) / a if n else math.expm1(a) / a
    term = total = 1 / (n + 1)
    while abs(term) > EPS * total:
        n += 1
        term *= -a / (n + 1)
        total += term
    return total * math.exp(a)


@lean
def _value(kind: int, a: float, before: float) -> float:
    if kind == INVERSE:
        return 1 / a
    if kind == EXP:
        return math.exp(a)
    if kind == LOG:
        return math.log(a)
    if kind == SIN:
        return math.sin(a)
    if kind == COS:
        return math.cos(a)
    if kind == TAN:
        return math.tan(a)
    if kind == SINH:
        return math.sinh(a)
    if kind == COSH:
        return math.cosh(a)
    if kind == TANH:
        return math.tanh(a)
    if kind == ATAN:
        return math.atan(a)
    if kind == SQRT:
        return math.sqrt(a)
    return _exprel(kind - EXPREL, a, before)


@pruned
def fill_node(
    operands: Indices, functions: Functions | None, series: Floats, m: int, k: int
) -> None:
    """Term k of node m's series, from that of the earlier nodes and from all the lower terms."""
    a, b, total = operands[m, 0], operands[m, 1], 0.0
    if functions is None or functions.kinds[m] == PRODUCT:
        for j in range(k + 1):
            total += series[a, j] * series[b, k - j]
    elif functions.kinds[m] == SUM:
        for j in range(a, b):
            total += functions.weights[j] * series[functions.sources[j], k]
    elif functions.kinds[m] <= BELOW:
        total = series[b, k] if (series[a, 0] > 0) == (functions.kinds[m] == ABOVE) else 0.0
    elif functions.kinds[m] + k >= EXPREL + series.shape[1]:
        pass  # exprel's nth derivative needs n terms fewer
    elif k:
        for j in range(1, k + 1):
            total += j * series[a, j] * series[b, k - j]
        total /= k
    else:
        total = _value(functions.kinds[m], series[a, 0], series[m - 1, 0])
    series[m, k] = total


@pruned
def fill(operands: Indices, functions: Functions | None, series: Floats, k: int) -> None:
    for m in range(3, len(series)):
        fill_node(operands, functions, series, m, k)


@pruned
def fill_errors(operands: Indices, functions: Functions | None, nodes: Floats) -> None:
    """Column 0 has the values. Fill column 1, their rounding errors over EPS, from x's and y's."""
    for m in range(3, len(nodes)):
        a, b, total = operands[m, 0], operands[m, 1], 0.0
        if functions is None or functions.kinds[m] == PRODUCT:
            total = nodes[a, 1] * abs(nodes[b, 0]) + nodes[b, 1] * abs(nodes[a, 0])
        elif functions.kinds[m] == SUM:
            for j in range(a, b):
                total += abs(functions.weights[j]) * nodes[functions.sources[j], 1]
        elif functions.kinds[m] <= BELOW:
            total = nodes[b, 1] if (nodes[a, 0] > 0) == (functions.kinds[m] == ABOVE) else 0.0
        else:
            total = nodes[a, 1] * abs(nodes[b, 0]) + abs(nodes[m, 0])
        nodes[m, 1] = total


def evaluate(tables: Tables, x: Floats, y: Floats, parts: int) -> Floats:
    """The first `parts` of: the results, their slopes in x, those in y, and their errors over EPS.

    Each part has a row for each result, of the shape of x. Where it is not defined, it has nan.
    """
    results = np.empty((parts, len(tables.rows), np.size(x)))
    points = np.array([np.ravel(x), np.ravel(y)], float)
    _evaluate(*tables, points, np.ones((len(tables.operands), 2)), results)
    return results.reshape(*results.shape[:2], *np.shape(x))


@lean
def _evaluate(
    operands: Indices,
    rows: Floats,
    functions: Functions | None,
    points: Floats,
    nodes: Floats,
    results: Floats,
) -> None:
    for n in range(points.shape[1]):
        x, y = nodes[1, 0], nodes[2, 0] = points[0, n], points[1, n]
        for part in range(len(results)):
            k = 1 if part else 0
            if part < 3:
                nodes[0, 1], nodes[1, 1], nodes[2, 1] = 0.0, part == 1, part == 2
                fill(operands, functions, nodes, k)
            else:
                nodes[0, 1], nodes[1, 1], nodes[2, 1] = 1.0, abs(x), abs(y)
                fill_errors(operands, functions, nodes)
            for row in range(len(rows)):
                total = 0.0
                for m in range(len(nodes)):
                    weight = rows[row, m]
                    if weight != 0:  # a node that is not used may be infinite
                        total += (weight if part < 3 else abs(weight)) * nodes[m, k]
                results[part, row, n] = total
