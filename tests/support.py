import ast
import json
import os
import re
import subprocess
import sys
import traceback
from contextlib import contextmanager, suppress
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


def decoded(data):
    """A certificate, whatever work it asks for."""
    from checker.kinds import kind_of
    from checker.wire import unpack

    kind = kind_of(top := unpack(data))
    return kind.load(kind.decode).decode(top)


def reference(name):
    return json.loads((CASES / f"{name}.json").read_text())


def complaints(result):
    """What a command wrote to stderr besides its progress."""
    return [line for line in result.stderr.splitlines() if not re.match(r"\[\d+:\d\d\] ", line)]


def idle_conditions(package, forgeries):
    """The places of those calls of `require` in a module or package that refuse no forgery.

    A forgery is a certificate, or a function that calls one rule.
    """
    from checker import Rejected, check

    home = Path(package.__file__)
    files = home.parent.rglob("*.py") if home.stem == "__init__" else [home]
    conditions = {
        (file, node.lineno)
        for file in files
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "require"
    }
    assert conditions
    for data in forgeries:
        with suppress(Rejected), _refusing(conditions):
            data() if callable(data) else check(data)
    return conditions


@contextmanager
def _refusing(conditions):
    """Strike out the call that a rejection came from."""
    try:
        yield
    except Exception as error:
        while error.__context__:
            error = error.__context__
        frames = traceback.extract_tb(error.__traceback__)
        conditions -= {(Path(frame.filename), frame.lineno) for frame in frames}
        raise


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
