import json
import re
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import sympy
from flint import ctx
from IPython.core.interactiveshell import InteractiveShell
from traitlets.config import Config

import checker
import prover
from tests.support import CASES, ROOT

PAGE = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")


def test_the_example_runs():
    namespace = {}
    exec(re.search(r"```python\n(.*?)```", PAGE, re.DOTALL)[1], namespace)
    assert isinstance(namespace["theorem"], checker.Theorem)


@pytest.mark.parametrize("package", [prover, checker])
def test_every_public_name_exists_and_is_documented(package):
    for name in package.__all__:
        assert getattr(package, name).__name__ == name and f"`{name}" in PAGE


def test_the_notebook_runs_and_its_results_typeset():
    shell = InteractiveShell(config=Config({"HistoryManager": {"enabled": False}}))
    shell.display_formatter.active_types = shell.display_formatter.format_types
    cells = json.loads((ROOT / "docs" / "example.ipynb").read_text("utf-8"))["cells"]
    kinds = []
    for cell in (cell for cell in cells if cell["cell_type"] == "code"):
        outcome = shell.run_cell("".join(cell["source"]))
        outcome.raise_error()
        shown, _ = shell.display_formatter.format(outcome.result)
        assert len(shown.pop("text/plain")) < 300
        kinds += shown
    assert kinds == ["text/latex", "text/html", *["text/latex"] * 2, "image/png", "text/latex"]
    assert shell.user_ns["best"].limit_cycles == 5


def test_dir_lists_the_api():
    assert set(dir(prover)) == {*prover.__all__, "__version__"}


def test_one_version_everywhere():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert prover.__version__ == checker.__version__ == version
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text()


@pytest.mark.parametrize("levels", [np.linspace(-0.08, -0.02, 4), [-0.08, -0.02], object(), None])
def test_several_levels_are_not_one(levels):
    with pytest.raises(prover.BadInput, match="level: expected a number"):
        prover.enclose("figure_eight", "left", levels)


def test_several_levels_go_to_sample():
    table = prover.sample("van_der_pol", "centre", np.array([1.0, 3.0]))
    assert [row.level for row in table.rows] == [1, 3]
    assert [float(row.values["I"][0]) for row in table.rows] == pytest.approx([np.pi, -3 * np.pi])


def test_numpy_and_sympy_numbers_are_options():
    plain = prover.prove("van_der_pol", order=8, tolerance="1/1000").certificate
    options = {"order": np.int64(8), "tolerance": sympy.Rational(1, 1000), "jobs": np.int32(1)}
    assert prover.prove(CASES / "van_der_pol.toml", **options).certificate == plain


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: prover.prove(5), "expected a Problem"),
        (lambda: prover.prove("van_der_pol", order=2.5), "order"),
        (lambda: prover.prove("van_der_pol", epsilon=0.1, order=2), "barriers take none"),
        (lambda: prover.enclose("van_der_pol", 0, 1), "expected a Family"),
        (lambda: prover.sample("van_der_pol", levels=[1]), "need a family"),
        (lambda: prover.sample("van_der_pol", "centre", []), "no level"),
        (lambda: prover.solve("figure_eight", ["left:0=1"]), "at"),
        (lambda: prover.design("figure_eight", vary={"alpha": (0, 1)}), "is an unknown"),
        (lambda: prover.design("figure_eight", resume="folder"), "with `vary`"),
        (lambda: prover.plot("oval", "van_der_pol"), "choose from"),
    ],
)
def test_wrong_arguments_are_named(call, words):
    with pytest.raises(prover.BadInput, match=words):
        call()


def test_solve_places_a_zero():
    problem = prover.Problem("(x^2 + y^2)/2", g="(a - x^2)y", unknowns=["a"])
    assert prover.solve(problem, [("centre", 6, 0)]).parameters == {"a": 3}


def test_show_and_latex_check_first():
    proof = prover.prove("van_der_pol")
    assert "at least 1 limit cycle" in prover.show(proof, problem="van_der_pol")
    assert "at least 1 limit cycle" in prover.latex(proof.certificate)
    with pytest.raises(checker.Rejected, match="g differs"):
        prover.show(proof, problem="lienard_six")
    with pytest.raises(checker.Unreadable):
        prover.latex(proof.certificate[:-1])


def test_threads_leave_flints_precision_alone():
    before = ctx.prec
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(4) as pool:
            found = list(pool.map(prover.families, ["figure_eight"] * 8))
            proofs = set(pool.map(lambda n: prover.prove(n).certificate, ["van_der_pol"] * 8))
    finally:
        sys.setswitchinterval(interval)
    assert ctx.prec == before and len(proofs) == 1 and all(f == found[0] for f in found)
