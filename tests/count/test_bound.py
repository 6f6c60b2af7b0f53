"""`prove --bound`."""

import json
from fractions import Fraction

import msgpack
import pytest

from checker import check
from prover import BadInput, CannotProve, Problem, prove
from tests.count.honest import BOUNDS, DUFFING, PROBLEMS, WELL, bound, certificate
from tests.support import CASES, run


@pytest.mark.parametrize(
    ("name", "most", "lo", "hi"),
    [
        ("inner_duffing", 2, "0", "1/4"),
        ("nilpotent_saddle", 3, "0", "1/20"),
        ("petrov", 3, "-2/3", "2/3"),
        ("outer_duffing", 2, "0", None),
    ],
)
def test_the_cases(name, most, lo, hi):
    proof = prove(CASES / "bounds" / f"{name}.toml", bound=True)
    [count], [claimed] = check(proof).counts, proof.counts
    assert (count.at_most, count.at_least, count.whole) == (most, most, True)
    assert (claimed.at_most, claimed.at_least, claimed.whole) == (most, most, True)
    assert count.range == claimed.range == (Fraction(lo), hi and Fraction(hi))


@pytest.mark.parametrize(
    ("name", "wronskians", "most"),
    [
        ("open_question", (0, 0, 0, 1), 4),
        ("outer", (0, 1), 2),
        ("flat", (0, 0), 1),
        ("triangle", (0, 0), 1),
    ],
)
def test_the_wronskians(name, wronskians, most):
    [count] = check(certificate(name)).counts
    assert (count.wronskians, count.at_most, count.reached) == (wronskians, most, True)
    assert count.whole


@pytest.mark.parametrize(
    ("problem", "most"),
    [
        (bound("y^2/2 + x^3/3 - x", "(a + b x + c x^2 + d x^3)y"), 2),  # x^2 is 1, up to a bracket
        (bound("y^2/2 + x^4/4 + x^3/3", "(a + b x + c x^2)y", [(-1, 0)]), 2),  # to a cusp
        (bound("x y (1 - x - y)", "(a + b x + c y + d x y)y"), 1),
        (bound("y^2/2 + x^4/4 + x^3/3 - x^2/2", "(a + b x)y", [(0.6, 0)]), 1),  # irrational centre
        # y^2 brings a singular point of its own, which must not fall on the saddle's level.
        (bound("y^2/2 + x^4/4 + x^3/60 - 0.475x^2", "(a + b x + c x^2 + d y^2)y", [(-1, 0)]), 3),
    ],
)
def test_other_whole_annuli(problem, most):
    [count] = check(prove(problem, bound=True)).counts
    assert (count.at_most, count.reached, count.whole) == (most, True, True)


def test_the_proof_depends_on_the_space_and_not_on_its_basis():
    data = prove(bound(WELL, "(a (3 - x) + b (7 + 2x))y"), bound=True).certificate
    first, second = (msgpack.unpackb(each)["families"][0] for each in (data, certificate("two")))
    assert first["walks"] == second["walks"]


def test_a_basis_is_found_where_no_end_suggests_one():
    H = "y^2/2 - x^5/5 + x^4/2 - 5x^3/12 + x^2/8"  # a cusp at x = 1/2, within a loop
    problem = bound(H, "(a + b x + c x^2 + d x^3)y", [(0, 0), (0.5, 0)])
    [count] = check(prove(problem, bound=True)).counts
    assert (count.wronskians, count.at_most, count.whole) == ((0, 0, 0, 1), 4, True)


@pytest.mark.parametrize(
    ("H", "g", "ends"),
    [
        # Here rounding makes one order of the integrals singular, too.
        ("y^2/2 + x^4/4 - 0.62x^3 + x^2/2", "(a + b x + c x^2)y", ("centre", "infinity")),
        ("(y - 1)^2/2 + x^4/4 + x^5/5", "(a + b x + c x^2)y", ("singular", "singular")),
    ],
)
def test_ends_whose_leading_terms_are_0(H, g, ends):
    [count] = check(prove(bound(H, g), bound=True)).counts
    assert (count.at_most, count.ends) == (2, ends)


def test_only_what_format_3_lacks_is_written_in_format_4():
    versions = [msgpack.unpackb(certificate(name))["version"] for name in BOUNDS]
    assert versions == [3] * 5 + [4] * 3


def test_recombined_integrals_have_the_same_wronskians(monkeypatch):
    monkeypatch.setattr("prover.small_eps.counts.side.RECOMBINED", 2)
    data = prove(PROBLEMS["outer"](), bound=True).certificate
    assert b"recombined" in data and check(data).counts == check(certificate("outer")).counts


def test_a_limit_of_precision_is_called_one(monkeypatch):
    monkeypatch.setattr("prover.small_eps.counts.family.MOST_BITS", 0)
    monkeypatch.setattr("prover.small_eps.counts.flags._Judge.zeros", lambda *_: None)
    with pytest.raises(CannotProve, match="not shown within the limit of 0 bits"):
        prove(bound(DUFFING, "(a + b x)y", [(1, 0)]), bound=True)


def test_without_families_all_are_bounded_and_values_are_ignored():
    problem = Problem(DUFFING, g="(a + h x^2)y", unknowns=["a", "h"], parameters={"a": 1, "h": 0})
    theorem = check(prove(problem, bound=True))
    assert {c.family: c.at_most for c in theorem.counts} == {"left": 1, "right": 1, "outer": 2}
    assert list(theorem.unknowns) == ["a", "h_"] and not theorem.exact and not theorem.cycles


@pytest.mark.parametrize(
    ("problem", "options", "error", "words"),
    [
        ("van_der_pol", {}, BadInput, "has none"),
        (bound(DUFFING, "a y"), {"exact": True}, BadInput, "takes no --exact"),
        (bound(DUFFING, "a y"), {"tolerance": 1}, BadInput, "takes no --tolerance"),
        (bound("(x^2 + y^2)/2", "a x y"), {}, CannotProve, "vanishes identically"),
        (
            Problem(
                "(x^2 + y^2)/2",
                g=" + ".join(f"a{k} x^{2 * k} y" for k in range(11)),
                unknowns=[f"a{k}" for k in range(11)],
            ),
            {},
            CannotProve,
            "limit of 10",
        ),
    ],
)
def test_refusals(problem, options, error, words):
    with pytest.raises(error, match=words):
        prove(problem, bound=True, **options)


def test_the_commands(tmp_path):
    proved = run("prove", CASES / "bounds" / "inner_duffing.toml", "--bound", cwd=tmp_path)
    assert proved.returncode == 0 and "at most 2; some values reach 2" in proved.stdout
    text = " ".join(run("check", "cert.msgpack", cwd=tmp_path).stdout.split())
    assert "eps*(a*y + b*(x*y) + c*(x^2*y)) and all real a, b, c," in text
    assert (
        "0 < h < 0.25, which holds the whole annulus: at most 2 zeros; some values reach it" in text
    )
    [count] = json.loads(run("check", "cert.msgpack", "--json", cwd=tmp_path).stdout)["counts"]
    assert count.items() >= {"range": ["0", "1/4"], "at_most": 2, "whole": True}.items()
