"""A forged certificate for each rule of docs/format-plane.md, and the lemmas by themselves."""

from fractions import Fraction
from functools import partial
from random import Random

import pytest
import sympy

import checker.concrete.plane
from checker import Region, Rejected, Unreadable, check
from checker.arithmetic.ring import RING
from checker.concrete.field import Field
from checker.concrete.net import Net
from checker.concrete.plane import algebra, links
from checker.concrete.plane.certificate import Tail
from tests.fields.steps import u0, with_steps
from tests.forgeries.builder import pack
from tests.plane.proofs import circles, document, polynomial
from tests.support import idle_conditions

x, y = sympy.symbols("x y")
R2, ONE = x**2 + y**2, polynomial({(0, 0): 1})
EMPTY = {key: [] for key in ("paths", "sweeps", "collars", "tails", "fans", "cores", "points")}
CRITICAL = {"label": "critical"}


def terms(formula):
    return polynomial({k: int(c) for k, c in sympy.Poly(formula, x, y).terms()})


def rectangle(*ends):
    return [None if end is None else Fraction(end).as_integer_ratio() for end in ends]


def without_cycles(X, Y, region=(None,) * 4, **bound):
    head = {"format": "abelcert", "version": 4, "rule": "plane", "factor": None}
    return head | {"field": [terms(X), terms(Y)], "region": rectangle(*region)} | bound


def dulac(P=1, Q=1, q=1):
    parts = dict(zip(("numerator", "denominator", "square"), map(terms, (P, Q, q))))
    return parts | {"centre": rectangle(0, 0)}


def denied(**changes):
    """The frozen certificate, made to say that there is no closed orbit."""
    top = document("frozen")
    field = top.pop("proof")["proof"]["field"]
    return top | {"field": field, "links": top["links"] | {"collars": []} | changes}


def changed(name, **changes):
    top = document(name)
    return top | {"links": top["links"] | changes}


def part(name, key):
    return document(name)["links"][key]


def relabelled():
    cover = part("frozen", "cover")
    regular = {"label": "regular", "direction": [1, 0]}
    return cover | {"tree": [regular if node == CRITICAL else node for node in cover["tree"]]}


def one_arc_reversed():
    paths = part("frozen", "paths")
    arcs = max(paths, key=lambda path: len(path["arcs"]))["arcs"]
    arcs[0] = {z: rows[::-1] for z, rows in arcs[0].items()}
    return paths


def bounded_tail():
    """Each stays at its start, so that its flux is 0."""
    top = document("predator")
    for tail in top["links"]["tails"]:
        start = [sum(Fraction(*c) for c in tail[z]).as_integer_ratio() for z in "xy"]
        tail |= {"x": [start[0]], "y": [start[1]], "shift": 0}
    return top


def wide_point():
    """The box of the saddle-node also takes in the node, whose core is left out."""
    (point,) = part("saddle_node", "points")[:1]
    return changed("saddle_node", cores=[], points=[point | {"box": rectangle(-9, 9, -9, 9)}])


def with_function(function="sin", **keys):
    """x' = y, y' = f(x)."""

    def formula(*rows):
        return {"denominator": 1, "terms": list(rows)}

    step = {"function": function, "arguments": [formula([1, 0, 0, 1])], "name": None}
    field = [formula([0, 1, 0, 0, 1]), formula([0, 0, 0, 1, 1])]
    cover = {"bits": 0, "root": [-2, 2, -2, 2], "tree": [CRITICAL]}
    top = without_cycles(0, 0, (-2, 2, -2, 2), links=EMPTY | {"eliminants": None, "cover": cover})
    return top | {"field": field, "steps": [step], "precision": 32} | keys


