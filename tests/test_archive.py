"""Every archived certificate checks, is the file that the index names, and is about its problem."""

import hashlib
import re

import pytest

from checker import check
from checker.display import counted
from checker.wire import VERSIONS
from prover.problem.file import built_in
from tests.support import ROOT, run

ARCHIVE = ROOT / "certificates"
ROW = r"^\| `(\S+\.msgpack)` \| ([^:|]+?)(?:, degree (\d+)\b|:).*`([0-9a-f]{64})` \|$"
INDEX = re.findall(ROW, (ARCHIVE / "README.md").read_text(encoding="utf-8"), re.MULTILINE)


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


@pytest.mark.parametrize(
    ("file", "statement", "degree", "digest"), INDEX, ids=[r[0] for r in INDEX]
)
def test_an_archived_file_proves_its_statement(file, statement, degree, digest):
    data = (ARCHIVE / file).read_bytes()
    assert hashlib.sha256(data).hexdigest() == digest
    theorem = check(data, jobs=2)
    assert (stated(theorem), theorem.degree) == (statement, int(degree) if degree else None)


@pytest.mark.parametrize(
    "problem", sorted((ARCHIVE / "frozen").glob("*.toml")), ids=lambda p: p.stem
)
def test_a_frozen_problem_file_still_describes_its_certificate(problem):
    shown = run("abelian", "show", problem.with_suffix(".msgpack"), "--problem", problem)
    assert shown.returncode == 0, shown.stderr
