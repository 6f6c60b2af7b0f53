"""Each kind of certificate loads just the modules that the README tells a referee to read."""

import json
import pickle
import re
import subprocess
import sys
from functools import cache

import pytest

from checker.kinds import KINDS
from checker.wire import unpack
from tests.fields import test_certificates, test_switches
from tests.forgeries.builder import pack
from tests.support import ROOT

SOURCE = ROOT / "checker"
# For the first words of each row of the table: a certificate, and the rows that it also needs.
ROWS = {
    "Any": (None,),
    "A Hamiltonian": ("figure_eight",),
    "A rational first": ("rational_centre", "A Hamiltonian"),
    "A [large": ("frozen/v2_mirror", "A Hamiltonian"),
    "Logarithms": ("frozen/v2", "A Hamiltonian"),
    "A rational field": ("frozen/v3", "A Hamiltonian"),
    "An exact": ("frozen/v3_bound", "A Hamiltonian"),
    "Counts with": ("frozen/v4_poles", "A Hamiltonian", "An exact"),
    "A higher": ("frozen/v3_order", "A Hamiltonian"),
    "A concrete": ("selkov",),
    "Periods": ("frozen/v3_periods", "A concrete"),
    "No other": ("frozen/v4_plane", "A concrete", "Periods"),
    "A range": ("frozen/v3_range",),
    "Functions": ("elementary", "A concrete"),
    "Switches": ("piecewise", "A concrete", "Functions"),
}
BUILT = {"elementary": test_certificates.ROOT, "piecewise": test_switches.CROSSING}
CHECKED = {row: files[0] for row, files in ROWS.items() if files[0]}


def data(name):
    if name in BUILT:
        return pack(BUILT[name])
    return (ROOT / "certificates" / f"{name}.msgpack").read_bytes()


def python(code):
    """With `files`, from each name to its certificate."""
    files = pickle.dumps({name: data(name) for name in CHECKED.values()})
    code = f"import pickle, sys; files = pickle.load(sys.stdin.buffer){code}"
    return subprocess.check_output([sys.executable, "-c", code], input=files, cwd=ROOT)


@cache
def loaded():
    """The files of each check. The process loads sympy once, and the checker anew for each."""
    code = """
import json
found = {}
for name, data in files.items():
    import checker
    checker.check(data)
    own = [module for module in sys.modules if module.partition(".")[0] == "checker"]
    found[name] = [sys.modules.pop(module).__file__ for module in own]
print(json.dumps(found))
"""
    found = json.loads(python(code))
    return {name: {ROOT / file for file in files} for name, files in found.items()}


def listed(row):
    section = (ROOT / "README.md").read_text(encoding="utf-8").split("## What a referee")[1]
    [line] = [line for line in section.splitlines() if line.startswith(f"| {row}")]
    files = set()
    for folder, names in re.findall(r"`([\w/]*)\{([^}]*)\}`", line.split("|")[3]):
        files |= {SOURCE / folder / f"{name}.py" for name in names.split(", ")}
    return files


def code(files):
    """A folder's `__init__` of one line has only a docstring."""
    return {file for file in files if len(file.read_text(encoding="utf-8").splitlines()) > 1}


@pytest.mark.parametrize("row", CHECKED)
def test_the_readme_names_exactly_what_a_check_loads(row):
    name, *more = ROWS[row]
    spared = {SOURCE / "arithmetic" / "ring.py"} if name in BUILT else set()  # as "Any" says
    assert code(loaded()[name]) == set().union(*map(listed, ["Any", row, *more])) - spared


def test_every_kind_has_a_row():
    rules = {unpack(data(name))["rule"] for name in CHECKED.values()}
    assert rules == KINDS.keys()


@pytest.mark.parametrize("name", ["figure_eight", "selkov"])
def test_the_two_plain_kinds_stay_within_two_thousand_lines(name):
    assert (
        sum(len(file.read_text(encoding="utf-8").splitlines()) for file in loaded()[name]) <= 2000
    )


def test_decoding_and_limits_load_no_rule_and_no_sympy():
    code = """
import checker.limits
assert {name[8:] for name in sys.modules if "checker" in name} == {"", "errors", "limits"}
from checker.run import plan
for data in files.values():
    plan(data, len(data))
heavy = {"sympy", "multiprocessing", "rules"} & {name.split(".")[-1] for name in sys.modules}
assert not heavy, heavy
"""
    python(code)
