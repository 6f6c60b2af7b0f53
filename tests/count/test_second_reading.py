"""The arithmetic of counts under poor hints: it is that of the format's page, and it is true.

A forgery rarely notices a dropped term of an error bound, since the other terms leave room.
"""

import random
from collections import Counter
from fractions import Fraction
from math import factorial, log, perm, prod

from checker import Rejected
from checker.small_eps.counts import end as limit_rule
from checker.small_eps.counts import rules, walk
from checker.small_eps.counts.certificate import Disc, Equation, Limit, Piece
from checker.small_eps.counts.decode import decode
from checker.small_eps.counts.disc import Expansion, carry
from checker.small_eps.counts.frame import Eigenframe, Enclosed, dominance, rounded
from checker.small_eps.counts.solutions import Asymptotic, asymptotics
from checker.small_eps.counts.wronskian import wronskians
from checker.wire import unpack
from prover.wire.encoding import packed
from tests.count import page
from tests.count.honest import document

LOG_2 = Fraction(log(2))
POINTS = [Fraction(k, 2) for k in range(-2, 3)]


def verdict(function, *arguments):
    try:
        return function(*arguments)
    except Rejected as refusal:
        return refusal.rule


def falling(power, times):
    return prod(power - k for k in range(times))


def integers(chance, rows, columns, size):
    return [[chance.randint(-size, size) for _ in range(columns)] for _ in range(rows)]


def skewed(chance, n):
    """A matrix that is near enough to the unit matrix to keep a diagonal dominant."""
    rows = enumerate(integers(chance, n, n, 2))
    return [[Fraction(c + 21 * (i == j), 7) for j, c in enumerate(row)] for i, row in rows]


def framed(S, A, B):
    """The checker's frame, and the page's A and B."""
    equation = Equation((), *(page.entries(Fraction, matrix) for matrix in (A, B)), ())
    return Eigenframe(S, equation), *(
        page.product(page.product(S, M), page.inverse(S)) for M in (A, B)
    )


def around(chance, values, radius):
    """An enclosure with the true values on its very edge."""
    radii = [radius * chance.randint(0, 3) for _ in values]
    return Enclosed([c + r * chance.choice((-1, 1)) for c, r in zip(values, radii)], radii)


def test_dominance_is_the_pages():
    def bounds(matrices, weights, bits):
        P, P1, *Qs = (rounded(matrix, 7, bits) for matrix in matrices)
        return dominance(P, P1, Qs, weights, bits)

    seen = Counter()
    for seed in range(150):
        chance = random.Random(seed)
        n, bits = chance.randint(1, 3), chance.choice((2, 6, 12))
        matrices = [integers(chance, n, n, chance.choice((0, 1, 9, 40))) for _ in range(4)]
        weights = [chance.randint(1, 3) for _ in range(n)]
        P, P1, *Qs = (page.entries(lambda c: Fraction(c, 7), matrix) for matrix in matrices)
        found = verdict(bounds, matrices, weights, bits)
        assert found == page.dominance(P, P1, Qs, weights, bits)
        seen[found == "dominance"] += 1
    assert min(seen[False], seen[True]) > 20
    assert verdict(rounded, [[1, -4]], 1, 2) == "dominance"


