"""The user's names for the variables, and the rectangle `within`."""

from dataclasses import replace
from fractions import Fraction

import pytest
import sympy

from prover import BadInput, Problem, load
from prover.problem.file import dumps

NEURON = "V' = V - V^3 - w; w' = a V"


@pytest.mark.parametrize(
    ("system", "names"),
    [
        (NEURON, ("V", "w")),
        ("y' = -a x; x' = y", ("x", "y")),
        ("x'' + a x = 0", ("x", "y")),
        ("u'' + a u = 0", ("u", "u'")),
        ("r' = r(a - r^2); theta' = 1", ("x", "y")),
    ],
)
def test_the_names_of_the_variables(system, names):
    assert Problem(system=system, parameters={"a": 2}).variables == names


@pytest.mark.parametrize(
    "within",
    [
        {"V": [0, "inf"], "w": ["-a", 0.5]},
        {"y": (-2, "1/2"), sympy.Symbol("x"): (0, sympy.oo)},
        {"V": (0, None), "y": (-2, 0.5)},
        {"V": (0, float("inf")), "w": (-2, 0.5)},
        ["V=0:", "w = −2..0.5"],
    ],
)
def test_a_rectangle_is_read_and_written(within, tmp_path):
    problem = Problem(system=NEURON, parameters={"a": 2}, within=within)
    assert problem.within == ((0, None), (-2, Fraction(1, 2)))
    (path := tmp_path / "p.toml").write_text(dumps(problem))
    assert load(path).within == replace(problem, cycles=1).within == problem.within


def test_an_option_replaces_one_side_and_the_users_names_come_first():
    problem = Problem(system="y' = z; z' = -y", within={"y": [0, 1], "z": [2, 3]})
    assert problem.confined("y=-inf:5").within == ((None, 5), (2, 3))
    assert problem.confined(None).within == ((0, 1), (2, 3))
    assert Problem(system="y' = z; z' = -y").within is None


@pytest.mark.parametrize(
    ("within", "message"),
    [
        ({"v": [0, 1]}, "'v' is no coordinate; use V and w"),
        ({"V": [0, 1], "x": [0, 1]}, "V is given twice"),
        ({"V": [1, 1]}, "first end must be below"),
        ({"V": ["inf", "inf"]}, "first end must be below"),
        ({"V": [1]}, "two ends"),
        ({"V": [0, "nan"]}, "not a rational number"),
        ("V=1...5", "NAME=FROM:TO"),
        ([[0, 1], [0, 1]], "NAME=FROM:TO"),
    ],
)
def test_a_bad_rectangle_is_refused(within, message):
    with pytest.raises(BadInput, match=message):
        Problem(system=NEURON, parameters={"a": 2}, within=within)
