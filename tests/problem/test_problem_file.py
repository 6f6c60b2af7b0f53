import os
import pickle
import random
from dataclasses import replace
from fractions import Fraction

import pytest

from prover.errors import BadInput
from prover.exact.plane import CTX
from prover.problem.file import built_in, dumps, load
from prover.problem.model import Family, Problem
from tests.support import CASES, ROOT, reference

x, y = CTX.gens()
HEAD = 'hamiltonian = "x^2 + y^2"\n'
FAMILY = '[[family]]\nname = "c"\naround = [[0, 0]]\n'
TYPED = """\
# λ = 0.95, as in the paper
first_integral = "½y² + ¼x⁴ + (1 − λ)x³/3 − λ·x²/2"
g = '(α + βx + γx²)y + δy**3/3'
[parameters]
δ = "3third"
third = "-741.0341/3"
λ\u00a0= "19/20"
α = 4.384_905e2
"β" = −25.2469
γ = "−452.7899"
[[family]]
name = "left"
around = [[-1, 0]]
levels = [-0.0121, -0.1933, "-846/10000", -0.01210]
[[family]]
name = "right"
around = [["λ", 0]]
levels = [-0.1686, -0.0738, -0.0105]
[[family]]
name = "outer"
around = [[-1, 0], ["λ", 0]]
levels = ["λ - 0.86", 0.11]
"""


@pytest.fixture
def read(tmp_path):
    def read(content, values=None):
        path = tmp_path / "problem.toml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load(path, values)

    return read


DESIGNED = {"cubic_11": "cubic", "quintic_34": "quintic"}


@pytest.mark.parametrize(("name", "origin"), DESIGNED.items())
def test_designed_built_ins_are_members_of_the_search_cases(name, origin):
    problem, case = load(name), load(CASES / "search" / f"{origin}.toml")
    assert problem.unperturbed() == case.unperturbed() and problem.forms() == case.forms()
    assert name.endswith(f"_{problem.cycles}")


RECORDS = [
    name for name in built_in() if not (CASES / f"{name}.toml").exists() and name not in DESIGNED
]


@pytest.mark.parametrize("name", RECORDS)
def test_a_record_is_named_after_its_count(name):
    assert name.endswith(f"_{load(name).cycles}") and str(load(name).cycles) in built_in()[name]


@pytest.mark.parametrize("name", sorted(built_in().keys() - DESIGNED.keys() - set(RECORDS)))
def test_built_in_problems_are_the_reference_cases(name):
    problem, case = load(name), load(CASES / f"{name}.toml")
    assert (problem.system(), problem.families) == (case.system(), case.families)
    assert problem.cycles == reference(name)["limit_cycles"]


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_a_file_as_typed_gives_the_clean_result(read, encoding, newline):
    problem, clean = read(TYPED.replace("\n", newline).encode(encoding)), load("figure_eight")
    assert (problem.system(), problem.families) == (clean.system(), clean.families)


def test_set_values_reach_parameters_points_and_levels(read):
    problem = read(TYPED, {"λ": "1", "third": 2})
    assert problem.families[2] == Family("outer", [(-1, 0), (1, 0)], ["0.11", "0.14"])
    assert problem.system().g[0, 3] == 2
    assert problem.with_values({"third": 5}).system().g[0, 3] == 5


def test_setting_an_unknown_name_is_refused():
    with pytest.raises(BadInput, match="cannot set 'λ' .did you mean 'lambda'"):
        load("figure_eight", {"λ": 1})


def test_a_parameter_in_use_may_share_the_name_of_a_key(read):
    assert read(HEAD + 'f = "g*x"\n[parameters]\ng = 2').system().f == 2 * x


@pytest.mark.parametrize(
    "name, message",
    [("huge_power", "degree limit"), ("not_polynomial", "function cos"), ("unknown_name", "'k'")],
)
def test_refused_cases(name, message):
    with pytest.raises(BadInput, match=f"{name}.toml: hamiltonian: .*{message}"):
        load(CASES / "refused" / f"{name}.toml")


