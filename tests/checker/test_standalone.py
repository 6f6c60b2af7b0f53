"""The checker needs nothing of the prover's, and only a finished check gives a verdict."""

import ast
import json
import os
import shutil
import subprocess
import sys
from contextlib import suppress
from importlib.metadata import distribution
from multiprocessing import parent_process
from types import SimpleNamespace

import msgpack
import pytest
from packaging.requirements import Requirement
from typer.testing import CliRunner

from checker import Rejected, Unreadable, __version__, check, cli, pool
from checker import run as running
from checker.cli import app
from checker.reports import as_json
from checker.small_eps.ovals import theorem
from checker.small_eps.ovals.oval import check_oval
from tests.checker.test_decode import certificate, document
from tests.support import CASES, ROOT

LIBRARIES = {"sympy", "msgpack", "typer"}


@pytest.fixture
def paths(tmp_path):
    for rule in ("area", "line"):
        (tmp_path / rule).write_bytes(certificate(rule))
    return [tmp_path / "area", tmp_path / "line"]


@pytest.fixture
def pooled(monkeypatch):
    monkeypatch.setattr(running, "POOL_WORK", 0)


def python(*args, cwd):
    return subprocess.run([sys.executable, *args], cwd=cwd, capture_output=True, encoding="utf-8")


def assert_same_theorems(result, paths):
    assert (result.returncode, result.stderr) == (0, "")
    expected = [{**as_json(check(path)), "file": str(path)} for path in paths]
    assert [json.loads(line) for line in result.stdout.splitlines()] == expected


def install(name, folder):
    """Link an installed library, and those that it requires, into `folder`."""
    library = distribution(name)
    for top in {file.parts[0] for file in library.files} - {"..", "__pycache__"}:
        with suppress(FileExistsError):
            (folder / top).symlink_to(library.locate_file(top))
    for needed in map(Requirement, library.requires or ()):
        if not needed.marker or needed.marker.evaluate({"extra": ""}):
            install(needed.name, folder)


def test_a_copy_of_the_folder_checks_with_three_libraries(tmp_path, paths):
    shutil.copytree(ROOT / "checker", tmp_path / "checker")
    for name in LIBRARIES:
        install(name, tmp_path)
    bare = ("-E", "-S")  # no PYTHONPATH and no site-packages
    for name in ("flint", "prover", "numpy"):
        assert "ModuleNotFoundError" in python(*bare, "-c", f"import {name}", cwd=tmp_path).stderr
    assert_same_theorems(python(*bare, "-m", "checker", "--json", *paths, cwd=tmp_path), paths)
    version = python(*bare, "-m", "checker", "--version", cwd=tmp_path)
    assert (version.returncode, version.stdout) == (0, f"abelcert {__version__}\n")


def test_the_source_imports_nothing_else():
    imported = set()
    for path in (ROOT / "checker").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom) and not node.level:
                imported.add(node.module.partition(".")[0])
    assert imported - sys.stdlib_module_names == LIBRARIES


def test_flint_is_not_loaded_even_where_it_is_installed(paths):
    code = "import sys, checker; checker.check(sys.argv[1]); print('flint' in sys.modules)"
    assert python("-c", code, paths[0], cwd=ROOT).stdout == "False\n"


def test_sympy_is_not_loaded_until_there_is_something_to_check():
    code = "import sys, checker.cli; print('sympy' in sys.modules)"
    assert python("-c", code, cwd=ROOT).stdout == "False\n"


def test_a_program_whose_sympy_already_uses_flint_gets_the_same_theorems(paths):
    code = (
        "import os; os.environ['SYMPY_GROUND_TYPES'] = 'flint'; import sympy;"
        "assert 'flint' in str(sympy.QQ.dtype); from checker.cli import app; app()"
    )
    assert_same_theorems(python("-c", code, "--json", *paths, cwd=ROOT), paths)


@pytest.mark.parametrize("rule", ["area", "line"])
def test_workers_give_the_same_theorem(pooled, rule):
    assert check(certificate(rule), jobs=2) == check(certificate(rule))


