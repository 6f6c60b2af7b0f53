"""Every archived certificate checks, is the file that the index names, and is about its problem."""

import hashlib
import os
import re

import pytest

from checker import check
from checker.display import counted
from checker.run import plan
from checker.wire import VERSIONS
from prover import Problem, load
from prover.problem.file import built_in
from tests.support import ROOT, run

ARCHIVE = ROOT / "certificates"
ROW = r"^\| `(\S+\.msgpack)` \| ([^:|]+?)(?:, degree (\d+)\b|:).*`([0-9a-f]{64})` \|$"
INDEX = re.findall(ROW, (ARCHIVE / "README.md").read_text(encoding="utf-8"), re.MULTILINE)
SLOW = {"octic_126.msgpack", "decic_164.msgpack"}  # their rules are those of sextic_68


def stated(theorem):
    if getattr(theorem, "unknowns", None):
        return f"At most {counted(sum(count.at_most for count in theorem.counts), 'zero')} of I"
    if getattr(theorem, "orbits", ()):
        return counted(theorem.closed_orbits, "closed orbit")
    exactly = "Exactly " * (getattr(theorem, "exact", False) or hasattr(theorem, "region"))
    return exactly + counted(theorem.limit_cycles, "limit cycle")


def test_the_index_is_complete():
    files = {path.relative_to(ARCHIVE).as_posix() for path in ARCHIVE.rglob("*.msgpack")}
    assert files == {row[0] for row in INDEX}
    assert files >= {f"{name}.msgpack" for name in built_in()}
    assert files >= {f"frozen/v{version}.msgpack" for version in VERSIONS}


def test_the_readme_states_the_archives_records_and_prints_the_quartic():
    page = (ROOT / "README.md").read_text("utf-8")
    degrees, counts = (
        re.findall(r"\| (\d+) ", re.search(rf"^\| {title} .*", page, re.MULTILINE)[0])
        for title in ("Degree", "Limit cycles in the")
    )
    for degree, count in zip(degrees, counts, strict=True):
        assert (f"{count} limit cycles", degree) in {row[1:3] for row in INDEX}
    printed = re.search(r"```text\n(x' = .*?)```", page, re.DOTALL)[1].replace("\n ", " ")
    assert Problem(system=printed).field(1) == load("quartic_34").field(1)


@pytest.mark.parametrize(
    ("file", "statement", "degree", "digest"), INDEX, ids=[r[0] for r in INDEX]
)
def test_an_archived_file_proves_its_statement(file, statement, degree, digest):
    data = (ARCHIVE / file).read_bytes()
    assert hashlib.sha256(data).hexdigest() == digest
    if file in SLOW and not os.environ.get("ABELCERT_WHOLE_ARCHIVE"):
        plan(data, len(data))  # it still decodes, within the limits
        pytest.skip("set ABELCERT_WHOLE_ARCHIVE=1 to check it in full")
    theorem = check(data, jobs=2)
    assert (stated(theorem), theorem.degree) == (statement, int(degree) if degree else None)


@pytest.mark.parametrize(
    "problem", sorted((ARCHIVE / "frozen").glob("*.toml")), ids=lambda p: p.stem
)
def test_a_frozen_problem_file_still_describes_its_certificate(problem):
    shown = run("abelian", "show", problem.with_suffix(".msgpack"), "--problem", problem)
    assert shown.returncode == 0, shown.stderr
