"""`prove --exact` for small eps."""

import json
import random
from fractions import Fraction
from math import comb, prod

import pytest

from checker import check
from checker.small_eps.counts.report import range_ends
from prover import BadInput, CannotProve, Family, Problem, prove
from tests.count.honest import DUFFING, certificate
from tests.support import CASES, run

CIRCLES = "(x^2 + y^2)/2"


def counted(problem, **options):
    """The theorem, which must be what the prover claimed."""
    proof = prove(problem, exact=True, **options)
    theorem = check(proof)
    keys = "family", "range", "at_least", "at_most", "whole"
    for claimed, count in zip(proof.counts, theorem.counts, strict=True):
        assert all(getattr(claimed, key) == getattr(count, key) for key in keys)
    return theorem, proof


def summary(theorem):
    return {count.family: (count.at_most, count.whole) for count in theorem.counts}


def between(theorem):
    return [sorted(theorem.ovals[k].level for k in (c.inner, c.outer)) for c in theorem.cycles]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("close_pair", {"centre": (2, True)}),
        ("cusp", {"centre": (0, True), "outer": (1, True)}),
        ("four_by_the_saddle", {"centre": (4, True)}),
        ("none", {"centre": (0, True)}),
    ],
)
def test_the_cases(name, expected):
    theorem, _ = counted(CASES / "exact" / f"{name}.toml")
    assert theorem.exact and summary(theorem) == expected


def test_the_figure_eight_has_exactly_five():
    theorem, proof = counted("figure_eight")
    assert summary(theorem) == {"left": (2, True), "right": (2, True), "outer": (1, True)}
    assert theorem.counts[0].range == (Fraction(-29, 120), 0) and theorem.counts[2].range[1] is None
    assert proof.cycles[4].estimate == pytest.approx(0.10010108071273052, rel=1e-14)


def test_families_that_the_problem_omits_are_counted_too():
    problem = Problem(DUFFING, g="(0.9 - x^2)y", families=[Family("outer", [(1, 0)], ["-0.1"])])
    theorem, _ = counted(problem)
    assert summary(theorem) == {"outer": (1, True), "left": (1, True), "outer'": (1, True)}


def test_an_open_end_is_near_the_true_one():
    saddle = Fraction("0.00502551557382")
    left, right, outer = check(certificate("tilted")).counts
    for count in left, right:
        assert not count.whole and 0 < saddle - count.range[1] < (saddle - count.range[0]) / 10**12
    assert 0 < outer.range[0] - saddle < 1.01e-12 and outer.ends == ("open", "infinity")


def test_an_open_range_reaches_far_out(monkeypatch):
    monkeypatch.setattr("prover.small_eps.counts.end.find_growth", lambda *_: None)
    theorem, proof = counted(CASES / "exact" / "cusp.toml")
    assert theorem.counts[1].range[1] >= 10**12
    assert "stops short of the end at infinity" in proof.notes[0]


@pytest.mark.parametrize(
    ("problem", "counts"),
    [
        (Problem("(x^2 + y^2 - 1)^2", g="(1 - 4x^2/3)y"), [0, 1]),  # a circle of critical points
        (Problem(f"-({DUFFING})", g="(0.9 - x^2 + x/10)y"), [1, 0, 1]),
        (Problem(DUFFING, g="(0.9 - x^2)y", integrating_factor=-1), [1, 1, 1]),
        (Problem("(x^2 + y^2)/7", g="(1 - x^2)y", integrating_factor=3), [1]),
        (Problem("y^2 (1 + x)^2 + x^2", g="(0.2 - x^2)y"), [1]),  # the ovals leave for infinity
        (Problem("y^2/2 + x^4/4", g="(1 - x^2)y"), [1]),  # a nilpotent centre
        (Problem("y^2/2 + x^2/2 + x^4/4", g="(x^2 - x^4)y"), [1]),  # a weak focus
        (Problem("y^2/2 + x^2/2 + x^3/3", g="(1e-20 - x^2)y"), [1]),
        (Problem(DUFFING, g="(0.8 - x^2)y"), [0, 0, 1]),  # I is 0 on the loops
    ],
)
def test_whole_annuli_of_other_shapes(problem, counts):
    theorem, _ = counted(problem)
    assert theorem.exact and list(summary(theorem).values()) == [(n, True) for n in counts]


