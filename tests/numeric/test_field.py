import pickle
from fractions import Fraction

from prover.exact.field import Field, Step, ring
from prover.exact.plane import CTX
from prover.wire.field import field_entries

x, y, p, u0, u1, _ = ring(3, parameter=True).gens()
FIELD = Field(
    y, p * u1 - x, steps=(Step("exp", (p * x,)), Step("term", (u0 / 2,), "m")), parameter="a"
)


def test_a_field_pickles_and_takes_a_value_of_its_parameter():
    assert pickle.loads(pickle.dumps(FIELD)) == FIELD
    fixed = Field(y, 3 * u1 - x, steps=(Step("exp", (3 * x,)), FIELD.steps[1]))
    assert FIELD.at(Fraction(3)) == fixed and fixed.ring.names() == ("x", "y", "u0", "u1")
    assert 2 * CTX.gen(0) == Field(y, p * x, parameter="a").at(Fraction(2)).Y


def test_new_coordinates_reach_the_steps():
    moved = FIELD.about((Fraction(1), Fraction(0)), (Fraction(2), Fraction(4)))
    steps = Step("exp", (p * (1 + 2 * x),)), FIELD.steps[1]
    assert moved == Field(2 * y, (p * u1 - 1 - 2 * x) / 4, steps=steps, parameter="a")


def test_a_formula_has_a_power_for_each_step_before_it():
    entries = field_entries(FIELD.at(Fraction(3)), 32)
    assert entries["field"][1]["terms"] == [(0, 0, 0, 0, 1, 3), (1, 0, 0, 0, 0, -1)]
    assert entries["steps"][1]["arguments"] == [{"denominator": 2, "terms": [(0, 0, 0, 1, 1)]}]
