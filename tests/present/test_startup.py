"""Figures do not depend on how matplotlib is set up, and leave that as it was."""

import os
import subprocess
import sys

import pytest

from tests.support import ROOT

CERTIFICATE = str(ROOT / "certificates" / "selkov.msgpack")
PLOT = ["-m", "prover.abelian", "plot", "cover", CERTIFICATE, "-o", "a.png", "--jobs", "1"]


def python(folder, *arguments, **variables):
    environment = {**os.environ, "PYTHONPATH": str(ROOT), **variables}
    command = [sys.executable, *arguments]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)


def test_an_unknown_backend_and_bad_settings_are_ignored(tmp_path):
    (tmp_path / "matplotlibrc").write_text("backend: none\ntext.usetex: True\nfont.size: big\n")
    result = python(tmp_path, *PLOT, MPLBACKEND="no such backend")
    assert result.returncode == 0 and "Traceback" not in result.stderr
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_settings_that_stop_matplotlib_are_named(tmp_path):
    (tmp_path / "matplotlibrc").write_bytes(b"# caf\xe9\n")
    result = python(tmp_path, *PLOT)
    assert result.returncode == 2 and "Traceback" not in result.stderr
    assert "not UTF-8" in result.stderr and "matplotlibrc" in result.stderr


@pytest.mark.parametrize(
    ("before", "backend"), [("", "svg"), ("import matplotlib; matplotlib.use('pdf');", "pdf")]
)
def test_a_program_keeps_its_backend(tmp_path, before, backend):
    script = (
        f"{before}from prover.present.startup import start_matplotlib; start_matplotlib();"
        "import matplotlib, os; print(matplotlib.rcParams['backend'], os.environ['MPLBACKEND'])"
    )
    assert python(tmp_path, "-c", script, MPLBACKEND="svg").stdout.split() == [backend, "svg"]