def on_circles(roots):
    """A g for which I is a multiple of h times the product of the (h - root)."""
    coefficients = [Fraction(1)]
    for root in roots:
        coefficients = [a - root * b for a, b in zip([0, *coefficients], [*coefficients, 0])]
    # The moment of x^2k is 2π h^(k+1) C(2k, k) / (2^k (k + 1)).
    scales = (Fraction(2**k * (k + 1), comb(2 * k, k)) for k in range(len(coefficients)))
    return " + ".join(
        f"({c * s}) x^{2 * k} y" for k, (c, s) in enumerate(zip(coefficients, scales))
    )


@pytest.mark.parametrize("seed", range(6))
def test_counts_agree_with_closed_forms_on_circles(seed):
    chance = random.Random(seed)
    roots = {Fraction(chance.randint(-30, 99), 7 * 10 ** chance.randint(0, 4)) for _ in range(4)}
    theorem, _ = counted(Problem(CIRCLES, g=on_circles(roots)))
    positive = sorted(root for root in roots if root > 0)
    assert theorem.exact and summary(theorem) == {"centre": (len(positive), True)}
    assert all(lo < root < hi for root, (lo, hi) in zip(positive, between(theorem), strict=True))
    for oval in theorem.ovals:
        assert oval.sign * prod(oval.level - root for root in roots) > 0


@pytest.mark.parametrize("times", [2, 3])
def test_a_multiple_zero_gives_no_exact_count(times):
    theorem, proof = counted(Problem(CIRCLES, g=on_circles([Fraction(1, 2)] * times)))
    [count] = theorem.counts
    assert not theorem.exact and (count.at_least, count.at_most) == (times % 2, times)
    assert "multiple zero near h = 0.5;" in proof.notes[0]


def test_a_pair_of_complex_zeros_is_told_from_a_real_one():
    theorem, _ = counted(Problem(CIRCLES, g="(1 + 1e-20 - 8x^2 + 8x^4)y"))
    assert theorem.exact and summary(theorem) == {"centre": (0, True)}


def test_a_printed_range_holds_a_zero_beside_its_end():
    centre = Fraction(10**11, 3 * 10**11 + 1)
    theorem, _ = counted(Problem(f"{CIRCLES} + {centre}", g="(1e-20 - x^2)y"))
    lo, hi = range_ends(theorem.counts[0])
    assert centre - Fraction(1, 10**15) < Fraction(lo) <= centre and hi is None
    left = check(certificate("tilted")).counts[0]
    assert Fraction(range_ends(left)[1]) == left.range[1]


def test_singular_points_that_nearly_coincide_cost_little_precision():
    theorem, proof = counted(Problem("y^2/2 + x^4/4 + x^3/3 + x^2/1e6", g="(x + 0.7)y"))
    assert theorem.exact and theorem.limit_cycles == 1 and len(proof.certificate) < 300_000


def test_locate():
    theorem, _ = counted(Problem(CIRCLES, g="(1 - 3x^2)y"), locate="1e-40")
    [(lo, hi)] = between(theorem)
    assert theorem.exact and lo < Fraction(2, 3) < hi <= lo + Fraction(1, 10**40)


def test_a_family_on_which_i_vanishes_is_not_counted():
    theorem, proof = counted(Problem(DUFFING, g="x y"))
    assert summary(theorem) == {"left": (0, True), "right": (0, True)}
    assert proof.notes[0] == "'outer': not counted, since I vanishes identically."


def test_more_cycles_than_there_are():
    with pytest.raises(CannotProve, match="allow at most 1 zero"):
        prove(Problem(CIRCLES, g="(1 - x^2)y", cycles=2), exact=True)


def test_other_first_integrals_are_outside():
    with pytest.raises(BadInput, match="outside.*Without --exact"):
        prove(CASES / "darboux" / "lotka_volterra.toml", exact=True)


def test_the_commands(tmp_path):
    proved = run("prove", CASES / "exact" / "double_zero.toml", "--exact", cwd=tmp_path)
    assert proved.returncode == 0 and "no exact count" in proved.stdout
    text = " ".join(run("check", "cert.msgpack", cwd=tmp_path).stdout.split())
    assert "at least 0 and at most 2 zeros" in text and "exactly" not in text
    (tmp_path / "tilted").write_bytes(certificate("tilted"))
    text = " ".join(run("check", "tilted", cwd=tmp_path).stdout.split())
    assert "exactly 2 limit cycles, all hyperbolic. Nothing is claimed about levels outside" in text
    result = json.loads(run("check", "tilted", "--json", cwd=tmp_path).stdout)
    assert result["limit_cycles"] == 2
    outer = result["counts"][2]
    assert (outer["family"], outer["at_most"], outer["whole"]) == ("outer", 1, False)
    assert Fraction(outer["range"][0]) == check(certificate("tilted")).counts[2].range[0]
    assert outer["range"][1] is None
