"""The search has more digits than floats, for any H."""

from fractions import Fraction as F

import mpmath
import numpy as np
import pytest

from prover import Problem, load
from prover.exact.plane import CTX
from prover.search import anneal
from prover.search.anneal import Point, Range, Space, Walk, leg
from prover.search.design import Effort, _Climb, _refined, design
from prover.search.pencil import climb
from prover.search.sharpen import sharpen
from prover.search.table import Samples, Site, Tableau
from prover.search.terrain import Terrain
from prover.search.wide import TINY, Wide
from tests.support import CASES


def test_double_doubles_agree_with_mpmath():
    rng = np.random.default_rng(0)
    a, b = (
        Wide.rounded([F(int(n), 3**30) for n in rng.integers(-(10**15), 10**15, 40)]) for _ in "ab"
    )
    with mpmath.workdps(60):
        u, v = ([mpmath.mpf(c.numerator) / c.denominator for c in w.fractions()] for w in (a, b))
        for found, function in [
            (a * b, lambda s, t: s * t),
            (a / b, lambda s, t: s / t),
            (a - b, lambda s, t: s - t),
            (a.exp(), lambda s, t: mpmath.exp(s)),
            (a.log(), lambda s, t: mpmath.log(abs(s))),
        ]:
            for hi, lo, true in zip(found.hi, found.lo, map(function, u, v), strict=True):
                assert abs(true - float(hi) - float(lo)) < 10 * TINY * max(abs(true), 1)


@pytest.mark.parametrize(
    "problem",
    [
        "figure_eight",
        "rational_centre",
        "quartic_34",
        *(CASES / "darboux" / f"{name}.toml" for name in ("exponential", "yu_zeng")),
    ],
    ids=lambda problem: getattr(problem, "stem", problem),
)
def test_integrals_that_vanish_on_ovals_do_so_within_their_errors(problem):
    """No multiple of the field crosses an oval, though it crosses any curve beside one."""
    system, (x, y) = load(problem).system(), CTX.gens()
    weight = 1 + x + y + x * y
    forms = [(weight * system.X, x * 0), (x * 0, weight * system.Y), (system.f, system.g)]
    families = Terrain.of(system).samples(system, forms, 5)
    for samples, ovals in families:
        *_, means, errors = samples
        rough, blur = means.hi.copy(), errors.copy()
        sharpen(system, forms, samples, ovals, np.full(len(errors), True))
        assert means.hi == pytest.approx(rough, rel=1e-9, abs=blur.max())
        assert (abs((means[:, 0] + means[:, 1]).hi) <= errors[:, :2].sum(1)).all()
        assert np.median(errors / blur) < 1e-10
    assert families


def test_unknowns_that_are_dependent_to_the_last_digit_of_a_float():
    """On circles, I/h is any polynomial of degree 5 in h."""
    g = "(a + b*r + c*r^2 + d*r^3 + k*r^4 + m*r^5)*y".replace("r", "(1 + x^2/10^7)")
    problem = Problem("(x^2 + y^2)/2", g=g, unknowns=list("abcdkm"))
    assert design(problem, Effort(0, 24, 2, 1000, 0)).limit_cycles == 5


def test_a_basis_focused_on_a_cluster_of_zeros_lets_it_grow():
    """A quintic with all its zeros among the close places is 1e-20 of its size at the others."""

    def family(images, places):
        means = Wide.rounded([[t**k for k in range(6)] for t in places])
        return Samples([Site(1, 0, 0)] * images, np.array(places, float), means, TINY * means.hi)

    close, others = [1 + F(k, 10**4) for k in range(12)], [F(k, 4) for k in range(8, 20)]
    table = Tableau.of([family(4, close), family(1, others)], caution=1)
    cycles, w, _ = climb(table.paths, np.ones(6), np.empty(0), 1000, 0)
    assert cycles < _refined(_Climb(cycles, table, w), 0).cycles == 4 * 5


@pytest.mark.parametrize("sharp", [True, False])
def test_a_walk_keeps_the_quartics_zeros_where_h_cancels(sharp, monkeypatch):
    """The logarithm is the limit of ((y²)^s - 1)/s, which takes seven digits from floats."""
    quartic = load("quartic_34")
    H = "(y^2)^s*(x^4/4 - x^2/2 + c*(y^4/4 - (1 + b)*y^2/2 + b/(2*s)) + k*x^2*y^2)"
    problem = Problem(
        H,
        integrating_factor="(y^2)^s/y",
        g="w00 + w02*y^2 + w04*y^4 + w20*x^2 + w22*x^2*y^2",
        unknowns=quartic.unknowns,
        parameters={**quartic.parameters, "s": "1e-6"},
    )
    monkeypatch.setattr(anneal, "MOVES", 1)
    if not sharp:
        monkeypatch.setattr("prover.search.sharpen.sharpen", lambda *_: None)
    start = Point(
        {"s": F("1e-6")}, [F(1), *(quartic.parameters[u] for u in quartic.unknowns)], [], 0
    )
    walk, _ = leg(Space(problem, {"s": Range(F(-1), F(1))}, 28, 0), Walk(0, start), 1000)
    assert (walk.point.cycles == 34) == sharp
