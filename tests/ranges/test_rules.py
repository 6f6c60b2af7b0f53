"""The checker's rules for a range: what they accept, and which of them refuses each forgery."""

from fractions import Fraction as Q

import pytest

from checker import Rejected, Unreadable, check, reports
from checker.concrete.field import Field
from checker.concrete.net import Net
from checker.concrete.ranges import certificate, rules
from checker.wire import unpack
from tests.fields import test_switches
from tests.ranges.polygons import R2, a, changed, document, packed, piece, ring, x, y
from tests.support import idle_conditions

INNER, OUTER = (0.7, 1.15), (1.3, 1.7)
RING = ring(INNER, OUTER)
HONEST = document()
LOW, HIGH = ring((0.7,), (1.5,)), ring((1,), (1.7,))
TWO = document(piece(1, "3/2", LOW), piece("3/2", 2, HIGH))
BUMP = 4 * (a - 1) * (2 - a)  # 0 at the ends of the range, and 1 in its middle
RING_0 = "pieces", 0, "rings", 0
PATCH_0 = *RING_0, "patches", 0


def one(*rings, **field):
    return document(piece(1, 2, *rings), **field)


def backward(stated):
    flipped = [
        patch | {side: {z: patch[side][z][::-1] for z in "xy"} for side in ("inner", "outer")}
        for patch in stated["patches"][::-1]
    ]
    return stated | {"patches": flipped}


def nudged(side, z, column):
    return changed(HONEST, *PATCH_0, side, z, 0, column, to=lambda c: c + 1)


# Cycles at r² = 1, 4 and 9, of which the middle one repels.
THREE = {"growth": -(R2 - 1) * (R2 - 4) * (R2 - 9) * a / 40}
NEST = [
    ring((0.8,), (1.2,), sides=64),
    ring((1.8,), (2.2,), "repelling", sides=64),
    ring((2.9,), (3.1,), sides=64),
]


