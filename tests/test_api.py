import re

import pytest

import checker
import prover
from tests.support import ROOT

PAGE = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")


def test_the_example_runs():
    namespace = {}
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], namespace)
    assert isinstance(namespace["theorem"], checker.Theorem)


@pytest.mark.parametrize("package", [prover, checker])
def test_every_public_name_exists_and_is_documented(package):
    for name in package.__all__:
        assert getattr(package, name).__name__ == name and f"`{name}" in PAGE
