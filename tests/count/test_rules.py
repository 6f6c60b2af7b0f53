"""Each forgery of counts is refused by its rule, and each side condition refuses one."""

from fractions import Fraction

import pytest

from checker import Rejected, Unreadable, check
from checker.small_eps import counts
from checker.small_eps.counts.end import no_zero
from checker.small_eps.counts.solutions import Asymptotic
from prover.wire.encoding import packed
from tests.count.forgeries import FORGERIES
from tests.count.honest import PROBLEMS, document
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


def test_every_side_condition_refuses_a_forgery():
    files = [forgery.data() for forgery in FORGERIES.values() if forgery.rule]
    assert not idle_conditions(counts, [*files, with_fewer_terms_than_integrals])
