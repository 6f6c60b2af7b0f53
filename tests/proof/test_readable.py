"""No certificate is written that the checker cannot read, and known limits refuse at the start."""

import pytest

from checker import limits
from checker.small_eps.counts import limits as count_limits
from checker.small_eps.orders import certificate as orders
from prover import CannotProve, Problem, prove
from prover.small_eps.proof import counted, signs
from tests.support import CASES


@pytest.fixture
def no_work(monkeypatch):
    def refuse(*_):
        raise AssertionError("the work began")

    monkeypatch.setattr(counted, "_counted", refuse)
    monkeypatch.setattr(signs, "_by_signs", refuse)


def with_unknowns(count):
    names = [f"a{k}" for k in range(count)]
    return Problem("x^2 + y^2", g=f"({' + '.join(names)})y", unknowns=names)


def test_the_most_unknowns_are_bounded():
    assert prove(with_unknowns(200), bound=True).counts[0].at_most == 0


def test_too_many_unknowns_are_refused_at_the_start(no_work):
    with pytest.raises(CannotProve, match="number of unknowns is outside the limits 0 to 200"):
        prove(with_unknowns(201), bound=True)


@pytest.mark.parametrize("exact", [False, True])
def test_too_much_work_for_the_system_is_refused_at_the_start(no_work, monkeypatch, exact):
    monkeypatch.setattr(limits, "STEP_WORK", 1000)
    with pytest.raises(CannotProve, match="work limit"):
        prove("van_der_pol", exact=exact)


@pytest.mark.parametrize("bound", [False, True])
def test_too_costly_a_multiplier_is_refused_at_the_start(no_work, monkeypatch, bound):
    monkeypatch.setattr(orders, "IDENTITY_WORK", 1)
    system = "x' = y; y' = -x + eps^2 (a - x^2)y"
    problem = Problem(system=system, parameters={"a": 1}, unknowns=["a"])
    with pytest.raises(CannotProve, match=r"multiplier.*--epsilon"):
        prove(problem, bound=bound)


def test_a_limit_that_only_the_result_passes_is_refused_at_the_end(monkeypatch):
    monkeypatch.setattr(count_limits, "OVALS", range(1, 2))
    with pytest.raises(CannotProve, match="number of ovals of a family"):
        prove(CASES / "exact" / "none.toml", exact=True)
