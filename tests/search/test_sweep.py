import os
from fractions import Fraction

import pytest

from prover import BadInput, CannotProve, load
from prover.runtime.output import write_atomically
from prover.search import sweep
from prover.search.design import Effort
from tests.support import local_cluster, run

# At k = 0 the term in c is gone, at k = 1 there is no problem, and at k = 2 no oval.
PROBLEM = """
hamiltonian = "x^2 + y^2/(1 - k)"
g = "(a + b*x^2 + k*c*x^4)*y"
unknowns = ["a", "b", "c"]
[parameters]
k = 0
"""
SPAN = "k=-1:2:4"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "in.toml").write_text(PROBLEM)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def swept(span=SPAN, output="out.toml", seed=0, scheduler=None):
    sweep.run_sweep("in.toml", {}, span, output, Effort(seed, 8, 3, 1000, 0), 1, scheduler)


def kept(folder, output="out.toml"):
    return {path.name: path.read_bytes() for path in (folder / f"{output}.sweep").iterdir()}


def test_values_are_exact():
    assert sweep.parse_sweep("λ=0:1:4") == ("λ", [Fraction(k, 3) for k in range(4)])


def test_ranks_the_members_and_writes_the_best(folder):
    options = ["--sweep", "k=2:-1:4", "--samples", 8, "--restarts", 3, "--jobs", 2]
    result = run("abelian", "design", "in.toml", "-o", "out.toml", *options, cwd=folder)
    assert result.returncode == 0, result.stderr
    table = [line.split()[:2] for line in result.stdout.splitlines()[1:5]]
    assert table == [["-1", "2"], ["0", "1"], ["2", "0"], ["1", "0"]]
    best = load("out.toml")
    assert (best.parameters["k"], best.cycles) == (-1, 2)


def test_an_interruption_keeps_finished_members(folder, monkeypatch, capsys):
    def interrupted(path, data):
        write_atomically(path, data)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(sweep, "write_atomically", interrupted)
        swept()
    [first] = (folder / "out.toml.sweep").iterdir()
    written = first.stat().st_mtime_ns
    swept()
    assert "1 of 4 members kept" in capsys.readouterr().err
    assert first.stat().st_mtime_ns == written
    whole = kept(folder)
    first.write_text("damaged")
    swept()
    assert kept(folder) == whole
    swept(seed=1)
    assert len(kept(folder)) == 2 * len(whole)


def die(problem, effort):
    os._exit(1)


def test_a_dead_worker_is_an_error_and_no_result(folder, monkeypatch):
    monkeypatch.setattr(sweep, "_attempt", die)
    with pytest.raises(CannotProve, match="worker failed"):
        swept()
    assert not kept(folder) and not (folder / "out.toml").exists()


def test_dask_gives_the_same_bytes(folder):
    with local_cluster(folder) as cluster:
        swept(output="dask.toml", scheduler=cluster.scheduler_address)
        assert cluster.scheduler.n_tasks == 3
    swept()
    assert kept(folder, "dask.toml") == kept(folder)
    assert (folder / "dask.toml").read_bytes() == (folder / "out.toml").read_bytes()


@pytest.mark.parametrize(
    "span, message",
    [
        ("k=0:1", "NAME=FROM:TO:COUNT"),
        ("k=0:1:2.5", "whole number"),
        ("k=0:1:1", "COUNT must be 1"),
        ("m=0:1:2", "no such parameter"),
        ("a=0:1:2", "is an unknown"),
    ],
)
def test_bad_sweeps(span, message, folder):
    with pytest.raises(BadInput, match=message):
        swept(span)
    assert not (folder / "out.toml.sweep").exists()
