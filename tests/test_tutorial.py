import re
import shlex

import pytest

from tests.support import ROOT, run


@pytest.mark.parametrize("name", ["README.md", "docs/tutorial.md", "docs/counts.md"])
def test_a_page_runs_and_prints_what_it_says(tmp_path, name):
    page = (ROOT / name).read_text("utf-8")
    (problem,) = re.findall(r"```toml\n(.*?)```", page, re.DOTALL)
    (tmp_path / re.search(r"[Ss]ave this as `(.+?)`", page)[1]).write_text(problem, "utf-8")
    sessions = "".join(re.findall(r"```console\n(.*?)```", page, re.DOTALL))
    steps = [step.splitlines() for step in re.split(r"^\$ ", sessions, flags=re.MULTILINE)[1:]]
    assert {command.split()[0] for command, *_ in steps} == {"abelian", "prove", "check"}
    for command, *shown in steps:
        result = run(*shlex.split(command), cwd=tmp_path)
        assert result.returncode == 0, f"{command}: {result.stderr}"
        for excerpt in "\n".join(shown).split("..."):
            assert excerpt.strip() in result.stdout, command
        for written in re.findall(r"-o (\S+)", command):
            assert (tmp_path / written).stat().st_size
