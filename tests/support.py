import json
import os
import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"
MODULES = {"prove": "prover", "check": "checker", "abelian": "prover.abelian"}


def run(command, *args, cwd=None):
    return subprocess.run(
        [sys.executable, "-m", MODULES[command], *map(str, args)],
        cwd=cwd,
        env={**os.environ, "PYTHONPATH": str(ROOT)},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )


def reference(name):
    return json.loads((CASES / f"{name}.json").read_text())


def complaints(result):
    """What a command wrote to stderr besides its progress."""
    return [line for line in result.stderr.splitlines() if not re.match(r"\[\d+:\d\d\] ", line)]


def local_cluster(folder, **options):
    from distributed import LocalCluster

    return LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        host="127.0.0.1",
        protocol="tcp",
        dashboard_address=None,
        local_directory=str(folder),
        # Without a dashboard the scheduler still serves health pages: give them a free port.
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        **options,
    )
