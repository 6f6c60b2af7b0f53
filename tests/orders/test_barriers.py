"""Barriers at one small eps know nothing of multipliers, and must agree with the theorem."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest

from checker import check
from prover import Family, Problem, prove, solve
from prover.exact.plane import exact

HAMILTONIANS = {"(x^2 + y^2)/2": "x", "y^2/2 + x^2/2 + x^4/4": "(x + x^3)"}
LEVEL, NEAR = Fraction(1, 2), Fraction(1, 10)


def second_order(seed):
    """A random field whose first order vanishes, and whose second has a zero at `LEVEL`."""
    rng = random.Random(seed)
    H, Y = [*HAMILTONIANS.items()][seed % 2]
    sign = "+-"[seed // 2 % 2]  # of time, and so of mu
    a, b, c, d, e, k = (f"({rng.choice([-2, -1, 1, 2])}/2)" for _ in range(6))
    # The first order is a Hamiltonian field, plus q times the unperturbed one.
    q = f"({a} x + {b} y)"
    system = [
        f"x' = {sign}(-y + eps (-{q} y + {c} x^2 - 2 {d} x y) + eps^2 {e} x^2)",
        f"y' = {sign}({Y} + eps ({q} {Y} - 2 {c} x y + {d} y^2) + eps^2 (u + {k} y^2) y)",
    ]
    families = [Family("centre", [(0, 0)], [LEVEL - NEAR, LEVEL + NEAR])]
    problem = Problem(system=system, first_integral=H, unknowns=["u"], families=families)
    return replace(solve(problem, [("centre", LEVEL, 0)]), cycles=1)


@pytest.mark.parametrize("seed", range(3))
def test_barriers_find_the_cycle_of_second_order_for_both_signs_of_eps(seed):
    problem = second_order(seed)
    theorem, H = check(prove(problem, tolerance=1e-4)), problem.unperturbed().P
    assert theorem.order == 2
    for epsilon in ("1/50", "-1/50"):
        rings = check(prove(problem, epsilon=epsilon, locate="1/20")).cycles
        between = [
            ring.stability
            for ring in rings
            if all(abs(H(*map(exact, end)) - exact(LEVEL)) < exact(NEAR) for end in ring.crosses)
        ]
        assert between == [cycle.stability for cycle in theorem.cycles]
