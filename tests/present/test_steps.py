"""Fields with steps in LaTeX, in figures, and compared with a problem's."""

import numpy as np
import pytest

from checker import Rejected
from prover import Problem, latex, plot, show
from prover.exact.field import Field, Step, ring
from prover.present.notation import FieldNotation
from prover.problem.steps.compare import unlike_rates
from tests.fields.test_certificates import ROOT
from tests.fields.test_switches import BAND, CROSSING, ORBIT
from tests.forgeries.builder import pack

x, y, u0, u1, u2, u3, u4 = ring(5).gens()
DATA = pack(ROOT | {"variables": ["V", "w"]})


def field(X, Y, *steps):
    """A step is a function and its arguments. A name may follow the function after a space."""
    built = []
    for label, *arguments in steps:
        function, _, name = label.partition(" ")
        built.append(Step(function, tuple(arguments), name or None))
    return Field(X, Y, steps=tuple(built))


def test_text_and_latex_have_the_named_terms():
    assert "r = sqrt(V^2 + w^2)" in show(DATA, boxes=True)
    paper = latex(DATA)
    assert "The system\n" in paper and r"- \tfrac{1}{3}Vr" in paper
    assert "where\n\\begin{align*}\n  r &= {\\sqrt{V^{2} + w^{2}}}\n" in paper


def test_a_step_without_a_name_stands_in_its_place():
    steps = ("exprel", x), ("inverse", u0 + 1), ("power", y, x), ("pi",), ("term m", u3 * y)
    notation = FieldNotation(field(2 * y * u1, u2**2 - u4 * u1**2, *steps), ("x", "y"))
    system, _, where = notation.equations()
    below = r"1 + \operatorname{exprel}\bigl(x\bigr)"
    assert rf"\dot x &= \frac{{2y}}{{{below}}}" in system
    assert r"\bigl[\bigl(y\bigr)^{x}\bigr]^{2}" in system
    assert rf"- \frac{{m}}{{\bigl({below}\bigr)^{{2}}}}" in system
    assert r"m &= y{\pi}" in where and r"\operatorname{exprel}(0) = 1" in where


ONE = field(u0 * u1, u2, ("exp", x), ("term m", x + y), ("log", u1))
OTHERS = {
    "reordered": (True, field(u2 * u0, u1, ("term n", x + y), ("log", u0), ("exp e", x))),
    "written out": (True, field(u0 * x + u0 * y, u1, ("exp", x), ("log", x + y))),
    "another function": (False, field(u0 * u1, u2, ("sin", x), ("term m", x + y), ("log", u1))),
    "another argument": (False, field(u0 * u1, u2, ("exp", y), ("term m", x + y), ("log", u1))),
    "another term": (False, field(u0 * u1, u2, ("exp", x), ("term m", x - y), ("log", u1))),
    "another rate": (False, field(u0 * u1, u2 + 1, ("exp", x), ("term m", x + y), ("log", u1))),
    "exchanged steps": (False, field(u0 * u1, u2, ("log", x + y), ("term", x + y), ("exp", x))),
    "a smaller domain": (
        False,
        field(u0 * (x + y) + u2 - u3, u1, ("exp", x), ("log", x + y), ("log", x), ("log", x)),
    ),
    "no steps": (False, field(x, y)),
}


@pytest.mark.parametrize("name", OTHERS)
def test_fields_are_the_same_only_as_formulas(name):
    same, other = OTHERS[name]
    assert (not unlike_rates(ONE, other)) == (not unlike_rates(other, ONE)) == same


def test_a_certificate_is_compared_with_a_problem():
    system = "V' = V (4 - s)/3 - w/2; w' = w (4 - s)/3 + V/2; s = sqrt(V^2 + w^2{})"
    assert "1 limit cycle" in show(DATA, problem=Problem(system=system.format("")))
    with pytest.raises(
        Rejected, match="not shown to be about the problem: they differ in V' and w'"
    ):
        show(DATA, problem=Problem(system=system.format(" + 1e-30")))


def test_figures():
    """r' = r(4 - r)/3 and θ' = 1/2."""
    lines = plot("portrait", DATA).axes[0].collections[0].get_segments()
    for line in lines:
        radii = np.hypot(*line.T)
        assert abs(radii[-1] - 4) < abs(radii[0] - 4) + 0.01
    assert len(lines) > 10
    angles = plot("cover", DATA, box=7).axes[-1].lines[-1].get_ydata()
    assert angles[len(angles) // 2] == pytest.approx(np.arctan((4 - 2) / 3 / 0.5))  # at (2, 0)


def test_a_closed_orbit_of_a_piecewise_field_does_not_pass_for_a_limit_cycle():
    cycle, band = latex(pack(CROSSING)), latex(pack(BAND | {"claim": ORBIT}))
    assert "Filippov's" in cycle and r"\bigl(2 \text{ if } x > 0 \text{, else } 1\bigr)" in cycle
    assert "has at least 1 closed orbit." in band and "limit cycle" not in band
    assert r"\max\bigl(0, 9 - x^{2} - y^{2}\bigr)" in band
    figure = plot("ovals", pack(BAND | {"claim": ORBIT}))
    assert figure.axes[0].get_title() == "No limit cycle is proved, but 1 closed orbit"
    labels = [text.get_text() for text in figure.legends[0].get_texts()]
    assert labels[:2] == ["switching curve", "1 closed orbit, perhaps not isolated"]
