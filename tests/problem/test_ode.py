"""XPPAUT's files. The values of its operators are those that XPPAUT 6.11 computes."""

import pickle
import random
from fractions import Fraction

import pytest

from prover import BadInput, load
from prover.exact.plane import CTX
from prover.problem.ranged import as_span, load_for
from prover.problem.saving import require_output
from tests.problem.values import rates_at
from tests.support import CASES

x, y = CTX.gens()
NEURON = CASES / "model_files" / "morris_lecar.ode"


@pytest.fixture
def read(tmp_path):
    def read(text, values=None, name="model.ode"):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return load(tmp_path / name, values)

    return read


def test_the_neuron_is_that_of_the_problem_file():
    model, stated = load(NEURON), load(CASES / "elementary" / "morris_lecar.toml")
    assert model.variables == ("v", "w")
    assert model.hints == (((-10, Fraction(1, 10)),), (-80, 60, 0, Fraction(3, 5)))
    assert (model.through, model.within) == ((), None)
    expected = rates_at(stated.with_values({"I": 91}).vector_field(), -20, 0.3)
    for field, point in (
        (load(NEURON, {"IAPP": 91}).vector_field(), ()),
        (pickle.loads(pickle.dumps(model)).with_values({"iapp": 91}).vector_field(), ()),
        (load_for(NEURON, {}, as_span("Iapp=89:93")).vector_field(free="Iapp"), (91,)),
    ):
        assert rates_at(field, -20, 0.3, *point) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"pulse": 1}, "line 9: the field depends on time"),
        ({"V": 1}, "v is no parameter of this model: it is a variable"),
        ({"ica": 1}, "defined by a formula"),
        ({"iap": 1}, "did you mean 'iapp'"),
    ],
)
def test_what_cannot_be_set(values, message):
    with pytest.raises(BadInput, match=message):
        load(NEURON, values)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        *(("-a^2", -4), ("a^b^2", 64), ("A**B**2", 64), ("12/a/b", 2), ("1 2", 12)),
        *(("1+2<2+5", 6), ("a*b>5", 0), ("3-a>1", 2), ("a^b>2", 1), ("-a>(-3)", -1)),
        *(("1|0&0", 1), ("0&0+1", 1), ("1+1|0", 1), ("-1&1", 1), ("not(0)+1", 2), ("2==2*3", 3)),
        *(("heav(0)", 1), ("sign(0)", 0), ("mod(-7,3)", 2), ("flr(-1.5)", -2), ("max(a,b)", 3)),
        *(("2*if(a<1)then(1/0)else(6)^2", 72), ("if(a)then(5)else(t)", 5), ("ln(exp(b))", 3)),
        ("0*(ran(1) + delay(x,a) + noise + data(x) + sum(1,3)of(i') + abs(x)*t)", 0),
    ],
)
def test_operators(read, formula, value):
    text = f"p a=2,b=3\nwiener noise\ntable data file.tab\nx'=y\ny'={formula}"
    assert read(text).field() == (y, value * x**0)


@pytest.mark.parametrize(
    "text",
    [
        "DU/DT = V\nv' = Mu*(1 - u^2)*v - u # remark\nPARAM mu = 1\nd\nv'=junk",
        "y'=f(x,y)\nx'=y\nf(y,x)=(1-y*y)*x\\\n  -y\n\" {a=1} an action\nb x-x'\nonly x",
        "u[1..2]'=if([j]==1)then(u2)else(g)\ng=(x-u1^2)*u2-u1\nnum x=1\n@ meth=gear,but=a:b",
        "%[0..1]\nu[j]'=r[j]\n%\nr0=u1\nr1=(c-u0^2)*u1-u0\n!c=eps/e\npar eps=2e0 e=2.,unused",
        "# \xe9t\xe9\r\nx'=y\r\ny'=(1-x^2)*y-x\r\ndone\r\n".encode("latin-1"),
        "x'=y\ny'=(1-x^2)*y−x".encode("utf-16"),
    ],
)
def test_van_der_pol(read, text):
    assert read(text).field() == (y, (1 - x**2) * y - x)


def test_values_reach_derived_parameters_and_those_named_as_coordinates(read):
    text = "par x=2\n!k=x*x\nu'=k*v\nv'=x*u\ndone"
    assert read(text, {"X": 3}, "model.txt").field() == (9 * y, 3 * x)
    assert read(text, {"k": "x_ + 5"}).field() == (7 * y, 2 * x)


def test_a_model_is_not_overwritten():
    with pytest.raises(BadInput, match="is a problem file"):
        require_output(NEURON, "certificate")


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("g=0\nglobal 1 x-1 {x=0}", "line 4: a reset or an event"),
        ("g=w\nwiener w", r"noise \(wiener\)"),
        ("g=ran(1)-ran(1)", r"noise \(ran\)"),
        ("g=z\nmarkov z 2\n{0} {1}\n{1} {0}", r"noise \(markov\)"),
        ("g=delay(x,1)", "line 3: a delay"),
        ("g=z\nz'=1", r"3 variables \(x, y, z\).*third variable"),
        ("g=h(x)\ntable h % 3 0 1 t", "a table"),
        ("g=int{exp(-t)#x}", "an integral equation"),
        ("g=z\n0=z-x\nsolve z=1", "an algebraic equation"),
        ("g=0\nexport {x} {g}", "a compiled library"),
        ("g=0\n@ total=5, method=Discrete", "a map"),
        ("g=0\nz(t+1)=z", "a map"),
        ("g=0\n#include more.ode", "#include is not read"),
        ("g=flr(x)-ceil(x)", "function floor is outside"),
        ("g=erf(x)", "function erf is outside"),
        ("g=h\nh=x", "g uses h before it is defined"),
        ("!g=x", "takes only once"),
        ("par g=1/2", "would read only its start"),
        ("g=1\nG=2", "defined twice"),
        ("g=z\naux z=x", "unknown name 'z'"),
        ("g=2x", "expected an operator, but found 'x'"),
        ("g=f(x,y)\nf(s)=s", "takes 1 argument"),
        ("g=f(x)\nf(s)=f(s)", "in a circle"),
        ("g=" + "(" * 500, "nesting limit"),
        ("g=1" + "^1" * 500, "nesting limit"),
        ("g=0\nz[1..999999999]=1", "past the limit"),
    ],
    ids=lambda text: text[:24],
)
def test_refusals(read, lines, message):
    with pytest.raises(BadInput, match=message):
        read(f"x'=y\ny'=g\n{lines}")


def test_altered_files_are_read_or_refused(read):
    rng, accepted = random.Random(5), 0
    texts = NEURON.read_text(), "p a=1\n%[1..2]\nu[j]'=if(a>0)then(u[3-j])else(t)\n%\nu1(0)=a"
    pieces = [
        *"()[]{}=',^*/+-<&|!@#%\\\" \n0.evtj_é\x00",
        "",
        "",
        "..",
        "par ",
        "if(",
        "exp(",
        "1e999",
    ]
    for _ in range(400):
        text = rng.choice(texts)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text))
            text = text[:at] + rng.choice(pieces) + text[at + rng.choice([0, 1, 3]) :]
        try:
            problem = read(text)
        except BadInput:
            continue
        assert "read as" in problem.notes and len(problem.hints.points) < 2, text
        accepted += 1
    assert 30 < accepted < 300