def test_a_rejection_in_a_worker_keeps_its_rule_and_place(pooled):
    top = document()
    top["ovals"][1]["level"] = [5, 2]
    messages = set()
    for jobs in (1, 2):
        with pytest.raises(Rejected, match=r"^oval 1 .*box \d+") as caught:
            check(msgpack.packb(top), jobs=jobs)
        messages.add((caught.value.rule, str(caught.value)))
    assert len(messages) == 1


def die_on_the_last_oval(setting, number, oval):
    assert parent_process()
    if number == 1:
        os.kill(os.getpid(), 9)
    return check_oval(setting, number, oval)


def test_a_killed_worker_gives_no_verdict(pooled, monkeypatch, paths):
    monkeypatch.setattr(theorem, "check_oval", die_on_the_last_oval)
    result = CliRunner().invoke(app, ["--json", "--jobs", "2", str(paths[0])])
    assert result.exit_code == 4
    line = json.loads(result.stdout)
    assert line["verdict"] == "unreadable" and "worker process died" in line["reason"]


def test_workers_end_with_their_parent(tmp_path, paths):
    script = tmp_path / "orphans.py"
    script.write_text(
        f"import os, sys, time; sys.path.insert(0, {str(ROOT)!r})\n"
        "from checker import check, run\n"
        "from checker.small_eps.ovals import theorem\n"
        "from multiprocessing import parent_process\n"
        "def kill_parent(setting, number, oval):\n"
        "    if number == 0:\n"
        "        os.kill(parent_process().pid, 9)\n"
        "    time.sleep(20)\n"
        "    print('still here', flush=True)\n"
        "    os._exit(1)\n"
        "if __name__ == '__main__':\n"
        "    run.POOL_WORK, theorem.check_oval = 0, kill_parent\n"
        "    check(sys.argv[1], jobs=2)\n"
    )
    result = python(script, paths[0], cwd=tmp_path)  # returns once no worker holds its output
    assert (abs(result.returncode), result.stdout) == (9, "")


def test_one_process_is_used_where_a_pool_cannot_be(pooled, monkeypatch):
    def refuse(*args, **options):
        raise OSError("no semaphores")

    monkeypatch.setattr(pool, "ProcessPoolExecutor", refuse)
    assert check(certificate(), jobs=2) == check(certificate())


def test_a_script_without_a_main_guard_gets_a_short_hint(tmp_path, paths):
    script = tmp_path / "unguarded.py"
    script.write_text(
        f"import multiprocessing, sys; sys.path.insert(0, {str(ROOT)!r})\n"
        "from checker import check, run\n"
        "multiprocessing.set_start_method('spawn', force=True)\n"
        "run.POOL_WORK = 0\n"
        "check(sys.argv[1], jobs=2)\n"
    )
    lines = python(script, paths[0], cwd=tmp_path).stderr.splitlines()
    assert len(lines) < 25 and "Unreadable" in lines[-1] and "__main__" in lines[-1]


def test_short_help():
    result = CliRunner().invoke(app, ["-h"])
    assert result.exit_code == 0 and "Verify certificates" in result.stdout


def test_default_jobs_follow_the_affinity_mask(monkeypatch, paths):
    asked = []
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 3, 5, 8, 9}, raising=False)
    monkeypatch.setattr(cli, "check", lambda file, jobs: asked.append(jobs) or check(file))
    assert CliRunner().invoke(app, [str(paths[0])]).exit_code == 0 and asked == [5]


@pytest.mark.parametrize("wrap", [bytearray, memoryview, lambda b: SimpleNamespace(certificate=b)])
def test_a_proof_or_a_buffer_stands_for_its_bytes(wrap):
    assert check(wrap(certificate())) == check(certificate())


@pytest.mark.parametrize("wrong", [None, 0, [1], SimpleNamespace(certificate="text")])
def test_another_type_is_named(wrong):
    with pytest.raises(TypeError, match=f"not {type(wrong).__name__}$"):
        check(wrong)


def test_a_problem_is_sent_to_prove(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = CASES / "figure_eight.toml"
    for problem in (path, path.read_bytes(), path.read_text(encoding="utf-8"), "figure_eight"):
        with pytest.raises(Unreadable, match="run `prove`"):
            check(problem)
    for other in (b"plain words", "missing.msgpack", "null\0"):
        with pytest.raises(Unreadable, match="^(?!.*prove)"):
            check(other)
