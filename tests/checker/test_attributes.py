"""Every public attribute of every theorem, against sympy and a numerical integrator."""

from collections import Counter
from functools import cache

import numpy as np
import pytest
import sympy
from scipy.integrate import solve_ivp

from checker import check
from checker.wire import unpack
from tests.support import ROOT

x, y, eps, mu, a, b, c = sympy.symbols("x y eps mu a b c")
INTERNAL = {"evidence", "rule", "count", "index"}  # the last two are those of any tuple
CIRCLE, DUFFING = (x**2 + y**2) / 2, y**2 / 2 + x**4 / 4 - x**2 / 2
TENTH = sympy.Rational(1, 10)
# H, μ, g over ε (f is 0), the degree and the denominator, as the frozen problem files have them.
SMALL_EPS = {
    "v1": (CIRCLE, 1, (1 - x**2) * y, 3, 1),
    "v2": (
        (1 - sympy.exp(-2 * x) * (2 * x + 1 - 2 * y**2)) / 2,
        2 * sympy.exp(-2 * x),
        y * (TENTH - y**2),
        3,
        1,
    ),
    "v2_mirror": (DUFFING, 1, (1 - TENTH**2 - x**2 + y**16) * y, 17, 1),
    "v3": (CIRCLE, 5 - x, (1 - x**2) * y / (5 - x), 3, x - 5),
    "v3_exact": (DUFFING, 1, (9 * TENTH - x**2) * y, 3, 1),
    "v3_bound": (CIRCLE - x**3 / 3 + x * y**2, 1, 0, 3, 1),
}
VAN_DER_POL = y, mu * (1 - x**2) * y - x


class Watched:
    """Passes attributes on, and notes which were read."""

    def __init__(self, target):
        self._target, self._read = target, set()

    def __getattr__(self, name):
        self._read.add(name)
        return getattr(self._target, name)

    def __enter__(self):
        return self

    def __exit__(self, error, *_):
        public = {name for name in dir(self._target) if not name.startswith("_")}
        assert error or not public - self._read - INTERNAL, type(self._target)


@cache
def frozen(name):
    data = (ROOT / "certificates" / "frozen" / f"{name}.msgpack").read_bytes()
    return check(data), unpack(data)


def same(texts, formulas):
    differences = (sympy.sympify(text) - p for text, p in zip(texts, formulas, strict=True))
    return all(sympy.cancel(sympy.expand(difference)) == 0 for difference in differences)


def holds(enclosure, value, slack=1e-7):
    return float(enclosure[0]) - slack <= value <= float(enclosure[1]) + slack


def within(bounds, points, slack=1e-7):
    return all(holds(bounds[2 * k :], f(points[k]), slack) for k in (0, 1) for f in (min, max))


def lap(rates, start, *integrands):
    """One turn: its time, its points, and the integral over time of each integrand."""
    slope = sympy.lambdify((x, y), [*rates, *integrands])
    normal = np.array(slope(*start)[:2])

    def back(t, z):
        return normal @ (z[:2] - start) if t > 0.5 else 1.0

    back.terminal, back.direction = True, 1
    options = {"events": back, "dense_output": True, "rtol": 1e-11, "atol": 1e-12}
    state = [*start, *[0] * len(integrands)]
    found = solve_ivp(lambda _, z: slope(*z[:2]), (0, 99), state, "DOP853", **options)
    return found.t[-1], found.sol(np.linspace(0, found.t[-1], 4000))[:2], found.y[2:, -1]


def area(points):
    u, v = points
    return (u[:-1] @ v[1:] - u[1:] @ v[:-1]) / 2


def labels(cover):
    return Counter(node["label"] for node in cover["tree"] if isinstance(node, dict))


