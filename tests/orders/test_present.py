"""`show` and `plot` state the system as given, and the order."""

from dataclasses import replace

import pytest

from checker import Rejected
from prover import BadInput, Problem, latex, load, plot, prove, show
from prover.present.checked import checked
from tests.support import ROOT

FROZEN = ROOT / "certificates" / "frozen" / "v3_order.msgpack"
PROBLEM = load(FROZEN.with_suffix(".toml"))
FREE = "x' = -y; y' = x - eps (x^2 + a x y) + eps^2 b y"


@pytest.fixture(scope="module")
def bound():
    return prove(Problem(system=FREE, unknowns=["a", "b"]), bound=True)


@pytest.mark.parametrize(
    "rate",
    [
        "x + eps (y/8 - y^3/3)",  # the reduced system
        "x - eps (x^2 + x y)",
        "x - eps (x^2 + x y) + eps^3 y/8",
        "x - eps (x^2 + x y) + eps^2 y/8 + eps^9 x",
        "2x - eps (x^2 + x y) + eps^2 y/8",
        "x - (x^2 + x y)/10",
    ],
)
def test_another_system_is_told_apart(rate):
    assert "order 2" in show(FROZEN, problem=PROBLEM)
    with pytest.raises(Rejected, match="another system"):
        show(FROZEN, problem=Problem(system=f"x' = -y; y' = {rate}"))


def test_a_proof_about_the_reduced_system_is_not_about_the_given_one():
    reduced = prove(replace(PROBLEM, system="x' = -y; y' = x + eps (y/8 - y^3/3)"), tolerance=1e-3)
    with pytest.raises(Rejected, match="another system"):
        show(reduced, problem=PROBLEM)


def test_a_bound_is_about_all_values_of_its_unknowns(bound):
    assert "at most 1 zero" in show(bound, problem=Problem(system=FREE, unknowns=["a", "b"]))
    for other in (
        Problem(system=FREE, unknowns=["a"], parameters={"b": 1}),
        Problem(system=FREE.replace("b y", "b y/2"), unknowns=["a", "b"]),
    ):
        with pytest.raises(Rejected, match="another system"):
            show(bound, problem=other)
    with pytest.raises(BadInput, match="no one flow"):
        plot("portrait", bound)


def test_the_listing_has_the_boxes_and_discs_of_the_inner_proof(bound):
    data = checked(FROZEN, 1).as_json(None)
    assert data["order"] == 2 and data["ovals"][1]["cover"] and "eps" in data["system"]["g"]
    assert "Boxes of oval 1" in show(FROZEN, boxes=True)
    listed, plain = (checked(bound, 1).as_json(which)["counts"][0] for which in (None, []))
    assert listed.keys() > plain.keys()


def test_latex_has_each_power_of_eps(bound):
    text = latex(FROZEN)
    assert r"H_x/\mu + \varepsilon g_{1} + \varepsilon^{2} g_{2}$" in text
    assert r"g_{2} &= 0.125y" in text and "order 2" in text and "swap" not in text
    assert r"g_{2} &= b\,y" in latex(bound)


def test_the_portrait_is_of_the_field_as_given():
    """The reduced system's cycle would repel at this eps."""
    figure = plot("portrait", FROZEN, epsilon="-0.1")
    assert "order 2" in figure.get_suptitle()
    assert "1 attracting" in figure.axes[0].get_legend_handles_labels()[1]