FAR_COVER = {"bits": 0, "root": [1, 2, 1, 2], "tree": [{"label": "regular", "direction": [-1, 0]}]}
CORE = {"loop": circles(0.25), "kernel": rectangle(-0.1, 0.1, -0.1, 0.1), "dulac": None}
FORGERIES = {
    "an empty region": ("region", lambda: denied() | {"region": rectangle(1, 1, None, None)}),
    "a factor that is none": ("factor", lambda: denied() | {"factor": terms(x)}),
    "the factor 0": ("factor", lambda: denied() | {"factor": polynomial({})}),
    "a factor of a function": ("polynomial", lambda: with_function(factor=ONE)),
    "an eliminant of a function": (
        "polynomial",
        lambda: (
            (top := with_function()) | {"links": top["links"] | {"eliminants": [[ONE, ONE]] * 2}}
        ),
    ),
    "no system": (
        "pole",
        lambda: without_cycles(x, y, dulac=dulac()) | {"denominator": polynomial({})},
    ),
    "a function out to infinity": (
        "beyond",
        lambda: with_function(region=rectangle(-2, None, -2, 2)),
    ),
    "a function outside its domain": ("domain", lambda: with_function("log")),
    "a focus left out, and so called a saddle": ("equilibrium", lambda: denied(cores=[])),
    "a focus in a regular box": ("regular", lambda: denied(cores=[], cover=relabelled())),
    "a focus beyond the cover": ("beyond", lambda: denied(cores=[], cover=FAR_COVER)),
    "no bound of the zeros": ("beyond", lambda: changed("frozen", eliminants=None)),
    "eliminants that are 0": (
        "beyond",
        lambda: changed("frozen", eliminants=[[polynomial({})] * 2] * 2),
    ),
    "an eliminant in both variables": (
        "eliminant",
        lambda: changed("frozen", eliminants=[[ONE, ONE]] * 2),
    ),
    "a node in the box of another point": ("point", wide_point),
    "a point without its tails": ("link", lambda: changed("saddle_node", tails=[])),
    "a cycle without its collar": ("link", denied),
    "a sweep across a cycle": ("tangency", lambda: denied(sweeps=part("frozen", "collars"))),
    "a path that turns back": ("flux", lambda: changed("frozen", paths=one_arc_reversed())),
    "a tail that stays bounded": ("link", bounded_tail),
    "a fan that starts within a cycle": (
        "tangency",
        lambda: denied(fans=[{"weights": [1, 1], "loop": circles(0.5)}]),
    ),
    "a sweep with a gap": (
        "closed",
        lambda: denied(sweeps=[(whole := circles(0.3, 0.4)) | {"arcs": whole["arcs"][1:]}]),
    ),
    "a core that misses its point": (
        "kernel",
        lambda: denied(cores=[CORE | {"kernel": rectangle(-0.3, 0.1, -0.1, 0.1)}]),
    ),
    "a core round a cycle": ("dulac", lambda: denied(cores=[CORE | {"loop": circles(1.5)}])),
    "a weak focus without its function": (
        "dulac",
        lambda: changed("weak_focus", cores=[part("weak_focus", "cores")[0] | {"dulac": None}]),
    ),
    "a collar of no width": ("across", lambda: changed("frozen", collars=[circles(1.1, 1.1)])),
    "a collar whose rim is the cycle": (
        "tangency",
        lambda: changed("frozen", collars=[circles(1, 1.1)]),
    ),
    "a cycle that leaves the region": (
        "within",
        lambda: document("frozen") | {"region": rectangle(-1, None, None, None)},
    ),
    "a collar without its cycle": ("count", lambda: denied(collars=part("frozen", "collars"))),
    "a divergence of both signs": (
        "dulac",
        lambda: without_cycles(y, (1 - x**2) * y - x, dulac=dulac()),
    ),
    "a centre, by the divergence 0": ("dulac", lambda: without_cycles(-y, x, dulac=dulac())),
    "a Dulac function with a pole": (  # the divergence of the field over r² is -2
        "dulac",
        lambda: without_cycles(x * (1 - R2) - y, y * (1 - R2) + x, dulac=dulac(Q=R2)),
    ),
    "a square that is no factor": (
        "dulac",
        lambda: without_cycles(y, (1 - x**2) * y - x, dulac=dulac(q=x)),
    ),
    "the square 0": ("dulac", lambda: without_cycles(x, y, dulac=dulac(q=0))),
}


@pytest.mark.parametrize("name", FORGERIES)
def test_a_forgery_is_refused_by_its_rule(name):
    rule, forged = FORGERIES[name]
    with pytest.raises(Rejected) as refusal:
        check(pack(forged()))
    assert refusal.value.rule == rule, refusal.value


def test_what_the_forgeries_change_is_true():
    assert check(pack(changed("frozen", sweeps=[circles(0.3, 0.4)]))).limit_cycles == 1
    assert check(pack(without_cycles(x, y, dulac=dulac()))).region.whole
    assert check(pack(with_function("sinh"))).kind == "elementary"


@pytest.mark.parametrize("key", ["paths", "tails", "fans"])
def test_a_link_needs_both_its_ways(key):
    parts = part("frozen", key)
    assert parts
    for k in range(len(parts)):
        with pytest.raises(Rejected, match="link"):
            check(pack(changed("frozen", **{key: parts[:k] + parts[k + 1 :]})))


