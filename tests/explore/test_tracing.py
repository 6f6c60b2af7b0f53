import subprocess
import sys

from prover import Problem
from prover.small_eps.explore.families import find_families
from tests.support import ROOT

EASY = ["y^2/2 + x^4/4 - x^2/2 + x/10", "y^2/2 + x^2/2 - x^3/3", "x*y*(1 - x - y)", "x^2 + y^22"]
THIN = "(x + y)^2 + 1e8*(x - y)^2"
SCRIPT = """
import sys
from prover import Problem
from prover.small_eps.explore.families import find_families
for H in sys.argv[1:]:
    found = find_families(Problem(H).unperturbed()).annuli
    print([(a.name, a.around, a.lo, a.hi) for a in found], "numba" in sys.modules)
"""


def test_boxes_find_the_same_easy_families_without_the_follower(monkeypatch):
    command = [sys.executable, "-c", SCRIPT, *EASY, THIN]
    lines = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout.splitlines()
    assert len(lines) == len(EASY) + 1
    monkeypatch.setattr("prover.small_eps.explore.tracing.FEW_TRACES", -1)
    for H, line in zip([*EASY, THIN], lines):
        found = find_families(Problem(H).unperturbed()).annuli
        assert line == f"{[(a.name, a.around, a.lo, a.hi) for a in found]} {H == THIN}"