def powers_on_a_disc(seed, fine=False):
    """The moments (h - a)^b, with b a natural number if a is in the disc."""
    chance = random.Random(seed)
    n, level = chance.randint(1, 3), Fraction(chance.randint(-9, 9), 7)
    r = Fraction(chance.choice((-3, -1, 2, 5)), 3)
    places = [Fraction(chance.choice((-90, -31, -11, -2, 3, 14, 25, 50)), 10) for _ in range(n)]
    exponents = [chance.randint(0 if abs(z) < 1 else -2, 3) for z in places]
    S, singular = skewed(chance, n), [level + r + r * z for z in places]

    def u(z, times=0):
        parts = zip(places, exponents)
        return page.apply(S, [falling(b, times) * (z - a) ** (b - times) for a, b in parts])

    bits, k = 60 if fine else chance.choice((3, 6, 10, 24, 60)), chance.randint(1, n)
    start = [int(c * 2**bits) + chance.randint(-1, 1) for c in u(0)]
    weights = [chance.choice((2, 3, 3, 7)) for _ in range(n)]
    pieces = [[Piece(0, chance.randint(0, 2)), Piece(1, 0)] for _ in range(k)]
    terms, precision = chance.choice((1, 2, 5, 12, 25)), chance.choice((1, 8, 50))
    terms, precision = (25, 20) if fine else (terms, precision)
    disc = Disc(level + 2 * r, 0, bits, weights, start, terms, (), precision, pieces)
    entry = around(chance, u(-1), Fraction(1, 2 ** chance.choice((5, 70))))
    frame, A, B = framed(S, page.diagonal(singular), page.diagonal(exponents))
    inside = sum(abs(z) < 1 for z in places)
    return frame, A, B, level, entry, disc, u, inside, integers(chance, k, n, 9)


def test_a_disc_and_its_wronskians_are_the_pages():
    seen = Counter()
    for seed in range(250):
        frame, A, B, level, entry, disc, _, _, rows = powers_on_a_disc(seed)
        found, wanted = (
            verdict(carry, frame, level, entry, disc),
            page.disc(A, B, level, entry, disc),
        )
        assert found == wanted
        seen[found if isinstance(found, str) else bool(found.singular)] += 1
        if not isinstance(found, str):
            assert list(wronskians(found, disc, rows)) == page.wronskians(*wanted[:3], disc, rows)
    assert set(seen) == {"dominance", "series", False, True}


def test_the_terms_that_a_wronskian_leaves_out_go_into_its_error():
    series = integers(random.Random(0), 90, 1, 10**6)
    disc = Disc(Fraction(1), 0, 20, [1], series[0], len(series), (), 3, [])
    found = wronskians(Expansion(series, 5, 99, 0, None), disc, [[2]])
    assert list(found) == page.wronskians(series, 5, 99, disc, [[2]])


def test_a_disc_holds_the_solution_and_its_derivatives():
    held = 0
    for seed in range(250, 400):
        frame, _, _, level, entry, disc, u, inside, _ = powers_on_a_disc(seed)
        found = verdict(carry, frame, level, entry, disc)
        if isinstance(found, str):
            continue
        held += 1
        assert found.singular == inside
        assert all(abs(c - middle) <= radius for c, middle, radius in zip(u(1), *found.exit))
        for z in POINTS:
            for times in range(len(disc.pieces) + 1):
                factors = [perm(j, times) * z ** max(j - times, 0) for j in range(disc.terms)]
                for c, p, w in zip(u(z, times), zip(*found.series), disc.weights):
                    miss = abs(c * 2**disc.bits - page.dot(p, factors))
                    assert miss <= found.error * w * found.rate**times
    assert held > 40


def test_a_sign_of_a_wronskian_is_the_true_one():
    shown = Counter()
    for seed in range(400, 560):
        frame, _, _, level, entry, disc, u, _, rows = powers_on_a_disc(seed, fine=seed % 2)
        found = verdict(carry, frame, level, entry, disc)
        if isinstance(found, str):
            continue
        for k, W in enumerate(wronskians(found, disc, rows), 1):
            for lo, hi in zip(POINTS, POINTS[1:]):
                if sign := W.sign(lo, hi):
                    shown[k] += 1
                    for z in lo, hi:
                        true = page.det([page.apply(rows[:k], u(z, i)) for i in range(k)])
                        assert sign * true > 0
    assert shown[1] > 50 and shown[2] > 5


