"""What the discs enclose, in the prover and in the checker, against covers of the same ovals."""

import random
from fractions import Fraction

import pytest

from checker import check
from checker.small_eps.counts import walk
from prover import Problem, enclose, families, prove, sample
from prover.exact.plane import CTX
from prover.present import measure
from prover.small_eps.picard_fuchs.moments import Moments
from tests.count.honest import DUFFING


def random_problem(seed):
    chance = random.Random(seed)
    degrees = [chance.choice((3, 4)) for _ in range(2)]
    terms = [(d, chance.randint(0, d), chance.choice((-2, -1, 1, 3))) for d in degrees]
    higher = " + ".join(f"({c}/4) x^{i} y^{d - i}" for d, i, c in terms)
    return Problem(f"x^2 + y^2 + {higher}", g=f"({chance.randint(1, 9)}/50 + x/3 - y^2)y")


def holds(wide, narrow):
    return wide[0] <= narrow[0] and narrow[1] <= wide[1]


@pytest.mark.parametrize("seed", range(5))
def test_a_table_holds_the_enclosures_of_finer_covers(seed, monkeypatch):
    problem = random_problem(seed)
    with monkeypatch.context() as patch:
        patch.setattr(measure, "measured", None)  # no oval may fall back on a cover
        table = sample(problem, count=12, crowd=True, tolerance="1e-9")
    for name, level, values in table.rows[::5]:
        finer = enclose(problem, name, level, tolerance="1e-20")
        assert list(values) == [*sorted(finer.moments, key=lambda m: (sum(m), m[1])), "I"]
        for key, narrow in (finer.moments | {"I": finer.integral}).items():
            lo, hi = values[key]
            assert hi - lo < 1e-9 and (holds((lo, hi), narrow) or lo == hi == 0 < narrow[1])


@pytest.mark.parametrize("seed", range(5, 8))
def test_the_checkers_discs_hold_the_enclosures_of_finer_covers(seed, monkeypatch):
    problem, seen, honest = random_problem(seed), [], walk._disc

    def noting(ground, level, u, disc, centre):
        expansion = honest(ground, level, u, disc, centre)
        if not centre:
            seen.append((ground, disc, expansion.exit))
        return expansion

    monkeypatch.setattr(walk, "_disc", noting)
    check(prove(problem, exact=True))
    for ground, disc, u in seen[2:20:6]:
        frame = ground.frames[disc.frame]
        middle, radius = u.mapped([frame.T[0]], frame.determinant)
        area = [(middle[0] + way * radius[0]) * frame.scale for way in (-1, 1)]
        tolerance = radius[0] * frame.scale / 1000
        finer = enclose(problem, ground.family.name, disc.to, tolerance=tolerance)
        assert holds(area, finer.moments[0, 0])


def test_a_table_has_the_parts_of_i_and_the_sign_of_mu():
    problem = Problem(DUFFING, g="(a - x^2)y", integrating_factor=-2, unknowns=["a"])
    name, level, values = sample(problem, "left", count=12).rows[3]
    [(_, _, covered)] = sample(problem, name, [level], tolerance="1e-25").rows
    assert list(values) == list(covered) == ["I[1]", "I[a]"]
    assert all(holds(values[key], covered[key]) for key in values)


def test_moments_near_a_saddle():
    problem, x = Problem(DUFFING), CTX.gens()[0]
    moments = Moments(problem.system(), families(problem)[0], [x**0, x * x])
    [[area, second]] = moments.enclosures([Fraction(-1, 10**40)], Fraction(1, 10**50))
    # On the loop itself they are 4/3 and 16/15.
    assert 0 < Fraction(4, 3) - area[0] < 1e-37 and 0 < Fraction(16, 15) - second[0] < 1e-39


def test_locate_by_the_equation():
    theorem = check(prove("van_der_pol", locate="1e-30"))
    [cycle] = theorem.cycles
    lo, hi = (theorem.ovals[k].level for k in (cycle.inner, cycle.outer))
    assert lo < 2 < hi <= lo + Fraction(1, 10**30)
