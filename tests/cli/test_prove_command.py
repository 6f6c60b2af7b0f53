import json
import os
import pty
import signal
import subprocess
import sys
import termios

import pytest

from prover import CannotProve, load, prove
from prover.runtime import parallel
from tests.support import CASES, ROOT, run

ENVIRONMENT = {**os.environ, "PYTHONPATH": str(ROOT)}
LONG_JOB = [sys.executable, "-m", "prover", "quartic_24", "--tolerance", "1e-150", "--jobs", "2"]
REFUSALS = {
    "critical_level": "critical point of H near (0, 0)",
    "empty_level": "no oval at this level",
    "huge_power": "degree limit",
    "not_polynomial": "cos",
    "open_curve": "not closed",
    "two_families": "near (0, 0) lies between the ovals at h = -0.1 and h = 0.1",
    "unknown_name": "'k'",
}


def test_prove_then_check(tmp_path):
    assert run("prove", "figure_eight", cwd=tmp_path).returncode == 0
    result = run("check", "cert.msgpack", cwd=tmp_path)
    assert result.returncode == 0 and "at least 5 limit cycles" in result.stdout
    assert (tmp_path / "cert.msgpack").read_bytes() == prove(load("figure_eight")).certificate
    assert os.listdir(tmp_path) == ["cert.msgpack"]


@pytest.mark.parametrize("path", sorted((CASES / "refused").iterdir()), ids=lambda path: path.stem)
def test_a_refusal_keeps_the_earlier_certificate(path, tmp_path):
    (tmp_path / "cert.msgpack").write_bytes(b"earlier")
    result = run("prove", path, cwd=tmp_path)
    assert path.read_text().startswith(f"# Exit {result.returncode}")
    assert REFUSALS[path.stem] in result.stderr and "Traceback" not in result.stderr
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"earlier"]


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (["--tolerance", "0"], 2, "must be positive"),
        (["--order", "0"], 2, "order must be"),
        (["--set", "alpha"], 2, "NAME=VALUE"),
        (["-o", "missing/cert.msgpack"], 2, "cannot write"),
        (["--set", "alpha=0"], 3, "fewer than `cycles`"),
    ],
)
def test_bad_options(arguments, code, words, tmp_path):
    result = run("prove", "figure_eight", *arguments, cwd=tmp_path)
    assert (result.returncode, os.listdir(tmp_path)) == (code, []) and words in result.stderr


def test_minsize_is_reported(tmp_path):
    result = run("prove", "van_der_pol", "--order", 2, "--minsize", "0.1", cwd=tmp_path)
    assert result.returncode == 0 and "wider than the tolerance" in result.stdout


def test_names_cannot_drive_the_terminal(tmp_path):
    text = (CASES / "van_der_pol.toml").read_text().replace('"centre"', '"\\u001b[2Jλ"')
    (tmp_path / "p.toml").write_text(text, encoding="utf-8")
    for result in (
        run("prove", "p.toml", cwd=tmp_path),
        run("check", "cert.msgpack", cwd=tmp_path),
    ):
        assert result.returncode == 0 and "\x1b" not in result.stdout and "[2Jλ" in result.stdout


def test_progress_shows_on_a_terminal_and_ctrl_c_loses_nothing(tmp_path):
    (tmp_path / "cert.msgpack").write_bytes(b"earlier")
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 80))
    with subprocess.Popen(
        LONG_JOB,
        cwd=tmp_path,
        env=ENVIRONMENT,
        stderr=terminal,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        seen = b""
        while b"covering the ovals" not in seen:
            seen += os.read(screen, 4096)
        os.killpg(process.pid, signal.SIGINT)
        while b"interrupted" not in seen:
            seen += os.read(screen, 4096)
    os.close(screen)
    assert process.returncode == 130 and b"Traceback" not in seen
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"earlier"]


@pytest.mark.parametrize(
    ("argument", "absent"),
    [("van_der_pol", {"checker.small_eps.rules"}), ("--help", {"flint", "msgpack", "checker"})],
)
def test_prove_imports_nothing_heavy(argument, absent, tmp_path):
    script = (
        "import atexit, json, sys; from prover.cli.prove import app;"
        "atexit.register(lambda: print(json.dumps(list(sys.modules)))); app()"
    )
    command = [sys.executable, "-c", script, argument]
    output = subprocess.check_output(command, cwd=tmp_path, env=ENVIRONMENT, text=True)
    heavy = absent | {"sympy", "numba", "numpy", "scipy", "matplotlib", "dask"}
    assert not heavy & set(json.loads(output.splitlines()[-1]))


def test_a_pool_gives_the_same_bytes(monkeypatch):
    monkeypatch.setattr(parallel, "POOL_SECONDS", 0)
    for problem in map(load, ("figure_eight", "rational_centre")):
        assert prove(problem, jobs=2).certificate == prove(problem).certificate


def die_in_a_worker(parent):
    if os.getpid() != parent:
        os.kill(os.getpid(), signal.SIGKILL)


def test_a_killed_worker_is_an_error(monkeypatch):
    monkeypatch.setattr(parallel, "POOL_SECONDS", 0)
    with pytest.raises(CannotProve, match="worker process died"):
        parallel.spread(die_in_a_worker, [os.getpid()] * 4, 2, "test")


@pytest.mark.parametrize(
    "command", [["prove"], ["abelian", "sample"], ["abelian", "design"]], ids=" ".join
)
def test_no_output_replaces_its_input(command, tmp_path):
    text = (CASES / "search" / "cubic.toml").read_text()
    (tmp_path / "p.toml").write_text(text)
    result = run(*command, "p.toml", "-o", "./p.toml", cwd=tmp_path)
    assert result.returncode == 2 and "would replace the input" in result.stderr
    assert (tmp_path / "p.toml").read_text() == text


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
@pytest.mark.parametrize("command", [["checker"], ["prover.abelian", "show"]], ids=" ".join)
def test_a_full_disk_is_named(command):
    with open("/dev/full", "w") as full:
        result = subprocess.run(
            [sys.executable, "-m", *command, ROOT / "certificates" / "selkov.msgpack"],
            env=ENVIRONMENT,
            stdout=full,
            stderr=subprocess.PIPE,
            text=True,
        )
    assert result.returncode == 2 and "Traceback" not in result.stderr
    assert result.stderr.endswith("cannot write the output: No space left on device\n")


def test_a_second_range_is_refused(tmp_path):
    result = run("prove", "van_der_pol", "--range", "a=1:2", "--range", "b=1:2", cwd=tmp_path)
    assert result.returncode == 2 and "takes one parameter" in result.stderr