@pytest.mark.parametrize(
    "content, message",
    [
        ("", "`hamiltonian` is missing"),
        ('hamiltonain = "x"', "did you mean 'hamiltonian'"),
        ('H = "x"', "did you mean 'hamiltonian'"),
        ('hamiltonian = "3"', "constant"),
        ("hamiltonian = x^2", "line 1.*in quotes"),
        ("hamiltonian = “x”", "straight quotes"),
        ("hamiltonian = [1]", "formula in quotes"),
        ("```toml\n" + HEAD + "```", "Markdown fence"),
        (b"\n# Li\xe9nard", "line 2 is not UTF-8"),
        (HEAD + HEAD, "each key once"),
        (HEAD + 'first_integral = "x"', "not both"),
        (HEAD + "integrating_factor = 0", "must not be zero"),
        (HEAD + 'integrating_factor = "x^-40"', "field has degree 41"),
        (HEAD + "cycles = true", "cycles: expected a number"),
        (HEAD + "cycles = -1", "whole number"),
        (HEAD + "levels = [1]", "belongs under"),
        (HEAD + 'unknowns = "a"', "must be a list"),
        (HEAD + 'unknowns = ["a", "a"]', "two unknowns"),
        (HEAD + 'unknowns = ["a", "b"]\ng = "aby"', "linearly"),
        (HEAD + 'unknowns = ["a"]\ng = "y/a"', "linearly"),
        ('hamiltonian = "a*x"\nunknowns = ["a"]', "only f and g"),
        (HEAD + "parameters = 1", "must be a table"),
        (HEAD + "[parameters]\na = 0,95", "line 3.*with a point"),
        (HEAD + "[parameters]\na = inf", "'a'.*not a rational number"),
        (HEAD + "[parameters]\na = 1e999999999999999999999", "digits"),
        (HEAD + "[parameters]\nx = 1", "coordinate"),
        (HEAD + '[parameters]\na = "b"\nb = "2a"', "circle: . -> . -> ."),
        (HEAD + "[parameters]\na1 = 1\na₁ = 2", "two parameters"),
        (HEAD + "[parameters]\ncycles = 5", "move it above"),
        (HEAD + FAMILY + 'g = "y"', "move it above"),
        (HEAD + FAMILY + "level = [1]", "did you mean 'levels'"),
        (HEAD + FAMILY + "levels = 1", "must be a list"),
        (HEAD + FAMILY + "levels = [0,5, 1,9]", "line 5.*decimal comma"),
        (HEAD + FAMILY + FAMILY, "two families"),
        (HEAD + FAMILY.replace('"c"', f'"{"c" * 101}"'), "100 characters"),
        (HEAD + FAMILY.replace("[[0, 0]]", "[0, 0]"), "must list points"),
        (HEAD + FAMILY.replace("[[0, 0]]", "[]"), "must list points"),
        (HEAD + '[[family]]\nname = "c"', "'around' is missing"),
        (HEAD + '[family]\nname = "c"', "double brackets"),
        pytest.param("f = " + "9" * 5000, "digits", id="long integer"),
        pytest.param("f = " + "[" * 5000, "nested", id="deep list"),
        pytest.param("a." * 5000 + "a = 1", "nested", id="deep key"),
        (HEAD + FAMILY.replace('"c"', '"é"') + FAMILY.replace('"c"', '"e\u0301"'), "two families"),
        pytest.param("#" * 300_000, "KiB", id="large file"),
    ],
)
def test_refusals(read, content, message):
    with pytest.raises(BadInput, match=message):
        read(content)


def test_unreadable_sources(tmp_path):
    with pytest.raises(BadInput, match="did you mean 'figure_eight'"):
        load("figure-eight")
    with pytest.raises(BadInput, match="cannot read"):
        load(tmp_path)


def test_the_field_of_an_integrable_system():
    s = load("rational_centre").system()
    assert [s.P, s.Q, s.U, s.V, s.f] == [x**2 + y**2, 1 + 2 * y, 2, (1 + 2 * y) ** 2, 0]
    assert (s.X, s.Y, s.rule) == (x**2 - y - y**2, x + 2 * x * y, "line")
    s = Problem("(x^2 + y^2)/2", integrating_factor="2/2").system()
    assert (s.Q, s.X, s.Y, s.rule) == (1, -y, x, "area")


def test_forms_follow_unknowns_through_parameters():
    problem = Problem(
        "x^2 + y^2", f="cx", g="y^3 + (a + bx)y", unknowns=["a", "b"], parameters={"c": "2a + 1"}
    )
    assert problem.forms() == [(x, y**3), (2 * x, y), (0, x * y)]
    assert problem.with_values({"a": 1, "b": 2}).forms() == problem.forms()
    assert problem.with_values({"a": 1, "b": 2}).system().f == 3 * x
    with pytest.raises(BadInput, match="no value for the unknowns b"):
        problem.with_values({"a": 1}).system()


def test_problems_and_systems_pickle():
    problem = load("quartic_24")
    for value in problem, replace(problem.system(), f=x / 3):
        assert pickle.loads(pickle.dumps(value)) == value


def test_dumps_round_trips(read):
    levels = ["1/3", "1e-30", "2^-1900", 10**40, Fraction(10**500 + 1, 3**1000)]
    awkward = Family('a,\n  "b" − [\n \x1b', [(0.1, "-1/7")], levels)
    problems = [*map(load, built_in()), replace(read(TYPED), families=(awkward,))]
    for problem in problems:
        assert read(dumps(problem, "two\nlines\0")) == problem


def test_the_manual_s_examples(read):
    blocks = (ROOT / "docs" / "problem-file.md").read_text("utf-8").split("```")[1::2]
    examples = (read(block.removeprefix("toml")) for block in blocks)
    shortest, equations, hamiltonian, terms, neuron, polar, darboux = examples
    assert len(neuron.vector_field().steps) == 5
    assert shortest.field() == (y, (1 - x**2) * y - x)
    assert terms.rational_field()[2] == 1 + x
    assert polar.field()[0] == x * (1 - x**2 - y**2 + x / 4) - y
    assert equations.families[0].around == ((1, 0),)
    assert (equations.system().P, equations.forms()) == (
        hamiltonian.system().P,
        hamiltonian.forms(),
    )
    assert x * y == darboux.system().V


def test_altered_files_are_read_or_refused(read):
    rng = random.Random(3)
    pieces = [*"\"'[]{}=,.#\\\n xλ−0", "", '"""', "true", "[]", "{}", "1979-05-27", "[[family]]"]
    accepted = 0
    for _ in range(int(os.environ.get("FUZZ_ROUNDS", 1500))):
        text = rng.choice([TYPED, (CASES / "search" / "figure_eight.toml").read_text()])
        for _ in range(rng.randint(1, 2)):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 1, 8]) :]
        try:
            problem = read(text)
        except BadInput:
            continue
        assert read(dumps(problem)) == problem, text
        accepted += 1
    assert accepted > 50