def test_a_change_of_frame_keeps_the_solution():
    chance = random.Random(0)
    A, B, m = *(integers(chance, 3, 3, 9) for _ in range(2)), [1, -2, 5]
    S, other = skewed(chance, 3), page.entries(lambda c: -c / 5, skewed(chance, 3))
    (frame, *_), (new, *_) = framed(S, A, B), framed(other, A, B)
    change, radius = page.product(other, page.inverse(S)), [1, 2, 3]
    wanted = page.apply(other, m), page.apply(page.entries(abs, change), radius)
    assert new.taken(Enclosed(page.apply(S, m), radius), frame) == wanted


def powers_at_an_end(seed):
    """The first two moments are τ^b log τ and τ^b, and the others τ^λ (1 + qτ)^p.

    The end is at 0 or infinity, and the last disc at 1. Each formal solution is a multiple of a
    true one, cut off at the order, and `moments` sums them up to any order.
    """
    chance = random.Random(seed)
    infinite, n = chance.random() < 0.5, chance.randint(3, 4)
    way, b = -1 if infinite else 1, Fraction(chance.randint(-2, 3), 2)
    ratios = [Fraction(chance.choice((-1, 1)), chance.choice((2, 5, 9, 40))) for _ in range(n - 2)]
    exponents = [chance.randint(-2, 2) for _ in ratios]
    A = page.diagonal([0, 0, *(-(q**-way) for q in ratios)])
    B = page.diagonal([way * b, way * b, *exponents])
    B[0][1] = way
    S = skewed(chance, n)
    if not infinite:  # the rows that are 0 in A must stay so
        S[0][2:] = S[1][2:] = [Fraction(0)] * (n - 2)
    columns = list(zip(*S))

    def solutions(order):
        made = [{(b, 0): columns[0]}, {(b, 1): columns[0], (b, 0): columns[1]}]
        for column, q, p in zip(columns[2:], ratios, exponents):
            first = -p if infinite else 0
            factors = {j: falling(p, j) * q**j / factorial(j) for j in range(int(order) + 4)}
            kept = {Fraction(first + j): c for j, c in factors.items() if first + j < order}
            made.append({(power, 0): [c * v for v in column] for power, c in kept.items()})
        return made

    def whole(solution):
        common = prod({c.denominator for vector in solution.values() for c in vector})
        return {term: [int(c * common) for c in vector] for term, vector in solution.items()}

    order = Fraction(chance.choice((5, 12, 14, 17, 22)), 3)
    coordinates = [Fraction(chance.choice((-7, -2, 3, 5)), 3) for _ in range(n)]
    m = [
        *coordinates[:2],
        *(x * (1 + q) ** p for x, q, p in zip(coordinates[2:], ratios, exponents)),
    ]
    u = around(chance, page.apply(S, m), Fraction(1, 2 ** chance.choice((6, 40))))
    weights = [chance.choice((2, 3, 3, 5)) for _ in range(n)]
    stated = list(map(whole, solutions(order)))
    end = Limit(infinite, Fraction(0), chance.choice((5, 9, 30)), weights, order, stated)

    def moments(row, order):
        terms = Counter()
        for x, solution in zip(coordinates, solutions(order)):
            for term, vector in solution.items():
                terms[term] += x * page.dot(row, vector) * 2**end.bits
        return terms

    return *framed(S, A, B), u, end, integers(chance, 2, n, 9), moments


def test_an_end_is_the_pages_and_holds_the_true_expansion():
    seen = Counter()
    for seed in range(120):
        frame, A, B, u, end, rows, moments = powers_at_an_end(seed)
        found = verdict(asymptotics, frame, Fraction(1), u, end, rows)
        assert found == page.functions(A, B, Fraction(1), u, end, rows)
        seen[found if isinstance(found, str) else end.infinite] += 1
        for row, (terms, rest) in zip(rows, [] if isinstance(found, str) else found):
            true = moments(row, end.order + 8)
            for term, (middle, radius) in terms.items():
                assert abs(true.pop(term) - middle) <= radius
            assert all(power > end.order for (power, _), c in true.items() if c)
            assert abs(true.total()) <= rest
    assert set(seen) >= {"dominance", "order", "exponent", False, True}


