"""The conditions of counts that honest certificates meet with room to spare, each at its edge."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from types import SimpleNamespace

from checker import Rejected
from checker.arithmetic.bernstein import Box
from checker.arithmetic.ring import X, Y
from checker.small_eps.counts import centre, identities, rules, walk
from checker.small_eps.counts.certificate import ONE, Centre, Disc, Equation, Piece, Symmetry, Walk
from checker.small_eps.counts.decode import decode
from checker.small_eps.counts.disc import alone
from checker.small_eps.counts.end import family_ends
from checker.small_eps.counts.frame import Eigenframe, Enclosed, Spectrum
from checker.small_eps.counts.quotient import Quotient, bracket
from checker.small_eps.counts.solutions import Asymptotic
from checker.small_eps.counts.wronskian import Ball
from checker.small_eps.darboux.certificate import Darboux
from checker.small_eps.ovals.certificate import Image, Leaf, Mirror, Oval
from checker.statement import Cycle
from checker.topology.boxes import Cover
from checker.wire import unpack
from prover.wire.encoding import packed
from tests.count import page
from tests.count.honest import document

HALF = Fraction(1, 2)
# One `inside` box, [-1, 2] × [-3/2, 5/2].
OVAL = Oval("", Fraction(1), Cover(1, Box(-2, 4, -3, 5), (Leaf("inside", (), None, None),)))
CORNERS = (-1, -3 * HALF), (2, 5 * HALF)
OUTSIDE = (-3 * HALF, 0), (5 * HALF, 0), (0, -2), (0, 3)


def refusal(function, *arguments):
    try:
        function(*arguments)
    except Rejected as error:
        return str(error)
    return ""


def verified(doc):
    return rules.verify(decode(unpack(packed(doc))))


def test_the_bounds_of_a_centres_level():
    H, point = Quotient(X**2 + 2 * Y**2), (-HALF, -HALF)
    assert centre.centre_level(H, OVAL, 1, point) == [Fraction(3, 4), Fraction(3, 4) - 11]
    assert centre.centre_level(-H, OVAL, -1, point) == [Fraction(-3, 4), 11 - Fraction(3, 4)]
    assert not any(refusal(centre.centre_level, H, OVAL, 1, point) for point in CORNERS)
    assert all("root" in refusal(centre.centre_level, H, OVAL, 1, point) for point in OUTSIDE)
    for flat in (X + Y) ** 2, X**2 + 3 * X * Y + Y**2:
        assert "convex" in refusal(centre.centre_level, Quotient(flat), OVAL, 1, point)


def test_the_orders_at_a_centre():
    point, u, v = (HALF, Fraction(3)), X - HALF, Y - 3
    H, *spanning = map(Quotient, (u**2 + v**2, v**5, u**0, u * v**2, u**2))
    vanishing = partial(centre.vanishing, below=ONE)
    assert vanishing(H, spanning, Centre(0, 0, point, [{}] * 4)) == [4, 4, 5, 4]
    # {H, y} = 2u takes away the term of degree 1.
    assert vanishing(H, [Quotient(u**4 - 2 * u)], Centre(0, 0, point, [dict(Y)])) == [3]
    for beside in (HALF, 0), (0, 3):
        assert vanishing(H, spanning, Centre(0, 0, beside, [{}] * 4)) == [1, 2, 3, 4]
        assert refusal(vanishing, H, spanning, Centre(0, 0, beside, [{}, dict(Y)] * 2))


def test_a_centre_lies_strictly_in_the_last_piece():
    def refused(H, point, level, radius, cuts, stated):
        ground = SimpleNamespace(
            H=Quotient(H),
            family=SimpleNamespace(ovals=[OVAL], below=ONE),
            outward=1 if H[2, 0] > 0 else -1,
            spectrum=SimpleNamespace(polynomial=[0, 1]),
            spanning=[Quotient(X**0)],
        )
        pieces = [[Piece(z, 0) for z in cuts]]
        disc = SimpleNamespace(to=level + 2 * radius, pieces=pieces)
        return refusal(walk._centre, ground, Centre(stated, 0, point, [{}]), level, disc)

    for way in 1, -1:
        # The centre's level is between 1 and -5, which have z = -1/4 and 1/2.
        disc = way * (X**2 + Y**2), (1, 0), Fraction(7 * way), -8 * way
        assert not any(refused(*disc, [-HALF, 1], way * h) for h in (-5, -9, 0))
        assert all("bound" in refused(*disc, [-HALF, 1], way * h) for h in (-4, -10))
        for cuts in [-HALF / 2, 1], [HALF]:
            assert "last piece" in refused(*disc, cuts, way * -9)


def test_a_symmetry_needs_its_point_in_a_box():
    def refused(point):
        return refusal(
            identities.symmetry, Quotient(X**2), Symmetry((dict(X), dict(Y)), point), OVAL
        )

    assert not any(map(refused, CORNERS)) and all(map(refused, OUTSIDE))


def test_brackets_and_integrands():
    assert bracket(Quotient(X**2 * Y), Quotient(X * Y**3)).top == 5 * X**2 * Y**3
    proof = decode(unpack(packed(document("two")))).proof
    [integrand] = rules.integrands_of(proof, [(dict(X**2 * Y), dict(Y**3))])
    assert integrand.top == 2 * X * Y + 3 * Y**2


def test_the_moments_of_a_basis():
    oval = SimpleNamespace(moments={(0, 0): (HALF, 2), (1, 0): (-HALF, 0)})
    assert rules.moments(oval, [HALF - 2 * X]) == ([Fraction(9, 8)], [Fraction(7, 8)])


def test_the_degree_includes_the_unknowns():
    assert verified(document("flat")).degree == 5


def test_a_darboux_integral_is_refused():
    certificate = decode(unpack(packed(document("two"))))
    proof = certificate.proof._replace(darboux=Darboux(False, 0, {}, {(0, 0): 1}, ()))
    assert "rational H" in refusal(rules.verify, certificate._replace(proof=proof))


def test_a_mirror_must_keep_every_integrand(monkeypatch):
    [count] = verified(document("two")).counts
    oval = SimpleNamespace(result=count.oval, _replace=dict)
    monkeypatch.setattr("checker.small_eps.mirror.check_image", lambda *_: oval)

    def refused(mirror, *integrands):
        original = SimpleNamespace(ovals=[OVAL]), rules.CheckedFamily(count, oval)
        return refusal(
            rules._image,
            None,
            [*map(Quotient, integrands)],
            Image("", 0, Mirror(*mirror)),
            *original,
        )

    for sx, sy in (1, 1), (1, -1), (-1, 1), (-1, -1):
        assert not refused((False, sx, sy), X, X * Y)
        assert bool(refused((False, sx, sy), X, X + Y)) == (sx != sy)
        assert bool(refused((True, sx, sy), X * Y, X + Y)) == (sx != sy)


def test_only_cycles_within_the_range_are_counted():
    theorem = verified(document("flat"))
    ovals = [
        SimpleNamespace(result=SimpleNamespace(level=h), signature=signature)
        for h, signature in [(0, 0), (1, 0), (2, 0), (3, 0), (1, 1), (2, 1)]
    ]
    cycles = [Cycle(k, k + 1, "attracting") for k in (0, 1, 2, 4)]
    base = SimpleNamespace(ovals=ovals, theorem=SimpleNamespace(cycles=cycles))
    for ends, kept in ((1, 2), cycles[1:2]), ((None, 2), cycles[:2]), ((1, None), cycles[1:3]):
        checked = rules.CheckedFamily(replace(theorem.counts[0], range=ends), ovals[0])
        count = rules._with_cycles(checked, base)
        assert (list(count.cycles), count.at_least) == (kept, len(kept))


def test_exact_needs_every_count_reached_and_every_cycle_held():
    theorem = verified(document("duffing"))
    first, *others = theorem.counts
    assert theorem.exact and first.cycles
    assert not replace(theorem, counts=tuple(others)).exact
    assert not replace(theorem, counts=(replace(first, at_most=2), *others)).exact
    assert not replace(theorem, unknowns={"a": ("0", "y")}).exact


def test_a_looser_bound_is_not_said_to_be_reached(monkeypatch):
    def looser(ground, stated, way):
        found = walk.check_walk(ground, stated, way)
        found.zeros[-1] += way > 0
        return found

    monkeypatch.setattr(rules, "check_walk", looser)
    for name, bounds in ("two", (1, 2)), ("outer", (1, 3)):
        doc = document(name)
        doc["families"][0]["at_most"] += 1
        [count] = verified(doc).counts
        assert (count.at_least, count.at_most) == bounds


def powers(integrals, *known):
    """The moments 1, h, h², ..., from the level 20."""
    n = len(integrals[0])
    equation = Equation((), page.diagonal([0] * n), page.diagonal(range(n)), ())
    ovals = [SimpleNamespace(level=Fraction(h)) for h in (20, *known)]
    family = SimpleNamespace(ovals=ovals, integrals=integrals)
    moments = Enclosed([20**k for k in range(n)], [0] * n)
    frames = [Eigenframe(page.diagonal([1] * n), equation)]
    return walk.Ground(None, family, integrals, 1, moments, frames, Spectrum(equation))


def walked(ground, to, pieces):
    n, middle = len(ground.moments.middle), (20 + to) // 2
    start = [middle**k << 60 for k in range(n)]
    disc = Disc(Fraction(to), 0, 60, [1] * n, start, n, (), 40, pieces)
    return walk.check_walk(ground, Walk([disc], None), 1 if to > 20 else -1)


def test_the_sign_of_a_wronskian_is_taken_in_h(monkeypatch):
    rates, honest = [], walk._pieces
    monkeypatch.setattr(walk, "_pieces", lambda W, *a: rates.append(a[0]) or honest(W, *a))
    for k in range(1, 6):
        for to in 16, 24:
            rates.clear()
            ground = powers(page.diagonal([1] * k))
            assert walked(ground, to, [[Piece(Fraction(1), 0)]] * k) == (to, [0] * k, {1})
            assert rates[0] > k and rates == [rates[0] * j for j in range(1, k + 1)]


def test_only_signs_at_known_levels_count():
    """The integral is 0 at z = 0, and its other sign is first shown at z = 1/2."""
    pieces = [[Piece(-HALF, 0), Piece(HALF, 1), Piece(Fraction(1), 0)]]
    for way in 1, -1:
        integral, to, shown = [[-20 - 4 * way, 1]], 20 + 8 * way, 20 + 6 * way
        assert walked(powers(integral, shown), to, pieces).signs == {-1, 1}
        assert walked(powers(integral, shown - way * HALF**9), to, pieces).signs == {-way}


def test_the_pieces_of_every_wronskian_cover_the_disc():
    ground, whole = powers(page.diagonal([1, 1])), [Piece(Fraction(1), 0)]
    assert "stop before" in refusal(walked, ground, 24, [whole, [Piece(HALF, 0)]])
    assert "in order" in refusal(walked, ground, 24, [whole, whole * 2])


def test_an_end_is_not_at_the_last_disc():
    end, last = SimpleNamespace(level=1, infinite=False), SimpleNamespace(to=1)
    assert "wrong side" in refusal(walk._limit, None, end, None, last, None, 1)


def test_zeros_of_the_early_wronskians_count_twice():
    assert rules.rolle([1000, 100, 10, 0]) == 2213 and rules.rolle([5]) == 5


def test_a_singular_point_needs_the_whole_diameter_known():
    pieces = [[Piece(Fraction(1), 0)]]
    assert not refusal(walked, powers([[1]], -10), -10, pieces)
    assert "within" in refusal(walked, powers([[1]], -9), -10, pieces)
    assert not any(powers([[1]], 22).holds(*levels) for levels in ((19, 21), (21, 23)))


def test_a_multiple_singular_point_changes_its_factors_sign():
    spectrum = Spectrum(Equation((), page.diagonal([HALF, HALF, 7]), (), ()))
    assert not refusal(alone, spectrum, 2, [-1, 2], (0, 1))
    assert "change sign" in refusal(alone, spectrum, 2, [-1, 2], (HALF, 1))
    assert "two singular" in refusal(alone, spectrum, 3, [-1, 2], (0, 1))


def test_a_sign_is_strictly_beyond_the_error():
    for sign in 1, -1:
        signs = [Ball([sign, 6 * sign, 9 * sign], e).sign(Fraction(1, 3), HALF) for e in (3, 4)]
        assert signs == [sign, 0]


def test_what_shows_that_a_family_ends():
    def ends(power, logarithm, middle):
        terms = {(Fraction(power), logarithm): (middle, 4), (Fraction(2), 0): (9, 0)}
        return not refusal(family_ends, Asymptotic(terms, 0))

    assert ends(1, 1, 5) and ends(-1, 0, -5) and ends(HALF, 0, 5)
    assert not (ends(1, 1, 4) or ends(0, 0, 5) or ends(1, 0, 5))
