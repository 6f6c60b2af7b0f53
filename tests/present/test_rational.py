"""Rational fields are shown and drawn as they were given."""

import numpy as np
import pytest

from checker import Rejected
from prover import Problem, latex, plot, prove, show
from prover.present.checked import checked

# van der Pol's equation turns clockwise, and its cycle attracts. Left of x = 3 this reverses it.
SYSTEM = "x' = y/({D}); y' = ({eps} (1 - x^2) y - x)/({D})"
WINDOW = -4, 5, -4, 4


def problem(eps, D="x - 3"):
    return Problem(system=SYSTEM.format(eps=eps, D=D))


@pytest.fixture(scope="module", params=["eps", "1/2"])
def case(request):
    return request.param, prove(problem(request.param))


def flow_lines(axes):
    return next(c for c in axes.collections if c.get_zorder() < 1).get_segments()


def test_the_denominator_is_compared(case):
    eps, proof = case
    assert "rational system" in show(proof, problem=problem(eps, "(x^2 - 9)/(x + 3)"))
    for other in ("1", "3 - x", "x - 4"):
        with pytest.raises(Rejected, match="differs by"):
            show(proof, problem=problem(eps, other))


def test_latex_has_the_denominator(case):
    eps, proof = case
    row = r"g &= \frac{y - x^{2}y}{-3 + x}" if eps == "eps" else r"\dot x &= \frac{y}{-3 + x}"
    assert row in latex(proof) and "The rational system" in latex(proof)


def test_the_flow_turns_round_at_the_pole_and_does_not_cross_it(case):
    (axes,) = plot("portrait", case[1], window=WINDOW).axes
    labels = axes.get_legend_handles_labels()[1]
    assert {"1 repelling", "poles of the field"} <= set(labels)
    sides = set()
    for line in flow_lines(axes):
        (side,) = set(np.sign(line[:, 0] - 3))
        sides.add(side)
        x, y = line.T
        clear = np.minimum(abs(y[1:]), abs(y[:-1])) > 0.2
        assert (np.sign(np.diff(x) * y[1:])[clear] == side).all()  # x' = y/(x - 3)
    assert sides == {1, -1}


def test_no_line_crosses_a_double_pole():
    (axes,) = plot("portrait", problem("eps", "(x - 3)^2"), window=WINDOW).axes
    assert {"1 attracting", "poles of the field"} <= set(axes.get_legend_handles_labels()[1])
    assert {tuple(set(np.sign(line[:, 0] - 3))) for line in flow_lines(axes)} == {(1,), (-1,)}


def test_the_angle_on_a_barrier_has_the_sign_of_its_way():
    proof = prove(problem("1/2"))
    for number, barrier in enumerate(checked(proof, 1).as_json(None)["barriers"]):
        box = next(box["box"] for box in barrier["cover"] if box["label"] == "on")
        angles = plot("cover", proof, oval=number, box=box).axes[-1].lines[-1].get_ydata()
        assert set(np.sign(angles)) == {1 if barrier["way"] == "out" else -1}