def audit_oval(oval, entry, original, H, factor, g):
    """Return its area and the sign of the flow out of it, if I has a value."""
    height = sympy.lambdify((x, y), H)
    with Watched(oval) as oval:
        assert oval.family == entry["family"]
        assert +Counter(oval.boxes) == labels(original["cover"])
        level, (near, far) = float(oval.level), np.array(oval.crosses, float)
        assert (height(*near) - level) * (height(*far) - level) < 0
        for _ in range(60):
            middle = (near + far) / 2
            beside = (height(*middle) - level) * (height(*near) - level) > 0
            near, far = (middle, far) if beside else (near, middle)
        dx, dy = -H.diff(y), H.diff(x)
        forms = [x ** (i + 1) * y**j / (i + 1) * dy for i, j in oval.moments]
        _, points, integrals = lap((dx, dy), near, -factor * (g or 0) * dx, *forms)
        integral, *moments = integrals * np.sign(area(points))
        assert within(oval.bounds, points)
        assert all(map(holds, oval.moments.values(), moments))
        if not g:
            assert (oval.integral, oval.sign) == (None, 0)
            return None
        assert holds(oval.integral, integral) and oval.sign == np.sign(integral)
        return abs(area(points)), np.sign(integral * sympy.lambdify((x, y), factor)(*near))


def audit_ovals(theorem, proof, H, factor, g):
    entries = proof["ovals"]
    found = [
        audit_oval(oval, entry, entries[entry.get("of", k)], H, factor, g)
        for k, (oval, entry) in enumerate(zip(theorem.ovals, entries, strict=True))
    ]
    assert theorem.limit_cycles == len(theorem.cycles) == len(found) // 2
    for cycle in theorem.cycles:
        with Watched(cycle) as cycle:
            (small, out), (large, beyond) = found[cycle.inner], found[cycle.outer]
            assert small < large and out == -beyond
            assert cycle.stability == ("attracting" if out > 0 else "repelling")
    field = -H.diff(y) / factor, H.diff(x) / factor
    assert same([theorem.hamiltonian, theorem.integrating_factor], [H, factor])
    assert same(theorem.field, field) and theorem.variables == ("x", "y")


def audit_counts(theorem, families, H, g):
    """Duffing's three families have one zero each, and Hénon and Heiles's triangle at most one."""
    well, outside = ((-0.25, 0), ("centre", "singular")), ((0, None), ("singular", "infinity"))
    triangle = (0, sympy.Rational(1, 6)), ("centre", "singular")
    expected = [well, well, outside] if g else [triangle]
    for k, (count, entry, ends) in enumerate(zip(theorem.counts, families, expected, strict=True)):
        with Watched(count) as count:
            audit_oval(count.oval, entry, families[entry.get("of", k)]["ovals"][0], H, 1, g)
            assert (count.family, count.range, count.ends) == (entry["family"], *ends)
            assert (count.at_least, count.at_most, count.whole, count.reached) == (1, 1, True, True)
            assert count.wronskians == ((1,) if g else (0, 0))
            assert count.cycles == theorem.cycles[k : k + 1]
    assert theorem.distinct and not theorem.poles and theorem.exact == bool(g)
    parts = [f"{name}*({pair[1]}) + {pair[0]}" for name, pair in theorem.unknowns.items()]
    assert same(parts, [] if g else [a * y, b * x * y, c * x**2 * y])


@pytest.mark.parametrize("name", SMALL_EPS)
def test_at_small_eps(name):
    (theorem, top), (H, factor, g, degree, denominator) = frozen(name), SMALL_EPS[name]
    with Watched(theorem) as theorem:
        audit_ovals(theorem, top.get("proof", top), H, factor, g)
        assert same([theorem.f, theorem.g], [0, g]) and theorem.degree == degree
        assert sympy.cancel(sympy.sympify(theorem.denominator) / denominator).is_number
        if "families" in top:
            audit_counts(theorem, top["families"], H, g)


def test_at_a_higher_order():
    theorem, top = frozen("v3_order")
    g, reduced = -(x**2) - x * y + eps * y / 8, y / 8 - y**3 / 3
    with Watched(theorem) as theorem, Watched(theorem.reduced) as inner:
        for each, stated, degree in (theorem, g, 2), (inner, reduced, 3):
            audit_ovals(each, top["proof"], CIRCLE, 1, reduced)
            assert same([each.f, each.g, each.denominator], [0, stated, 1])
            assert each.degree == degree
        assert theorem.order == 2 and same(theorem.rates, [-y, x + eps * g])
        m = sympy.sympify(theorem.multiplier)
        divergence = (-m * y).diff(x) + (m * (x + eps * g)).diff(y) - eps**2 * reduced.diff(y)
        assert sympy.rem(sympy.expand(divergence), eps**3, eps) == 0


