"""The reference cases, through the prover and then the checker's JSON."""

from dataclasses import replace
from fractions import Fraction

import pytest

from checker import check
from checker.reports import as_json
from prover import CannotProve, Family, enclose, load, prove
from tests.support import CASES, reference


def verified(problem, **options):
    return as_json(check(prove(problem, **options).certificate))


def pairs(report, name):
    """Each enclosure with its reference value."""
    expected = {(o["family"], Fraction(o["level"])): o for o in reference(name)["ovals"]}
    for oval in report["ovals"]:
        values = expected[oval["family"], Fraction(oval["level"])]
        assert oval["moments"].keys() == values.get("moments", {}).keys()
        yield *map(Fraction, oval["integral"]), Fraction(values["integral"])
        for key, enclosure in oval["moments"].items():
            yield *map(Fraction, enclosure), Fraction(values["moments"][key])


def assert_encloses(report, name, width):
    last_place = Fraction(1, 10 ** (110 if name == "figure_eight" else 40))
    for lo, hi, value in pairs(report, name):
        assert lo - last_place <= value <= hi + last_place
        assert hi - lo <= Fraction(width)


@pytest.mark.parametrize("name", sorted(path.stem for path in CASES.glob("*.toml")))
def test_reference_values(name):
    report = verified(load(CASES / f"{name}.toml"))
    assert len(report["ovals"]) == len(reference(name)["ovals"])
    assert report["limit_cycles"] == reference(name)["limit_cycles"]
    assert_encloses(report, name, "1e-12")


@pytest.mark.parametrize("tolerance", ["1e-12", "1e-30"])
def test_the_papers_theorem_and_tables(tolerance):
    report = verified(load("figure_eight"), tolerance=tolerance)
    assert_encloses(report, "figure_eight", tolerance)
    assert [(c["family"], c["stability"]) for c in report["cycles"]] == [
        ("left", "attracting"),
        ("left", "repelling"),
        ("right", "attracting"),
        ("right", "repelling"),
        ("outer", "attracting"),
    ]
    ovals = {Fraction(o["level"]): {**o["moments"], "I": o["integral"]} for o in report["ovals"]}
    inside = [
        Fraction(lo) <= Fraction(end) <= Fraction(hi)
        for level, row in reference("figure_eight_published")["levels"].items()
        for key, (lo, hi) in row.items()
        for end in ovals[Fraction(level)][key]
    ]
    assert inside == [True] * 80


def test_a_hundred_digits():
    left = Family("left", [(-1, 0)], ["-0.0846"])
    problem = replace(load("figure_eight"), families=[left], cycles=None)
    assert_encloses(verified(problem, tolerance="1e-100"), "figure_eight", "1e-100")


@pytest.mark.parametrize("options", [{"minsize": "0.01"}, {}], ids=["paper", "alone"])
def test_straight_tubes(options):
    report = verified(load("figure_eight"), order=1, **options)
    assert report["limit_cycles"] == 5
    assert_encloses(report, "figure_eight", 2)


@pytest.mark.parametrize("name", ["near_loop", "quartic_24"])
def test_fail_boxes_still_enclose(name):
    problem = load(CASES / f"{name}.toml")
    report = verified(problem, order=1, minsize=10)
    assert sum(oval["boxes"]["fail"] for oval in report["ovals"]) > 0
    assert all(lo <= value <= hi for lo, hi, value in pairs(report, name))


def test_an_unreachable_tolerance_is_refused():
    with pytest.raises(CannotProve, match="raise --order"):
        prove(load("figure_eight"), order=1, tolerance="1e-12")


def test_enclose_one_integral():
    result = enclose(load("figure_eight"), "left", "-0.1933", tolerance="1e-20")
    lo, hi = result.integral
    assert lo <= Fraction(reference("figure_eight")["ovals"][0]["integral"]) <= hi
    assert hi - lo <= Fraction("1e-20") and result.sign == 1


def test_the_figure_eight_certificate_is_small():
    assert len(prove(load("figure_eight")).certificate) < 150_000
