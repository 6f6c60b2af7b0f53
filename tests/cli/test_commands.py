"""What every command shares, and the way from each kind of problem to `show` and `plot`."""

import json
from itertools import islice

import pytest
from typer.testing import CliRunner

from checker.cli import app as check
from prover import __version__
from prover.cli.abelian import app as abelian
from prover.cli.prove import app as prove
from prover.concrete.barriers.search.passes import CycleSearch
from tests.support import CASES

SUBCOMMANDS = [[command.callback.__name__] for command in abelian.registered_commands]
COMMANDS = [(prove, []), (check, []), (abelian, []), *((abelian, name) for name in SUBCOMMANDS)]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def invoke(app, *args, code=0):
    result = CliRunner().invoke(app, list(map(str, args)), catch_exceptions=False)
    assert result.exit_code == code, result.output
    return result


@pytest.mark.parametrize(("app", "name"), COMMANDS)
def test_version_and_short_help(app, name):
    assert __version__ in invoke(app, *name, "--version").stdout
    assert "Usage:" in invoke(app, *name, "-h").stdout


def test_prove_and_check_point_to_each_other():
    invoke(prove, "van_der_pol")
    assert "`check" in invoke(prove, "cert.msgpack", "-o", "other", code=2).stderr
    assert "`prove" in invoke(check, CASES / "van_der_pol.toml", code=4).stderr


def test_what_was_derived_is_printed_and_json_stays_clean():
    problem = CASES / "typed" / "field.toml"
    assert "H " in invoke(prove, problem).stdout
    result = invoke(abelian, "families", problem, "--json")
    assert "H " in result.stderr and len(json.loads(result.stdout)["families"]) == 1


def test_a_system_at_one_epsilon(tmp_path):
    assert "attracting" in invoke(prove, "van_der_pol", "--epsilon", "0.5").stdout
    shown = ("show", "cert.msgpack", "--problem", "van_der_pol", "--epsilon")
    assert "fields are equal" in invoke(abelian, *shown, "1/2").stdout
    assert "y' differs" in invoke(abelian, *shown, "0.4", code=3).stderr
    listed = json.loads(invoke(abelian, "show", "cert.msgpack", "--json", "--barrier", 1).stdout)
    assert ["cover" in barrier for barrier in listed["barriers"]] == [False, True]
    assert "at least 1 limit cycle" in invoke(abelian, "show", "cert.msgpack", "--latex").stdout
    for kind in ("cover", "ovals", "portrait"):
        invoke(
            abelian, "plot", kind, "cert.msgpack", "-o", f"{kind}.png", "--dpi", 30, "--no-title"
        )
        assert (tmp_path / f"{kind}.png").stat().st_size
    refused = invoke(abelian, "plot", "integral", "cert.msgpack", "-o", "a.png", code=2)
    assert "no integral" in refused.stderr


def test_cycles_that_are_gone_at_that_epsilon_are_not_ruled_out():
    output = invoke(prove, "figure_eight", "--epsilon", "0.01").stdout
    assert "states 5 cycles for small enough eps" in output and "rules out none" in output


def test_ctrl_c_keeps_the_cycles_already_proved(monkeypatch, tmp_path):
    progress = CycleSearch.progress

    def cut_short(search):
        yield from islice(progress(search), 4)
        raise KeyboardInterrupt

    monkeypatch.setattr(CycleSearch, "progress", cut_short)
    (tmp_path / "p.toml").write_text("""system = "x'' + x = (1 - x^2) x'"\ncycles = 2""")
    output = invoke(prove, "p.toml", "--jobs", 1, code=130).stdout
    assert "claims 1 limit cycle proved so far" in output and "period" in output
    assert "at least 1 limit cycle" in invoke(check, "cert.msgpack").stdout


def test_ctrl_c_replaces_no_certificate_with_a_weaker_one(monkeypatch, tmp_path):
    def cut_short(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("prover.concrete.periods.prove.narrow", cut_short)
    (tmp_path / "p.toml").write_text("""system = "x'' + x = (1 - x^2) x'" """)
    for name in "cert.msgpack", "cert.partial.msgpack":
        (tmp_path / name).write_bytes(b"earlier")
    output = invoke(prove, "p.toml", "--exact", "--jobs", 1, code=130).stdout
    assert "Wrote cert.partial-2.msgpack" in output and "cert.msgpack is as it was" in output
    assert [path.read_bytes() for path in tmp_path.glob("cert*")].count(b"earlier") == 2
    assert "at least 1 limit cycle" in invoke(check, "cert.partial-2.msgpack").stdout