def polar_field(growth):
    X, Y = (sympy.Poly(p, x, y).terms() for p in (x * growth - y, y * growth + x))
    return Field(*({k: Fraction(int(c)) for k, c in p} for p in (X, Y)), {(0, 0): Fraction(1)})


def sheet(*radii):
    chain = circles(*radii)
    return tuple(Net(arc["x"], arc["y"], chain["bits"]) for arc in chain["arcs"])


def test_a_collar_holds_neither_three_cycles_nor_a_semistable_one():
    assert links.collar(polar_field(1 - R2), sheet(0.9, 1.1))
    for growth in (1 - R2) * (100 * (1 - R2) ** 2 - 1), (1 - R2) ** 2:
        with pytest.raises(Rejected, match="contraction"):
            links.collar(polar_field(growth), sheet(0.9, 1.1))
    with pytest.raises(Rejected, match="tangency"):
        links.sweep(polar_field((1 - R2) ** 2), sheet(0.9, 1.1))


def test_a_tail_is_tested_all_the_way_out():
    """Along the x-axis, the flux of (0, Y) is -Y."""
    ray, start = Tail((0, 1), (0, 0), 0), (1, 0)

    def edges(Y, tail=ray):
        return algebra.tail(Field({}, {k: Fraction(c) for k, c in Y.items()}, {}), tail)

    assert edges({(1, 0): -1}) == [(start, None)] and edges({(0, 0): 1}) == [(None, start)]
    assert set(edges({(0, 1): 1})) == {(start, None), (None, start)}
    assert edges({(0, 0): 1}, Tail((1, 0), (0, 0), 1)) == [(start, (0, 0))]
    with pytest.raises(Rejected, match="tail"):
        edges({(0, 0): 10**30, (1, 0): -1})


def test_a_polynomial_has_the_sign_that_it_keeps():
    random, shown = Random(4), 0
    for _ in range(300):
        p = RING.from_dict(
            {(random.randrange(3), random.randrange(3)): random.randint(-4, 9) for _ in range(3)}
        )
        ends = [sorted(Fraction(k, 2) for k in random.sample(range(-6, 7), 2)) for _ in "xy"]
        box = Region(*(tuple(random.choice([z, z, None]) for z in side) for side in ends))
        if sign := algebra.sign_on(p, box):
            shown += 1
            for _ in range(10):
                u, v = (
                    Fraction(random.uniform(-40 if lo is None else lo, 40 if hi is None else hi))
                    for lo, hi in box
                )
                assert sign * sum(c * u**i * v**j for (i, j), c in p.items()) > 0
    assert shown > 20


def test_every_condition_refuses_a_forgery():
    turning = partial(algebra.tail, polar_field(1 - R2), Tail((-9, 1), (0, 0), 0))
    forged = [pack(forgery()) for _, forgery in FORGERIES.values()]
    assert not idle_conditions(checker.concrete.plane, [turning, *forged])


def tail_of(length, shift=0):
    return {"x": [[1, 1]] * length, "y": [[1, 1]] * length, "shift": shift}


UNREADABLE = {
    "must not have a `select`": lambda: with_steps(with_function(), (1, u0), ("select", 1, 1, 2)),
    "exactly the keys": lambda: document("frozen") | {"field": denied()["field"]},
    "rule of the inner proof": lambda: (
        (top := document("frozen")) | {"proof": top["proof"]["proof"]}
    ),
    "only the region": lambda: denied(cores=[CORE | {"kernel": rectangle(0, None, 0, 1)}]),
    "degree is outside the limits 0 to 0": lambda: denied(paths=[circles(1, 2)]),
    "no arc": lambda: denied(sweeps=[circles(1) | {"arcs": []}]),
    "weight is outside": lambda: denied(fans=[{"weights": [0, 1], "loop": circles(2)}]),
    "limit of 17": lambda: denied(tails=[tail_of(18)]),
    "shift must be": lambda: denied(tails=[tail_of(2, -1)]),
    "work limit": lambda: without_cycles(x**64, y, dulac=dulac(P=x**64, Q=y**64)),
}


@pytest.mark.parametrize("complaint", UNREADABLE)
def test_a_malformed_file_is_unreadable(complaint):
    with pytest.raises(Unreadable, match=complaint):
        check(pack(UNREADABLE[complaint]()))
