"""Each forgery of counts is refused by its rule, and each side condition refuses one."""

import pytest

from checker import Rejected, Unreadable, check, counts
from prover.cover.wire import packed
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


def test_every_side_condition_refuses_a_forgery():
    assert not idle_conditions(counts, [f.data() for f in FORGERIES.values() if f.rule])
