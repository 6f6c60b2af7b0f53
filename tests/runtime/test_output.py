import os

import pytest
from typer.testing import CliRunner

from prover import BadInput, prove
from prover.cli import abelian
from prover.cli.prove import app
from tests.support import CASES, ROOT

PROBLEM = (CASES / "van_der_pol.toml").read_bytes()
CERTIFICATE = (ROOT / "certificates" / "van_der_pol.msgpack").read_bytes()


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize(
    ("command", "name", "contents"),
    [
        ([], "mine.toml", PROBLEM),
        ([], "mine.txt", PROBLEM),
        (["sample"], "mine.toml", PROBLEM),
        (["sample"], "mine.csv", CERTIFICATE),
        (["design"], "mine.toml", CERTIFICATE),
        (["plot", "cover"], "mine.png", CERTIFICATE),
    ],
    ids=lambda value: str(value)[:12],
)
def test_no_file_is_replaced_by_another_kind(command, name, contents, tmp_path):
    (tmp_path / name).write_bytes(contents)
    result = CliRunner().invoke(
        abelian.app if command else app, [*command, "figure_eight", "-o", name]
    )
    assert result.exit_code == 2 and "would replace" in result.stderr
    assert (tmp_path / name).read_bytes() == contents


def test_the_mode_is_kept_and_read_only_is_respected(tmp_path):
    proof, path = prove("van_der_pol"), tmp_path / "proof"
    path.write_text("old")
    path.chmod(0o444)
    with pytest.raises(BadInput, match="read-only"):
        proof.save(path)
    assert path.read_text() == "old"
    path.chmod(0o600)
    proof.save(path)
    assert path.stat().st_mode & 0o777 == 0o600 and path.read_bytes() == proof.certificate


def test_a_folder_is_no_file():
    result = CliRunner().invoke(app, ["van_der_pol", "-o", "newdir/"])
    assert result.exit_code == 2 and "folder" in result.stderr and not os.listdir()
