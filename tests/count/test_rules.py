"""Each forgery of counts is refused by its rule, and each side condition refuses one."""

from fractions import Fraction
from types import SimpleNamespace

import pytest

from checker import Rejected, Unreadable, check
from checker.small_eps import counts
from checker.small_eps.counts import poles
from checker.small_eps.counts.certificate import ONE
from checker.small_eps.counts.decode import decode
from checker.small_eps.counts.end import no_zero
from checker.small_eps.counts.quotient import over
from checker.small_eps.counts.solutions import Asymptotic
from checker.small_eps.rules import findings
from checker.wire import unpack
from prover.wire.encoding import packed
from tests.count.forgeries_4 import FORGERIES
from tests.count.honest import PROBLEMS, certificate, document
from tests.support import idle_conditions


@pytest.mark.parametrize("name", PROBLEMS)
def test_the_certificates_behind_the_forgeries_are_verified(name):
    assert all(count.reached for count in check(packed(document(name))).counts)


@pytest.mark.parametrize("name", FORGERIES)
def test_refused_by_its_rule(name):
    forgery = FORGERIES[name]
    with pytest.raises(Rejected if forgery.rule else Unreadable) as refusal:
        check(forgery.data())
    assert getattr(refusal.value, "rule", None) == forgery.rule, str(refusal.value)
    assert forgery.reason in str(refusal.value)


def with_fewer_terms_than_integrals():
    no_zero([Asymptotic({(Fraction(0), 0): (5, 1)}, 1)] * 2, Fraction(2))


def test_a_wronskian_needs_as_many_terms_as_integrals():
    with pytest.raises(Rejected, match="limit: the order is too low"):
        with_fewer_terms_than_integrals()


def with_a_pole_inside():
    """The circles' first oval, for a form whose pole is their centre."""
    proof, _, [family] = decode(unpack(certificate("pole")))
    system = proof.system._replace(V={(2, 0): 1, (0, 2): 1})
    poles.measured(SimpleNamespace(system=system), family, [], None)


def with_a_measure_of_another_oval():
    proof, _, [family] = decode(unpack(certificate("pole")))
    first = SimpleNamespace(result=family.ovals[0], signature=frozenset())
    poles.measured(findings(proof, map).setting, family, [over(ONE, ONE)], first)


AT_POLES = {with_a_pole_inside: "poles: .* inside", with_a_measure_of_another_oval: "first oval"}


@pytest.mark.parametrize("forgery", AT_POLES)
def test_the_measures_are_of_an_oval_with_no_pole_inside(forgery):
    with pytest.raises(Rejected, match=AT_POLES[forgery]):
        forgery()


def test_every_side_condition_refuses_a_forgery():
    files = [forgery.data() for forgery in FORGERIES.values() if forgery.rule]
    assert not idle_conditions(counts, [*files, with_fewer_terms_than_integrals, *AT_POLES])
