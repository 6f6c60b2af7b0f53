"""SBML: each model is written here, with the rates that its specification gives it."""

import re
from fractions import Fraction
from math import exp, log

import libsbml
import pytest

from prover import BadInput, load
from prover.exact.plane import CTX
from tests.problem.values import rates_at

x, y = CTX.gens()
_DEFAULTS = {
    "compartment": {"constant": "true", "spatialDimensions": 3},
    "species": {"compartment": "cell", "constant": "false", "boundaryCondition": "false"}
    | {"hasOnlySubstanceUnits": "false"},
    "parameter": {"constant": "true"},
    "speciesReference": {"constant": "true", "stoichiometry": 1},
    "reaction": {"reversible": "false", "fast": "false"},
}


def element(tag, formula=None, inside="", **attributes):
    if formula:
        inside = (
            re.sub(r"<\?.*?>", "", libsbml.writeMathMLToString(libsbml.parseL3Formula(formula)))
            + inside
        )
    given = (_DEFAULTS.get(tag, {}) | attributes).items()
    return (
        f"<{tag} {' '.join(f'{k}={str(v)!r}' for k, v in given if v is not None)}>{inside}</{tag}>"
    )


def listed(name, items):
    return f"<listOf{name}>{''.join(items)}</listOf{name}>" if items else ""


def reaction(name, takes, gives, law, local=None, **attributes):
    sides = (
        listed(side, [element("speciesReference", species=s, stoichiometry=n) for s, n in each])
        for side, each in (("Reactants", takes.items()), ("Products", gives.items()))
    )
    own = [element("localParameter", id=k, value=v) for k, v in (local or {}).items()]
    law = element("kineticLaw", law, listed("LocalParameters", own)) if law else ""
    return element("reaction", inside="".join(sides) + law, id=name, **attributes)


def model(attributes="", **lists):
    parts = {
        "Compartments": [element("compartment", id="cell", size=2)],
        "Species": [element("species", id=s, initialConcentration=1) for s in "AB"],
        "Parameters": [element("parameter", id="k", value=3)],
        "Reactions": [reaction("R", {"A": 2}, {"B": 1}, "k*A")],
    } | lists
    body = "".join(listed(name, items) for name, items in parts.items())
    space = "http://www.sbml.org/sbml/level3/version1/core"
    return f'<sbml xmlns="{space}" level="3" version="1"><model {attributes}>{body}</model></sbml>'


def ruled(rate, *rules, **lists):
    names = [element("parameter", id=n, value=v, constant="false") for n, v in zip("uvk", "123")]
    rules = element("rateRule", "v", variable="u"), element("rateRule", rate, variable="v"), *rules
    return model(Species=[], Parameters=names, Rules=rules, Reactions=[], **lists)


@pytest.fixture
def read(tmp_path):
    def read(text, values=None):
        (tmp_path / "model.xml").write_text(text, "utf-8")
        return load(tmp_path / "model.xml", values)

    return read


def test_a_law_is_an_amount_and_a_species_is_a_concentration(read):
    problem = read(model())
    assert (problem.variables, problem.field()) == (("A", "B"), (-3 * x, 3 * x / 2))
    assert read(model(), {"cell": 1, "k": 5}).field() == (-10 * x, 5 * x)
    assert read(model('conversionFactor="k"')).field() == (-9 * x, 9 * x / 2)


def test_amounts_boundaries_catalysts_and_local_parameters(read):
    species = [
        element("species", id="A", initialConcentration=4, hasOnlySubstanceUnits="true"),
        element("species", id="B", initialAmount=0.1, compartment="store"),
        element("species", id="S", initialAmount=10, boundaryCondition="true"),
        element("species", id="E", initialConcentration=7),
    ]
    rooms = [element("compartment", id=n, size=s) for n, s in (("cell", 2), ("store", 0.5))]
    reactions = [
        reaction("R", {"S": 1, "E": 1}, {"A": 1.5, "E": 1}, "k*S*E", {"k": 2}),
        reaction("Q", {"A": 1, "B": 1}, {"B": 3}, "k*A*B*x + R", {"x": 1}),
    ]
    text = model(Compartments=rooms, Species=species, Reactions=reactions)
    problem = read(text)
    assert problem.field() == (35 - 3 * x * y, 4 * (3 * x * y + 70))
    assert problem.hints.points == ((8, Fraction(1, 5)),)
    for values in {"R.k": 0, "x_": 2}, {"R_k": 0, "Q.x": 2}, {"S": 0, "k": 6}:
        assert read(text, values).field() == (-6 * x * y, 24 * x * y)
    assert rates_at(problem.vector_field(free="R_k"), 0, 0, 1) == [17.5, 140]


