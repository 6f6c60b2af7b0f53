"""Concrete rational fields, from their equations to the checker's theorem."""

from math import pi

import msgpack
import pytest

import prover
from tests.barrier.test_prove import A, R, case, verified
from tests.support import CASES

VAN_DER_POL = "y", "(1 - x^2)y - x"
CIRCLE = "-y + x(1 - r)", "x + y(1 - r)"


def over(numerators, denominator):
    lines = (f"{z}' = ({top})/({denominator})" for z, top in zip("xy", numerators))
    return prover.Problem(system="\n".join(lines).replace("r", "(x^2 + y^2)"))


@pytest.mark.parametrize(
    ("name", "cycles"),
    [
        ("holling_tanner", [(A, 18.02395250)]),
        ("lengyel_epstein", [(R, 1.66945616), (A, 1.62897090)]),
        ("negative_denominator", [(R, 5 * 6.66328686)]),  # the mean of 5 - x is 5
    ],
)
def test_a_model_has_the_stability_and_period_of_the_field_as_given(name, cycles):
    proof = prover.prove(prover.load(CASES / "models" / f"{name}.toml"))
    assert [c.stability for c in verified(proof).cycles] == [stability for stability, _ in cycles]
    assert [c.period for c in proof.cycles] == pytest.approx([t for _, t in cycles], rel=1e-8)


@pytest.mark.parametrize(
    ("numerators", "denominator", "cycles"),
    [
        (("-y r + x(1 - r)", "x r + y(1 - r)"), "r", [(A, 2 * pi)]),  # round a pole alone
        (CIRCLE, "r - 0.98", [(A, 0.04 * pi)]),  # an oval of poles just inside
        (CIRCLE, "(x - 1.01)^2 + y^2", [(A, 2 * pi * 2.0201)]),  # one pole just outside
        (VAN_DER_POL, "x - 2.02", [(R, 2.02 * 6.66328686)]),  # a line of poles just outside
        (
            ("-y + x(r - 1)(r - 4)/10", "x + y(r - 1)(r - 4)/10"),
            "r - 2",  # poles between two cycles, which then both repel
            [(R, 2 * pi), (R, 4 * pi)],
        ),
    ],
)
def test_poles_near_a_cycle(numerators, denominator, cycles):
    proof = prover.prove(over(numerators, denominator))
    assert [c.stability for c in verified(proof).cycles] == [stability for stability, _ in cycles]
    assert [c.period for c in proof.cycles] == pytest.approx([t for _, t in cycles])


@pytest.mark.parametrize(
    ("numerators", "denominator", "reason"),
    [
        (VAN_DER_POL, "x - 1", "meets a zero of the denominator"),
        (VAN_DER_POL, "(x - 1)^2", "meets a zero of the denominator"),
        (CIRCLE, "(x - 0.6)^2 + (y - 0.8)^2", "rules out no other"),
        (VAN_DER_POL, "x", "There is no equilibrium"),
        (("y", "-x"), "r", "The divergence is 0"),
        (("y", "-x"), "2 + x", "times its denominator is 0"),
    ],
)
def test_a_closed_orbit_of_the_numerators_need_not_be_a_cycle(numerators, denominator, reason):
    with pytest.raises(prover.CannotProve, match=reason) as failure:
        prover.prove(over(numerators, denominator))
    assert "seems to pass" not in str(failure.value)


def test_only_a_rational_field_needs_format_3():
    problem = over(VAN_DER_POL, "1000 + x^4")
    data = prover.prove(problem).certificate
    top = msgpack.unpackb(data)
    assert (top["version"], msgpack.unpackb(case("van_der_pol").certificate)["version"]) == (3, 2)
