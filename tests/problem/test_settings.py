"""Values and ranges that come from outside the file, and the hints when they cannot be used."""

import pickle
import shutil

import pytest

from checker import Rejected
from prover import BadInput, Problem, load, prove, show
from prover.exact.plane import CTX
from prover.problem.notes import notes
from prover.problem.ranged import as_span, load_for
from tests.support import CASES, ROOT, run

x, y = CTX.gens()
SYSTEM = "x'' + x = mu(1 - x^2)x'"
RANGE = ROOT / "certificates" / "frozen" / "v3_range.msgpack"  # for mu from 1 to 1.1


@pytest.fixture
def written(tmp_path):
    def written(rest="", system=SYSTEM):
        (tmp_path / "p.toml").write_text(f'system = "{system}"\n{rest}', "utf-8")
        return tmp_path / "p.toml"

    return written


def test_a_parameter_without_a_value_takes_one_or_a_range(written):
    problem = pickle.loads(pickle.dumps(Problem(system=SYSTEM, parameters={"c": "2mu"})))
    for valued in load(written(), {"mu": 2}), problem.with_values({"mu": 2}):
        assert valued.field() == (y, 2 * (1 - x**2) * y - x)
    for source in written(), problem:
        assert load_for(source, {}, as_span("mu=2..3")).vector_field(free="mu").parameter == "mu"
        assert "Theorem" in show(RANGE, problem=source)
        with pytest.raises(BadInput, match="unknown name 'mu'.*--set"):
            prove(source)
    assert load(written(system="x'' = e x"), {"e": 2}).field() == (y, 2 * x)


@pytest.mark.parametrize("name", ["nu", "ax", "exp", "s", "x", "2"])
def test_a_value_declares_no_name_that_is_unused_or_means_something_else(written, name):
    path = written("[parameters]\na = 1", "x'' = ax + f(exp(x)); f(s) = s")
    with pytest.raises(BadInput, match="no such parameter"):
        load(path, {name: 1})


def test_a_range_is_not_about_a_value_that_is_set_outside_it(written):
    path = written("[parameters]\nmu = 'c'\nc = 5")
    assert "Theorem" in show(RANGE, problem=load(path, {"mu": 1.05}))
    for name in "mu", "c":
        with pytest.raises(Rejected, match="every mu from 1 to 1.1, and mu = 0 lies outside"):
            show(RANGE, problem=load(path, {name: 0}))
    shown = run("abelian", "show", RANGE, "--no-boxes", "--problem", path).stdout
    assert "though the problem's own mu = 5 lies outside" in shown


def test_a_bound_says_that_it_does_not_use_a_value(tmp_path):
    path = shutil.copy(CASES / "bounds" / "petrov.toml", tmp_path)
    name = load(path).unknowns[0]
    # The output is refused, so that nothing need be proved.
    done = run("prove", path, "--bound", "--set", f"{name}=1", "-o", path)
    assert f"does not use --set {name}, since --bound is for all values" in done.stdout


def test_no_order_is_sought_for_one_value_of_eps():
    statement = load(CASES / "orders" / "kukles.toml").statement
    assert [*notes(statement, small=False)] and "expansion" not in vars(statement)


@pytest.mark.parametrize(
    ("rest", "system", "hint"),
    [
        ("mu = 1", SYSTEM, r"'mu' is not a key.*\[parameters\]"),
        ("mu = 0.5", "x'' = μx", r"'mu' is not a key.*\[parameters\]"),
        ("mu = 1", "x'' = x", "did you mean 'integrating_factor'"),
        ("", "x'' = mu x; mu = 3", r"a line of `system` defines it.*under \[parameters\]"),
        ("", "x'' = μ(1 - x)", r"did you mean 'mu'\?\); these are two names, so use only one$"),
    ],
)
def test_hints(written, rest, system, hint):
    with pytest.raises(BadInput, match=hint):
        prove(written(rest, system), range="mu=1:2")
