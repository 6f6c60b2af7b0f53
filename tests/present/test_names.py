"""The author's variables, from a problem to its certificate, its LaTeX and its figures."""

import re
from functools import cache

import pytest

from checker import Rejected, check
from checker.wire import unpack
from prover import CannotProve, Family, Problem, latex, plot, prove, show
from prover.proof.names import with_variables
from tests.checker.test_variables import KINDS, named


def oscillator(u, v):
    system = f"{u}' = -{v}; {v}' = {u} + eps (1 - {u}^2) {v}"
    return Problem(system=system, families=[Family("centre", [(0, 0)], [1, 3])])


@cache
def proof(u, v):
    return prove(oscillator(u, v), tolerance=1e-3)


@pytest.mark.parametrize(
    ("given", "version", "stated"),
    [("uv", 4, "uv"), ("xz", 4, "xz"), ("yz", 4, "yz"), ("xy", 1, "xy"), ("uh", 1, "xy")],
)
def test_names_are_written_if_they_are_new_and_can_be_held(given, version, stated):
    assert unpack(proof(*given).certificate)["version"] == version
    assert check(proof(*given)).variables == tuple(stated)
    assert "1 limit cycle" in show(proof(*given), problem=oscillator(*given))


def test_a_partial_proof_has_them_too():
    @with_variables
    def failing(problem):
        error = CannotProve()
        error.proof = proof("x", "y")
        raise error

    with pytest.raises(CannotProve) as failure:
        failing(oscillator("u", "v"))
    assert failure.value.proof.certificate == proof("u", "v").certificate


def test_a_name_in_another_place_is_another_system():
    assert "u' = -v" in show(proof("u", "v"), problem=oscillator("p", "q"))
    with pytest.raises(Rejected, match="its variables are u and v, in another order"):
        show(proof("u", "v"), problem=oscillator("v", "u"))
    with pytest.raises(Rejected, match=r"g differs by -u\^2\*v$"):
        show(proof("u", "v"), problem=Problem(system="u' = -v; v' = u + eps v"))


@pytest.mark.parametrize("name", KINDS)
def test_no_listing_and_no_latex_has_x_or_y(name):
    data = named(name, "theta", "prey")
    text, paper = show(data, boxes=True).replace("] x [", ""), latex(data)
    assert not re.search(r"\b[xy]\b", text) and not re.search(
        r"(?<![a-zA-Z])d?[xy]+(?![a-z])", paper
    )
    assert r"\dot {\theta}" in paper and r"\dot {\mathit{prey}}" in paper


def test_names_that_share_a_symbol_stay_text():
    paper = latex(named("v3_bound", "q1", "q_1"))
    assert r"\text{\ttfamily q1}" in paper and r"\text{\ttfamily q\_1}" in paper
    assert r"\text{\ttfamily uu}" in latex(named("v2_barriers", "u", "uu"))


def test_figures_have_them_on_their_axes():
    whole, zoom, tube = plot("cover", proof("u", "v"), box=_on_box()).axes
    assert [(axes.get_xlabel(), axes.get_ylabel()) for axes in (whole, zoom)] == [("u", "v")] * 2
    assert tube.get_xlabel() in "uv"
    assert plot("ovals", named("v2_barriers", "y", "x")).axes[0].get_xlabel() == "y"
    assert plot("range", named("v3_range", "V", "w")).axes[0].get_ylabel().endswith("along V")


def _on_box():
    return int(re.search(r"box (\d+): on", show(proof("u", "v"), boxes=True))[1])
