import os
import subprocess
import sys
import time
from unittest.mock import Mock

import pytest

from prover.runtime import progress
from prover.runtime.parallel import cores, process_pool
from tests.support import ROOT

HEAD = (
    f"import multiprocessing, os, sys, time; sys.path.insert(0, {str(ROOT)!r})\n"
    "from prover.runtime import parallel\n"
    "parallel.POOL_SECONDS = 0\n"
)


def script(tmp_path, text):
    (tmp_path / "script.py").write_text(HEAD + text)
    return subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True
    )


def test_workers_end_with_a_killed_parent(tmp_path):
    # The output stays open for as long as a worker lives.
    result = script(
        tmp_path,
        "def work(k):\n"
        "    if parent := multiprocessing.parent_process():\n"
        "        if k == 2: os.kill(parent.pid, 9)\n"
        "        time.sleep(20); print('still here', flush=True); os._exit(1)\n"
        "if __name__ == '__main__': parallel.spread(work, [0, 1, 2], 2, '')\n",
    )
    assert (abs(result.returncode), result.stdout) == (9, "")


def test_a_script_without_a_guard_gets_a_hint(tmp_path):
    result = script(
        tmp_path,
        "multiprocessing.set_start_method('spawn', force=True)\n"
        "parallel.spread(abs, [1, 2, 3], 2, '')\n",
    )
    assert '__name__ == "__main__"' in result.stderr.splitlines()[-1]
    assert result.stderr.count("Traceback") == 1


@pytest.mark.skipif(not hasattr(os, "sched_getaffinity"), reason="no affinity masks here")
def test_default_jobs_follow_the_affinity_mask(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {3, 5, 9})
    assert (cores(), cores(7)) == (3, 7)


def test_progress_off_a_terminal_is_a_plain_line_with_its_stage(monkeypatch, capsys):
    monkeypatch.setattr(progress, "DELAY", 0)
    seen = ""
    with progress.displayed():
        for _ in progress.counted(range(1), 1, "covering"):
            while "\n" not in seen:
                time.sleep(0.05)
                seen += capsys.readouterr().err
    assert seen.endswith("] covering 0/1\n") and "\r" not in seen


def test_closing_a_stream_stops_its_own_workers_and_no_others(tmp_path):
    result = script(
        tmp_path,
        "def work(k):\n"
        "    if k > 1: time.sleep(20); print('still here', flush=True)\n"
        "if __name__ == '__main__':\n"
        "    stream = parallel.streamed(work, range(4), 2, '')\n"
        "    next(stream), next(stream)\n"
        "    other = multiprocessing.Process(target=time.sleep, args=[20], daemon=True)\n"
        "    other.start(); stream.close()\n"
        "    print(multiprocessing.active_children() == [other])\n",
    )
    assert result.stdout == "True\n"


def test_a_pool_on_windows_has_at_most_61_workers(monkeypatch):
    pool = Mock()
    monkeypatch.setattr("concurrent.futures.ProcessPoolExecutor", pool)
    monkeypatch.setattr("prover.runtime.parallel.sys", Mock(platform="win32", modules={}))
    with process_pool(64):
        assert pool.call_args.args[0] == 61