def test_functions_rules_and_initial_assignments(read):
    function = element("functionDefinition", "lambda(v, u, v - 2*u)", id="f")
    assigned = [element("initialAssignment", "5*u + v", symbol="cell")]
    rule = element("assignmentRule", "f(u, v)", variable="k")
    text = ruled("cell*k", rule, FunctionDefinitions=[function], InitialAssignments=assigned)
    assert read(text).field() == (y, 7 * (x - 2 * y))
    assert read(text, {"cell": 1}).field() == (y, x - 2 * y)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("exponentiale^u + log(2, v) + log10(v) + ln(v)", exp(0.3) + log(2) / log(10) + 1 + log(2)),
        ("root(3, 4*v) + sqrt(2*v) + 1.1e-30*1e30 + sech(0) + arccot(1)*4/pi", 7.1),
        ("piecewise(1, k < 1 || !(k > 2), u, 1 < k < 4 && true, time)", 0.3),
        ("0*delay(u, 1) + floor(k/2) + abs(-k)", 4),
        (" + ".join(["u"] * 150), 45),
    ],
    ids=lambda text: str(text)[:24],
)
def test_formulas(read, formula, value):
    assert rates_at(read(ruled(formula)).vector_field(), 0.3, 2)[1] == pytest.approx(value)


def test_level_2_with_a_formula_for_a_stoichiometry(read):
    document = libsbml.readSBMLFromString(model())
    assert document.setLevelAndVersion(2, 4, False)
    product = document.getModel().getReaction(0).getProduct(0)
    product.createStoichiometryMath().setMath(libsbml.parseL3Formula("k + 1"))
    assert read(libsbml.writeSBMLToString(document)).field() == (-3 * x, 6 * x)


def test_a_parameter_without_a_value_can_be_set(read):
    text = model(Parameters=[element("parameter", id="k")])
    assert read(text, {"k": 1}).field() == (-x, x / 2)
    with pytest.raises(BadInput, match="gives k no value"):
        read(text)


_RESET = listed("EventAssignments", [element("eventAssignment", "0", variable="A")])
_TRIGGER = element("trigger", "A > 1", initialValue="true", persistent="true")
_EVENT = element("event", inside=_TRIGGER + _RESET, useValuesFromTriggerTime="true")
_COMP = 'xmlns:c="http://www.sbml.org/sbml/level3/version1/comp/version1" c:required="true" level='


@pytest.mark.parametrize(
    ("message", "text"),
    [
        ("an event", model(Events=[_EVENT])),
        ("an algebraic rule", ruled("u", element("algebraicRule", "k - u"))),
        ("a delay", ruled("delay(u, 1)")),
        ("depends on time", ruled("sin(time)")),
        ("region without a value", ruled("piecewise(1, u > 0)")),
        ("function factorial is outside", ruled("factorial(u)")),
        ("k is no function", ruled("k(u)")),
        ("no species, parameter or compartment 'q'", ruled("q")),
        (r"3 variables \(u, v, k\)", ruled("u", element("rateRule", "1", variable="k"))),
        ("in a circle", ruled("k", element("assignmentRule", "k + 1", variable="k"))),
        ("a fast reaction", model(Reactions=[reaction("R", {"A": 1}, {"B": 1}, "k", fast="true")])),
        ("no kinetic law", model(Reactions=[reaction("R", {"A": 1}, {"B": 1}, None)])),
        ("no stoichiometry", model(Reactions=[reaction("R", {"A": None}, {"B": 1}, "k")])),
        ("whose size changes", model(Rules=[element("assignmentRule", "1 + A", variable="cell")])),
        ("both a rule and a reaction", model(Rules=[element("rateRule", "1", variable="A")])),
        ("package comp", model().replace("level=", _COMP)),
        ("not valid SBML", model().replace("listOfReactions", "listOfReaction")),
        ("not valid XML", model()[:-9]),
        ("not SBML", "<html></html>"),
        ("DOCTYPE", '<!DOCTYPE sbml [<!ENTITY a "b">]>' + model()),
        ("nesting limit", "<sbml>" + "<a>" * 999),
    ],
    ids=lambda text: text[:24],
)
def test_refusals(read, message, text):
    with pytest.raises(BadInput, match=message):
        read(text)


def test_without_the_library_the_extra_is_named(read, monkeypatch):
    monkeypatch.setattr("prover.problem.models.formats.find_spec", lambda _: None)
    with pytest.raises(BadInput, match=r"abelcert\[sbml\]"):
        read(model())
