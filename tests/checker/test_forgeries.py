"""Each forgery is refused by the rule that it was built against, and passes the others."""

import json
import subprocess
import sys

import pytest

from checker import Rejected, Unreadable, check
from checker.small_eps import ovals as rules
from tests.forgeries.builder import pack
from tests.forgeries.catalogue import FORGERIES, honest
from tests.forgeries.honest import HONEST
from tests.support import ROOT, idle_conditions, run

REJECTED = [name for name, forgery in FORGERIES.items() if forgery.rule]


@pytest.mark.parametrize("name", HONEST)
def test_the_certificates_behind_the_forgeries_are_verified(name):
    document = honest(name)
    assert check(pack(document)).limit_cycles == document["claim"]["limit_cycles"]


@pytest.mark.parametrize("name", FORGERIES)
def test_refused_by_its_rule(name):
    forgery = FORGERIES[name]
    with pytest.raises(Rejected if forgery.rule else Unreadable) as refusal:
        check(forgery.data())
    assert getattr(refusal.value, "rule", None) == forgery.rule
    assert forgery.reason in str(refusal.value)


@pytest.mark.parametrize("name", [name for name in REJECTED if FORGERIES[name].also is not None])
def test_passes_the_other_rules(name, monkeypatch):
    forgery, broken = FORGERIES[name], set()
    check(pack(honest("one_circle")))  # imports the rules
    for name, module in list(sys.modules.items()):
        if name.startswith(("checker.small_eps", "checker.topology")) and hasattr(
            module, "require"
        ):
            monkeypatch.setattr(module, "require", lambda holds, rule, _: holds or broken.add(rule))
    check(forgery.data())
    assert broken == {forgery.rule} | forgery.also


def test_every_side_condition_refuses_a_forgery():
    assert not idle_conditions(rules, [FORGERIES[name].data() for name in REJECTED])


@pytest.mark.parametrize(
    ("name", "place"),
    [
        ("closed_curve_in_on_box", "oval 0 ('ring', h = 0): box 40: one arc"),
        ("upper_wall_cuts_the_curve", "oval 0 ('ring', h = 1): box 7: Condition 2"),
        ("swapped_label_inside", "box 4: labels: it is inside, not outside"),
        ("chain_lacks_a_box", "chain: it is open at a crossing of box 5"),
        ("zero_direction", "critical cover: box "),
    ],
)
def test_a_refusal_names_the_place(name, place):
    with pytest.raises(Rejected) as refusal:
        check(FORGERIES[name].data())
    assert place in str(refusal.value)


def test_the_written_files_get_the_verdicts_of_their_index(tmp_path):
    subprocess.run([sys.executable, "-m", "tests.forgeries", tmp_path], cwd=ROOT, check=True)
    index = json.loads((tmp_path / "index.json").read_text())
    assert len(index) == len(HONEST) + len(FORGERIES)
    result = run("check", "--json", "--jobs", 1, *index, cwd=tmp_path)
    assert result.returncode == 4
    for expected, line in zip(index.values(), result.stdout.splitlines(), strict=True):
        found = json.loads(line)
        assert found["verdict"] == expected["verdict"]
        assert expected.get("reason", "") in found.get("reason", "")
