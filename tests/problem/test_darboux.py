"""First integrals with logarithms, exponentials and fractional powers."""

import copy
import pickle
from dataclasses import replace

from flint import fmpq

from prover import Problem
from prover.exact.plane import CTX
from prover.problem.darboux import Darboux

x, y = CTX.gens()


def test_a_system_pickles_with_its_darboux_part():
    part = Darboux((), ((fmpq(1, 3), x), (fmpq(-1, 2), y + 1)), x / 7, x, fmpq(2, 3))
    system = replace(Problem("x^2 + y^2").system(), darboux=part, rule="line")
    assert pickle.loads(pickle.dumps(system)) == system == copy.copy(system)
    assert copy.deepcopy(system) == system
    assert system.guards() == [x, y + 1]