@cache
def van_der_pol(value):
    """Its cycle's period, points and exponent."""
    rates, start = [rate.subs(mu, value) for rate in VAN_DER_POL], np.array([2.0, 0.0])
    for _ in range(6):
        period, points, (exponent,) = lap(rates, start, value * (1 - x**2))
        start = points[:, -1]
    return period, points, exponent


def audit_field(theorem, rates, denominator):
    assert same(theorem.field, [rate / denominator for rate in rates])
    assert same(
        [f"({top})/({theorem.denominator})" for top in theorem.numerators],
        map(sympy.sympify, theorem.field),
    )
    assert theorem.kind == ("polynomial" if denominator == 1 else "rational")
    assert (theorem.degree, theorem.limit_cycles, theorem.terms) == (3, 1, {})
    assert not theorem.piecewise
    assert theorem.variables == ("x", "y")


def audit_barrier(barrier, entry, way):
    """Return its area."""
    unit, arcs = 2.0 ** -entry["cover"]["bits"], []
    for leaf in entry["cover"]["tree"]:
        if isinstance(leaf, dict) and leaf["label"] == "on":
            series = (np.array(leaf[z], float) * unit for z in "xy")
            arcs.append([np.polynomial.Chebyshev(z)(np.linspace(-1, 1, 999)) for z in series])
    with Watched(barrier) as barrier:
        points = np.concatenate(arcs, axis=1)
        assert barrier.way == way and +Counter(barrier.boxes) == labels(entry["cover"])
        assert within(barrier.bounds, points)
        assert np.hypot(*(points.T - np.array(barrier.point, float)).T).min() < 1e-9
        assert barrier.area == pytest.approx(sum(map(area, arcs)), 1e-5)
        return barrier.area


@pytest.mark.parametrize(("name", "denominator"), [("v3_periods", 1), ("v3_barriers", x - 5)])
def test_for_a_concrete_system(name, denominator):
    (theorem, top), (period, points, exponent) = frozen(name), van_der_pol(1)
    forward, entries = denominator == 1, top.get("proof", top)["barriers"]
    with Watched(theorem) as theorem, Watched(*theorem.cycles) as cycle:
        audit_field(theorem, [rate.subs(mu, 1) for rate in VAN_DER_POL], denominator)
        assert (theorem.closed_orbits, theorem.orbits) == (1, ())
        assert theorem.ovals == () and all(r"x^{2} y" in z for z in theorem.latex_field()[1:])
        assert cycle.stability == ("attracting" if forward else "repelling")
        pairs = zip((cycle.inner, cycle.outer), ("out", "in")[:: 1 if forward else -1])
        small, large = (audit_barrier(theorem.barriers[k], entries[k], way) for k, way in pairs)
        assert small < abs(area(points)) * (1 + 1e-5) and abs(area(points)) < large
        assert cycle.crosses == tuple(theorem.barriers[k].point for k in (cycle.inner, cycle.outer))
        if forward:
            assert holds(cycle.period, period) and holds(cycle.exponent, exponent)
            assert holds(cycle.multiplier, np.exp(exponent))
            with Watched(cycle.extent) as extent:
                stated = extent.xmin, extent.xmax, extent.ymin, extent.ymax
                assert all(
                    map(holds, stated, [f(z) for z in points for f in (min, max)], [1e-5] * 4)
                )


def test_for_a_range():
    theorem, top = frozen("v3_range")
    [[stated]] = [piece["rings"] for piece in top["pieces"]]
    with Watched(theorem) as theorem, Watched(*theorem.pieces) as piece:
        audit_field(theorem, VAN_DER_POL, 1)
        with Watched(theorem.range) as span:
            assert (span.name, span.start, span.end) == ("mu", 1, 11 * TENTH)
        assert (piece.start, piece.end) == (1, 11 * TENTH)
        for ring in (*piece.rings, *theorem.cycles):
            with Watched(ring) as ring:
                assert (ring.stability, ring.patches) == ("attracting", len(stated["patches"]))
                assert all(within(ring.bounds, van_der_pol(value)[1]) for value in (1, 1.1))
