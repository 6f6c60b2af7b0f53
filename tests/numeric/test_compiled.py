import os
import subprocess
import sys

import pytest

from tests.support import ROOT

OUTER = """
from callee import part
from prover.flow.compiled import lean

@lean
def whole(x):
    return part(x) + 1 / (x - x)**2 if x < 0 else part(x)
"""
CALLEE = "from prover.flow.compiled import lean\n@lean\ndef part(x):\n    return {} * x\n"
FULL_DISK = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))\n"


@pytest.fixture
def answer(tmp_path):
    (tmp_path / "outer.py").write_text(OUTER)
    (tmp_path / "callee.py").write_text(CALLEE.format(2))

    def run(before="", **variables):
        code = before + "from outer import whole; print(whole(1.0), whole(-1.0))"
        env = {k: v for k, v in os.environ.items() if not k.startswith("NUMBA_")}
        env |= {"PYTHONPATH": str(ROOT), **variables}
        done = subprocess.run(
            [sys.executable, "-Bc", code], cwd=tmp_path, env=env, capture_output=True, text=True
        )
        return done.stdout + done.stderr

    return run


def test_the_cache_is_used_repaired_and_renewed(answer, tmp_path):
    assert answer() == "2.0 inf\n"
    [index], [data] = (tmp_path.glob(f"__pycache__/*.{end}") for end in ("nbi", "nbc"))
    for damaged in (index, data):
        damaged.write_bytes(b"")
        assert answer() == "2.0 inf\n" and damaged.stat().st_size
    written = data.stat().st_mtime_ns
    assert answer() == "2.0 inf\n" and data.stat().st_mtime_ns == written
    (tmp_path / "callee.py").write_text(CALLEE.format(3))
    assert answer() == "3.0 inf\n" and not data.exists()


@pytest.mark.skipif(os.name != "posix", reason="no limits on files here")
def test_a_full_disk_only_costs_time(answer):
    assert answer(FULL_DISK) == "2.0 inf\n"


def test_no_folder_for_the_cache_is_needed(answer, tmp_path):
    (blocked := tmp_path / "__pycache__").touch()
    assert answer(HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == "2.0 inf\n"


def test_it_compiles_where_numba_is_told_not_to(answer):
    assert answer(NUMBA_DISABLE_JIT="1") == "2.0 inf\n"