def test_one_solution_many_times_is_no_basis():
    seen = set()
    for seed in range(12):
        frame, _, _, u, end, rows, _ = powers_at_an_end(seed)
        same = end._replace(solutions=end.solutions[:1] * len(end.solutions))
        seen.add(verdict(asymptotics, frame, Fraction(1), u, same, rows))
    assert "solutions" in seen


def test_the_end_of_a_well_is_the_pages(monkeypatch):
    """Its series have logarithms throughout, and so have their residuals."""
    calls, doc = [], document("two")
    monkeypatch.setattr(walk, "asymptotics", lambda *a: calls.append(a) or asymptotics(*a))
    rules.verify(decode(unpack(packed(doc))))
    [(frame, level, u, end, rows)] = calls
    A, B = (page.entries(lambda c: Fraction(c, frame.denominator), M) for M in (frame.A, frame.B))
    first, (P, P1, Q, Q1) = end.solutions[0], page.end_equation(A, B, level, end)
    P1, Q1 = (page.entries(lambda c: 3 * c, matrix) for matrix in (P1, Q1))
    growth = page.dominance(P, P1, [Q, Q1], end.weights, end.bits)[2]
    for poor in [
        {},
        {"bits": 12},
        {"order": growth},
        {"order": end.order - Fraction(1, 7)},
        {"weights": [3 * end.weights[0], 2 * end.weights[1]]},
        {"solutions": [first, first]},
        {"solutions": [first | {(end.order, 0): [0, 0]}, end.solutions[1]]},
    ]:
        arguments = level, u, end._replace(**poor), rows
        assert verdict(asymptotics, frame, *arguments) == page.functions(A, B, *arguments)


def wronskian_at(functions, tau, sigma):
    """In θ, of functions with whole exponents, where σ is log τ."""
    return page.det(
        [
            [
                sum(
                    c * tau**p * (p**i * sigma**j + j * i * p ** max(i - 1, 0))
                    for (p, j), c in terms
                )
                for terms in functions
            ]
            for i in range(len(functions))
        ]
    )


def random_functions(chance):
    pairs = sorted({(Fraction(chance.randint(-1, 4)), chance.randint(0, 1)) for _ in range(5)})
    decay = chance.choice((1, 4, 30))

    def coefficient(power):
        return int(chance.randint(-999, 999) * 10**4 / decay ** (power + 1)), chance.randint(0, 99)

    return [
        Asymptotic({pair: coefficient(pair[0]) for pair in pairs if chance.random() < 0.9}, rest)
        for rest in [chance.randint(0, 50) for _ in range(chance.randint(1, 3))]
    ]


def test_the_limit_is_the_pages_and_leaves_no_zero(monkeypatch):
    tested, honest, seen = [], limit_rule.leading_minors, Counter()

    def noting(columns):
        tested.append(columns)
        return honest(columns)

    monkeypatch.setattr(limit_rule, "leading_minors", noting)
    for seed in range(250):
        functions, order = random_functions(random.Random(seed)), Fraction(9, 2)
        tested.clear()
        found, wanted = verdict(limit_rule.no_zero, functions, order), page.limit(functions, order)
        if wanted == "limit":
            assert found == "limit"
            continue
        assert tested == wanted[: len(tested)]
        signs = [(c > e) - (c < -e) for *_, ([c], e) in map(page.minors, wanted)]
        assert (found is None) == (signs in ([1], [-1], [1, -1], [-1, 1]))
        if found is None:
            seen[len(functions), len(wanted)] += 1
            middles = [[(pair, c) for pair, (c, _) in terms.items()] for terms, _ in functions]
            at = ((Fraction(1, 2**k), -k * LOG_2) for k in (0, 1, 2, 4, 9, 99))
            assert len({wronskian_at(middles, *point) > 0 for point in at}) == 1
    assert set(seen) >= {(1, 1), (1, 2), (2, 1), (2, 2), (3, 1)}