def curved(arc):
    """The same segment, as an arc of degree 2."""
    return {z: [p, [(s + t) // 2 for s, t in zip(p, q)], q] for z, (p, q) in arc.items()}


ACCEPTED = {
    "arcs of unlike degrees": (changed(HONEST, *PATCH_0, "inner", to=curved), ["attracting"]),
    "moving barriers": (HONEST, ["attracting"]),
    "fixed barriers on two pieces": (TWO, ["attracting"]),
    "a negative denominator": (one(ring(INNER, OUTER, "repelling"), below=-a), ["repelling"]),
    "a pole inside the cycle": (document(below=R2 * a), ["attracting"]),
    "barriers that go round twice": (one(ring(INNER, OUTER, laps=2)), ["attracting"]),
    "a clockwise flow": (document(spin=-1), ["attracting"]),
    "three in a nest": (one(*NEST, **THREE), ["attracting", "repelling", "attracting"]),
}
FORGERIES = {
    "a gap between pieces": ("pieces", changed(TWO, "pieces", 1, "from", to=[151, 100])),
    "pieces that overlap": ("pieces", changed(TWO, "pieces", 1, "from", to=[149, 100])),
    "a range that starts sooner": ("pieces", changed(TWO, "range", "from", to=[-1, 1])),
    "a range that ends later": ("pieces", changed(TWO, "range", "to", to=[9, 1])),
    "a range that ends sooner": ("pieces", changed(TWO, "range", "to", to=[7, 4])),
    "a piece that falls": ("pieces", document(piece("3/2", 1, LOW))),
    "a piece of one value": ("pieces", document(piece(1, 1, LOW))),
    "no piece": ("pieces", changed(document(piece(-1, -1, LOW)), "pieces", to=[])),
    "more cycles than rings": ("claim", changed(HONEST, "claim", "limit_cycles", to=2)),
    "fewer cycles than rings": ("claim", changed(HONEST, *RING_0[:-1], to=[RING, RING])),
    "a piece with no ring": ("claim", changed(TWO, "pieces", 1, "rings", to=[])),
    "no cycle": (
        "claim",
        changed(changed(HONEST, *RING_0[:-1], to=[]), "claim", "limit_cycles", to=0),
    ),
    # In each of the next five, the field at both ends of the piece is the honest one.
    "a flux that changes sign inside a piece": ("tangency", document(growth=a - 2 * BUMP - R2)),
    "the same on the outer barrier": ("tangency", document(growth=a + 2 * BUMP - R2)),
    "an equilibrium born in a ring": ("regular", document(spin=1 - BUMP * x)),
    "a denominator that touches 0 inside the range": ("pole", document(below=1 - BUMP)),
    "a line of poles that passes through": ("pole", document(below=1 - BUMP * y)),
    "a denominator that changes sign": ("pole", document(below=2 * a - 3)),
    "a denominator that is 0 at an end": ("pole", document(below=a - 1)),
    "a pole between the barriers": ("pole", document(below=(x - 1) ** 2 + (10 * y - 1) ** 2)),
    "no denominator": ("pole", document(below=0)),
    "no field": ("regular", document(growth=0, spin=0)),
    "no direction": ("regular", changed(HONEST, *PATCH_0, "direction", to=[0, 0])),
    "a direction across the ring": ("regular", changed(HONEST, *PATCH_0, "direction", to=[1, 0])),
    "a centre": ("tangency", document(growth=0)),
    "the wrong stability": ("flux", one(ring(INNER, OUTER, "repelling"))),
    "the stability of the numerators": ("flux", document(below=-1)),
    "both barriers inside the cycle": ("flux", one(ring((0.5, 0.5), (0.7, 0.7)))),
    "both barriers outside the cycle": ("flux", one(ring((1.7, 1.7), (1.8, 1.8)))),
    "barriers exchanged": ("area", one(ring(OUTER, INNER, "repelling"))),
    "barriers run clockwise": ("area", one(backward(ring(INNER, OUTER, "repelling")))),
    "barriers that pass each other": ("area", one(ring((0.7, 1.7), (1.3, 1.15)))),
    "one curve as both barriers": ("area", one(ring(INNER, INNER))),
    "a patch left out": ("closed", changed(HONEST, *RING_0, "patches", to=lambda p: p[:5] + p[6:])),
    "the last patch left out": ("closed", changed(HONEST, *RING_0, "patches", to=lambda p: p[:-1])),
    "an inner barrier that opens": ("closed", nudged("inner", "x", 1)),
    "an outer barrier that closes late": ("closed", nudged("outer", "y", 0)),
    "a ring listed twice": ("distinct", one(RING, RING)),
    "two rings round one cycle": ("distinct", one(RING, ring((0.6, 1), (1.4, 1.8), sides=30))),
    "a repelling ring twice": ("distinct", one(NEST[1], NEST[1], **THREE)),
    "the first ring again as the third": ("distinct", one(NEST[0], NEST[2], NEST[0], **THREE)),
}
HUGE = 2**4000
UNREADABLE = {
    "version": changed(HONEST, "version", to=2),
    "unknown format version 5": changed(HONEST, "version", to=5),
    "exactly the keys": changed(HONEST, "claim", "cycles", to=[]),
    "not x or y": changed(HONEST, "range", "name", to="x"),
    "or y": changed(HONEST, "range", "name", to="y"),
    "ASCII or Greek": changed(HONEST, "range", "name", to="\N{CYRILLIC SMALL LETTER HA}"),
    "Greek letters": changed(HONEST, "range", "name", to="x\N{VARIATION SELECTOR-16}"),
    "an identifier": changed(HONEST, "range", "name", to="\N{HANGUL FILLER}"),
    "identifier in": changed(HONEST, "range", "name", to="a\n"),
    "must have a name": changed(HONEST, "range", "name", to="a + 1"),
    "a name": changed(HONEST, "range", "name", to="a\x1b[2J"),
    "have a name": changed(HONEST, "range", "name", to=7),
    "100 characters": changed(HONEST, "range", "name", to="a" * 101),
    "degree limit": changed(HONEST, "denominator", to=lambda p: p * 66),
    "array of 2": changed(HONEST, "field", to=lambda p: p + p[:1]),
    "bits is outside": changed(HONEST, "pieces", 0, "bits", to=-1),
    "0 to 2048": changed(HONEST, "pieces", 0, "bits", to=2049),
    "degree is outside": changed(HONEST, "pieces", 0, "degree", to=-1),
    "0 to 32": changed(HONEST, "pieces", 0, "degree", to=33),
    "row must be an array of 3": changed(HONEST, "pieces", 0, "degree", to=2),
    "2 to 33 rows": changed(HONEST, *PATCH_0, "inner", to={"x": [[0, 0]], "y": [[0, 0]]}),
    "33 rows": changed(HONEST, *PATCH_0, "inner", to={z: [[0, 0]] * 34 for z in "xy"}),
    "net must be an array of 2": changed(HONEST, *PATCH_0, "outer", "y", to=lambda p: p + p),
    "direction must be": changed(HONEST, *PATCH_0, "direction", to=[1, 0, 0]),
    "no patch": changed(HONEST, *RING_0, "patches", to=[]),
    "stability": changed(HONEST, *RING_0, "stability", to="stable"),
    "work limit": changed(document(below=x**40), *PATCH_0, "inner", "x", 0, 0, to=HUGE),
    "the work limit": changed(document(below=x**9 * a**60), "pieces", 0, "to", to=[HUGE, 1]),
}


@pytest.mark.parametrize("name", ACCEPTED)
def test_an_honest_certificate_is_verified(name):
    top, stabilities = ACCEPTED[name]
    theorem = check(packed(top))
    assert (theorem.range, theorem.limit_cycles) == (("a", 1, 2), len(stabilities))
    assert all([r.stability for r in part.rings] == stabilities for part in theorem.pieces)


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_refused_by_its_rule(name):
    rule, top = FORGERIES[name]
    with pytest.raises(Rejected) as refusal:
        check(packed(top))
    assert refusal.value.rule == rule


def test_every_condition_refuses_some_forgery():
    sliding = test_switches.ranged("select", R2 - 1, 2, 1)
    assert not idle_conditions(rules, [sliding, *(packed(top) for _, top in FORGERIES.values())])


@pytest.mark.parametrize("complaint", UNREADABLE)
def test_a_malformed_file_is_unreadable(complaint):
    with pytest.raises(Unreadable, match=complaint):
        check(packed(UNREADABLE[complaint]))


def test_many_cheap_patches_are_past_the_work_limit_together():
    stated = certificate.decode(unpack(packed(HONEST)))
    work = certificate.require_affordable(stated, 0)
    many = stated._replace(pieces=stated.pieces * (2**34 // work + 1))
    assert certificate.require_affordable(many, 2**12) > 2**34
    with pytest.raises(Unreadable, match="work limit"):
        certificate.require_affordable(many, 0)


@pytest.mark.parametrize("side", range(4))
def test_boxes_are_apart_only_if_they_are_so_throughout(side):
    start = Net(((0, 0), (9, 9)), ((0, 0), (9, 9)), 0)
    end = Net(((2, 2), (-9, -9)), ((2, 2), (-9, -9)), 0)
    later = certificate.MovingRing("attracting", (certificate.Patch(start, end, (1, 0)),))

    def beside(*gaps):
        sides = [[-5, -5], [5, 5], [-5, -5], [5, 5]]
        sides[side] = [-gap if side % 2 else 2 + gap for gap in gaps]
        return [rules.MovingBox(*sides)]

    rules.distinct(later, beside(1, 1))
    for gaps in (1, 0), (-1, 1):
        with pytest.raises(Rejected, match="distinct"):
            rules.distinct(later, beside(1, 1) + beside(*gaps))


def test_the_report_states_the_family_and_ends_with_the_theorem():
    top = changed(TWO, "denominator", to=document(below=a**2 / 2 + 1)["denominator"])
    theorem = check(packed(changed(top, "range", "name", to="λ")))
    X, Y, D = "-x**3 - x*y**2 + λ*x - y", "-x**2*y + x - y**3 + λ*y", "1/2*λ**2 + 1"
    assert reports.as_text(theorem).splitlines()[-5:] == [
        "Theorem. For every λ with 1 <= λ <= 2, the rational system of degree 3",
        f"    x' = ({X})/({D})".replace("**", "^"),
        f"    y' = ({Y})/({D})".replace("**", "^"),
        "has at least 1 limit cycle:",
        "    attracting  within [-1.7, 1.7] x [-1.7, 1.7]",
    ]
    data = reports.as_json(theorem)
    assert (data["range"], data["limit_cycles"]) == ({"name": "λ", "from": "1", "to": "2"}, 1)
    assert (data["system"]["numerators"], data["system"]["denominator"]) == ([X, Y], D)
    first = {"stability": "attracting", "bounds": ["-3/2", "3/2"] * 2, "patches": 24}
    assert [cycle["patches"] for cycle in data["cycles"]] == [48]
    assert data["pieces"][0] == {"from": "1", "to": "3/2", "rings": [first]}


def test_the_bounds_hold_a_ring_that_moves():
    def shifted(stated):
        for arc in (patch[side] for patch in stated for side in ("inner", "outer")):
            arc["x"] = [[c + 4096, c + 8192] for (c,) in arc["x"]]
            arc["y"] = [[c, c] for (c,) in arc["y"]]
        return stated

    u, growth = x - a, 1 - (x - a) ** 2 - y**2
    top = one(changed(ring((0.5,), (1.5,)), "patches", to=shifted))
    top["field"] = [document(below=p)["denominator"] for p in (u * growth - y, y * growth + u)]
    theorem = check(packed(top))
    assert theorem.pieces[0].rings[0].bounds == (Q(-1, 2), Q(7, 2), Q(-3, 2), Q(3, 2))
    assert (theorem.kind, theorem.field) == ("polynomial", theorem.numerators)


def test_the_work_is_that_of_the_format_page():
    top = changed(document(below=a**2 * 2**70 / 3**50), "pieces", 0, "to", to=[2**65 + 1, 2**64])
    d, e, m, r, k, c = 3, 2, 1, 3, 2, 2 + 2
    h = c + 2 * e * 2
    length = (d + 1) * max(r, d + 1) * ((d + 1) * m + e + 1)
    passes = (d + 1) * (3 * r * (m + 1) + (d + 1) * (r + m + e))
    step = 2 * length * passes * (32 + ((d + 1) * k + h) * (k + h))
    work = certificate.require_affordable(certificate.decode(unpack(packed(top))), 0)
    assert work == 24 * (step + 1024 * (m + 1))


def test_the_box_of_a_patch_is_the_least_that_holds_both_its_arcs():
    stated = certificate.decode(unpack(packed(HONEST)))
    (first,) = stated.pieces
    for box, patch in zip(rules.ring(stated.field, first, first.rings[0]), RING["patches"]):
        for z, low, high in ("x", box.x0, box.x1), ("y", box.y0, box.y1):
            columns = [*zip(*patch["inner"][z], *patch["outer"][z])]
            assert (low, high) == ([*map(min, columns)], [*map(max, columns)])


@pytest.mark.parametrize(("bits", "degree"), [(0, 32), (2048, 0)])
def test_a_file_at_the_limits_is_read(bits, degree):
    arc = {z: [[0] * (degree + 1)] * 33 for z in "xy"}
    patch = {"inner": arc, "outer": arc, "direction": [1, 0]}
    top = document(piece(1, 2, RING | {"patches": [patch]}) | {"bits": bits}, below=a**64)
    stated = certificate.decode(unpack(packed(changed(top, "range", "name", to="a" * 100))))
    assert (stated.pieces[0][2:4], stated.field.degrees) == ((bits, degree), (3, 64))


def test_a_field_without_terms_has_no_degree():
    assert Field({}, {}, {}).degrees == (0, 0)
