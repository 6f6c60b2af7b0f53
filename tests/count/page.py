"""The arithmetic of docs/format-counts.md, step by step in fractions, sharing no code with `check`.

Each function returns the name of a rule if that rule fails.
"""

from collections import defaultdict
from fractions import Fraction
from itertools import combinations
from math import ceil, floor


def dot(a, b):
    return sum(x * y for x, y in zip(a, b, strict=True))


def apply(matrix, vector):
    return [dot(row, vector) for row in matrix]


def product(a, b):
    return [[dot(row, column) for column in zip(*b)] for row in a]


def entries(function, matrix):
    return [list(map(function, row)) for row in matrix]


def diagonal(values):
    return [[c * (i == j) for j in range(len(values))] for i, c in enumerate(values)]


def without(matrix, i, j):
    return [[*row[:j], *row[j + 1 :]] for k, row in enumerate(matrix) if k != i]


def det(matrix):
    if not matrix:
        return 1
    return sum((-1) ** j * c * det(without(matrix, 0, j)) for j, c in enumerate(matrix[0]))


def inverse(matrix):
    indices, whole = range(len(matrix)), Fraction(det(matrix))
    return [
        [(-1) ** (i + j) * det(without(matrix, j, i)) / whole for j in indices] for i in indices
    ]


def pencil(A, origin, unit):
    rows = zip(diagonal([origin] * len(A)), A)
    return [[(a - b) / unit for a, b in zip(*pair)] for pair in rows]


def dominance(P, P1, Qs, w, bits):
    """R, L, K and s."""
    U, n = 2**bits, len(w)
    P, P1, *Qs = (entries(lambda c: floor(c * U), matrix) for matrix in (P, P1, *Qs))
    if any(abs(c) >= U * U for matrix in (P, P1, *Qs) for row in matrix for c in row):
        return "dominance"
    rows = [a + b for a, b in zip(P, diagonal([U] * n))]
    for k in range(n):
        sizes = [abs(row[k]) for row in rows]
        best = sizes.index(max(sizes[k:]), k)
        rows[k], rows[best] = rows[best], rows[k]
        pivot = [c * U // (rows[k][k] or 1) for c in rows[k]]
        rows = [[c - row[k] * p // U for c, p in zip(row, pivot)] for row in rows]
        rows[k] = pivot
    R = [row[n:] for row in rows]
    C, E, *Fs = (entries(abs, product(R, matrix)) for matrix in (P, P1, *Qs))
    L = K = s = 0
    for i, row in enumerate(entries(abs, R)):
        beta = sum(row) * sum(w)
        margin = 2 * max(C[i][i], E[i][i]) * w[i] - dot(C[i], w) - dot(E[i], w) - 2 * beta
        if margin <= 0:
            return "dominance"
        L = max(L, Fraction(U * dot(row, w), margin))
        K = max(K, Fraction(sum(dot(F[i], w) + beta for F in Fs), margin))
        s += E[i][i] > C[i][i]
    return R, *(Fraction(floor(x * 2**16) + 1, 2**16) for x in (L, K)), s


def disc(A, B, level, u, stated):
    """The series, η, Λ, s, and the next middle and radius."""
    w, U, N = stated.weights, 2**stated.bits, stated.terms
    Z = pencil(A, (level + stated.to) / 2, (stated.to - level) / 2)
    found = dominance(Z, diagonal([1] * len(w)), [B], w, stated.bits)
    if found == "dominance" or max(found[1:3]) > 64:
        return "dominance"
    R, L, K, s = found
    Z, B = (entries(lambda c: floor(c * U), matrix) for matrix in (Z, B))
    longest = max(stated.bits, *(c.bit_length() for c in stated.start)) + stated.bits
    a, sums = [list(stated.start)], [0] * len(w)
    for j in range(N):
        size = sum(map(abs, a[j]))
        if size >= 2**longest:
            return "series"
        t = [b - j * U * c for b, c in zip(apply(B, a[j]), a[j])]
        a.append([c // U**2 // (j + 1) if j < N - 1 else 0 for c in apply(R, t)])
        for i, c in enumerate(apply(Z, a[j + 1])):
            sums[i] += abs(t[i] - (j + 1) * c) + (j + 1) * size
    rho = max(Fraction(c, U * weight) for c, weight in zip(sums, w))
    delta = max(
        (abs(sum(column[::2]) - sum(column[1::2]) - U * middle) + U * radius) / weight
        for column, middle, radius, weight in zip(zip(*a), *u, w)
    )
    path = Fraction(13, 4) if s else 2
    eta = ceil((delta + path * L * rho) * Fraction(17, 15) ** ceil(8 * path * K))
    d = len(stated.pieces) + max(zeros for pieces in stated.pieces for _, zeros in pieces)
    after = [Fraction(sum(c), U) for c in zip(*a)], [Fraction(eta * c, U) for c in w]
    return a[:-1], eta, N + ceil(K + d * L) + 1, s, after


def derivative(ball, rate):
    p, e = ball
    return [j * p[j] for j in range(1, len(p))] or [0], e * rate


def coarsened(ball, error):
    (p, e), unit = ball, 2 ** max(error.bit_length() - 16, 0)
    length = max((j + 1 for j, a in enumerate(p) if a // unit not in (0, -1)), default=1)
    return [a // unit for a in p[:length]], e // unit + 1 + len(p)


def minors(columns):
    """The leading ones."""
    known, leading = {(): ([1], 0)}, []
    for j, column in enumerate(columns):
        larger = {}
        for rows in combinations(range(len(columns)), j + 1):
            total, error = defaultdict(int), 0
            for place, row in enumerate(rows):
                (p, e), (q, f) = column[row], known[tuple(r for r in rows if r != row)]
                error += e * sum(map(abs, q)) + e * f + f * sum(map(abs, p))
                for m, a in enumerate(p):
                    for n, b in enumerate(q):
                        total[m + n] += (-1) ** (j + place) * a * b
            larger[rows] = [total[m] for m in range(len(total))], error
        least = min(error for _, error in larger.values())
        known = {rows: coarsened(ball, least) for rows, ball in larger.items()}
        leading.append(known[tuple(range(j + 1))])
    return leading


def wronskians(series, eta, rate, stated, functionals):
    columns = []
    for phi in functionals:
        p = apply(series, phi)
        e = eta * dot(map(abs, phi), stated.weights) + sum(map(abs, p)) // 2**stated.precision
        kept = 4 * stated.precision + 64
        e += sum(map(abs, p[kept:]))
        columns.append([coarsened((p[:kept], e), e)])
        for _ in functionals[1:]:
            columns[-1].append(derivative(columns[-1][-1], rate))
    return minors(columns)


def end_equation(A, B, level, end):
    n, Z = len(A), pencil(A, end.level, level - end.level)
    one, zero = diagonal([1] * n), diagonal([0] * n)
    if end.infinite:
        return one, Z, entries(lambda c: -c, B), zero
    rows = (
        (Z[i], one[i], zero[i], B[i]) if any(Z[i]) else (one[i], zero[i], B[i], zero[i])
        for i in range(n)
    )
    return tuple(zip(*rows))


def residual(P, P1, Q, Q1, solution):
    terms = defaultdict(lambda: [0] * len(P))
    for (power, j), v in solution.items():
        parts = [(0, j, P, power), (1, j, P1, power), (0, j, Q, -1), (1, j, Q1, -1)]
        for shift, log, matrix, factor in [*parts, (0, 0, P, j), (1, 0, P1, j)]:
            key = power + shift, log
            terms[key] = [a + factor * b for a, b in zip(terms[key], apply(matrix, v))]
    return {key: v for key, v in terms.items() if any(v)}


def functions(A, B, level, u, end, functionals):
    """For each functional, its terms and its rest."""
    w, U, N = end.weights, 2**end.bits, end.order
    P, P1, Q, Q1 = equation = end_equation(A, B, level, end)
    P1, Q1 = (entries(lambda c: 3 * c, matrix) for matrix in (P1, Q1))
    found = dominance(P, P1, [Q, Q1], w, end.bits)
    if found == "dominance" or found[3]:
        return "dominance"
    _, L, K, _ = found
    if K >= N:
        return "order"
    columns, sigmas, etas = [], [], []
    for S in end.solutions:
        left = residual(*equation, S)
        if any(power >= N for power, _ in S) or any(power <= N for power, _ in left):
            return "exponent"
        rho = sum(
            3 * max(abs(c) / Fraction(weight) for c, weight in zip(v, w)) * (2 + 1 / (p - N)) ** j
            for (p, j), v in left.items()
        )
        y = [sum(v[i] for (_, j), v in S.items() if j == 0) for i in range(len(w))]
        if not any(y):
            return "solutions"
        sigmas.append(sigma := max(map(abs, y)))
        columns.append([U * c // sigma for c in y])
        etas.append(ceil(U * L * rho / ((N - K) * sigma)))
    if not det(columns):
        return "solutions"
    Yi, Delta = inverse(list(zip(*columns))), [[1 + eta * c for eta in etas] for c in w]
    gamma = max(map(sum, product(entries(abs, Yi), Delta)))
    if gamma >= 1:
        return "solutions"
    x = [floor(U * c) for c in apply(Yi, [floor(U * c) for c in u[0]])]
    spread = [
        U * (ceil(U * r) + 1) + dot(row, [abs(c) + 1 for c in x]) for r, row in zip(u[1], Delta)
    ]
    xi = floor(max(apply(entries(abs, Yi), spread)) / (1 - gamma)) + 2
    result = []
    for phi in functionals:
        terms = {}
        for S, sigma, coordinate in zip(end.solutions, sigmas, x):
            for pair, v in S.items():
                if c := dot(phi, v):
                    middle, radius = terms.get(pair, (0, 0))
                    terms[pair] = (
                        middle + c * coordinate // sigma,
                        radius + abs(c) * xi // sigma + 2,
                    )
        rest = dot(map(abs, phi), w) * sum(eta * (abs(c) + xi) for eta, c in zip(etas, x))
        result.append((terms, ceil(Fraction(rest, U))))
    return result


def limit(given, N):
    """The columns of balls whose determinants the rule tests: D, and D' if there is one."""
    m, pairs = len(given), {pair for terms, _ in given for pair in terms}
    pairs |= {(power, 0) for power, _ in pairs}
    scale = sorted(pairs, key=lambda pair: (pair[0], -pair[1]))[:m]
    G = [[terms.get(pair, (0, 0))[0] for pair in scale] for terms, _ in given]
    if len(scale) < m or not det(G):
        return "limit"
    constants, slopes = [], []
    for row in entries(lambda c: c * abs(det(G)), inverse(G)):
        sizes, middle, radius = list(map(abs, row)), defaultdict(int), defaultdict(int)
        for pair in pairs:
            middles, radii = zip(*(terms.get(pair, (0, 0)) for terms, _ in given))
            middle[pair], radius[pair] = dot(row, middles), dot(sizes, radii)
        rest, made = dot(sizes, [rest for _, rest in given]), []
        for power, _ in scale:
            later = [(p, j, abs(middle[p, j]) + radius[p, j]) for p, j in pairs if p > power]
            s = [
                sum(c * (3 * (j + i) / (8 * (p - power))) ** (j + i) for p, j, c in later)
                + rest * (3 * i / (8 * (N - power))) ** i
                for i in (0, 1)
            ]
            made.append((middle[power, 0], radius[power, 0], *s))
            slope = [floor(middle[power, 1])], ceil(radius[power, 1]) + 1
            for p, j in sorted(pairs):
                middle[p, j] = (p - power) * middle[p, j] + middle[p, j + 1]
                radius[p, j] = abs(p - power) * radius[p, j] + radius[p, j + 1]
            rest *= m + N - power
        more = [made[i + 1][3] if scale[i][1] and i + 1 < m else 0 for i in range(m)]
        constants.append([([floor(c)], ceil(r + s + t) + 1) for (c, r, s, _), t in zip(made, more)])
        slopes.append([*constants[-1][:-1], slope])
    return [constants, slopes] if scale[-1][1] else [constants]
