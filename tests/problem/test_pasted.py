"""Formulas pasted from papers and programs, and objects from numpy and sympy."""

from decimal import Decimal
from fractions import Fraction

import numpy
import pytest
import sympy
from flint import fmpq

from prover import BadInput, Family, Problem, load
from prover.exact.plane import CTX
from prover.problem.kinds import is_certificate, is_problem_file
from prover.problem.model import parse_integer, parse_number
from tests.support import CASES, ROOT

x, y = CTX.gens()
NUMBERS = {"a": 2, "nu": 3, "λ": 5, "b_1": 7, "c1": 11, "alpha_12": 13, "Omega": 17, "e1": 19}
CERTIFICATE = ROOT / "certificates" / "frozen" / "v1.msgpack"


def read(g):
    return Problem("x^2 + y^2", g=g, parameters=NUMBERS).system().g


@pytest.mark.parametrize(
    "text, expected",
    [
        ("1/2 x^2 - 245/8 xy + a/4 (x + 1)", x**2 / 2 - 245 * x * y / 8 + (x + 1) / 2),
        ("1/(2a) y^2 + 1/2 λ^-1 x", y**2 / 4 + x / 10),
        (r"\frac{x^{2}}{2} + \tfrac12y - \dfrac 1 a x", x**2 / 2 + y / 2 - x / 2),
        (r"2\frac{x}{3} + {y \over 1 + a}", 2 * x / 3 + y / 3),
        (r"\left(\nu - b_{1} x^2\right) \cdot y", (3 - 7 * x**2) * y),
        (r"\lambda x + \alpha_{12}y + \alpha_{1,2} + c_1 + xb_{1}", 12 * x + 13 * y + 24),
        (r"$\Bigl\{\Omega\,x\!\Bigr\}\times\big[y\big]$.", 17 * x * y),
        (r"g(x,y) &= 3\times10^{-2}\mathrm{a}x \\ &\quad - y,", 3 * x / 50 - y),
        (r"1/2\,{x}^{2} + b_{{1}}{\it nu}", x**2 / 2 + 21),
        (r"\sqrt{4}x + \sqrt[3]{-8}y + |1 - a|", 2 * x - 2 * y + 1),
        ("1.5*^-3 x + 2.`20.*^2 y + 1.`", 3 * x / 2000 + 200 * y + 1),
        (
            r"g[x_, y_] := \[Lambda] x + \[CapitalOmega] (* c *) + Subscript[b, 1] y",
            5 * x + 17 + 7 * y,
        ),
        ("g := (x, y) -> b[1]*x + c[[1]]*y + alpha[1, 2];", 7 * x + 11 * y + 13),
        ("@(x,y) b(1).*x.^2 + ...\n y./2;", 7 * x**2 + y / 2),
        ("sp.Rational(1, 3)*x**2 — y", x**2 / 3 - y),
        ("a[1 + y] + a(-1) + a (2)", 2 * y + 4),
    ],
)
def test_spellings(text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    "text, message",
    [
        ("1/2x", "ambiguous"),
        (r"1/2\lambda", "ambiguous"),
        ("1/a x", "ambiguous"),
        ("x^2/(1 + y) (1 + y)", "ambiguous"),
        (r"2\frac{1}{2}x", "ambiguous"),
        ("2e1x", "e1 is a name"),
        *(
            (text, "is not a list")
            for text in ("a[1]x", "a [0]", "a(1)", "a{2}", "a[[1]]", "a[nu]")
        ),
        ("x + y   (1.2)", "equation's number"),
        (r"x + y \qquad(3)", "equation's number"),
        ("x(2)", "is not a list"),
        (r"\mu x", "unknown name 'μ'"),
        (r"\vec{a}", r"LaTeX command \\vec"),
        ("f = x", "unknown name 'f'"),
        ("y' = x", "give equations as `system`"),
        ("eps*y", "leave it out"),
        ("sqrt(x)", "outside them, since it has sqrt.*--epsilon"),
        ("log(2)", "since it has log"),
        ("signal", "unknown name"),
        ("(\nu - x)", r"\\nu lost its backslash"),
        ("\alpha_12", r"\\alpha lost"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(BadInput, match=message):
        read(text)


def test_a_command_that_fits_two_names_is_refused():
    with pytest.raises(BadInput, match="could be 'nu' or 'ν'"):
        Problem("x^2 + y^2", g=r"\nu y", parameters={"nu": 1, "ν": 2})


def test_variables_of_other_names_are_not_called_parameters():
    with pytest.raises(BadInput, match="the variables are x and y; `system` takes any names"):
        Problem("u^2 + v^2")


@pytest.mark.parametrize(("name", "advice"), [("indexed", "a0"), ("backslash", "single quotes")])
def test_misread_cases_are_refused(name, advice):
    with pytest.raises(BadInput, match=advice):
        load(CASES / "misread" / f"{name}.toml")


def problem_file(folder, g, names):
    path = folder / "problem.toml"
    values = "".join(f"{name} = {n}\n" for n, name in enumerate(names.split(), 2))
    path.write_text(f'hamiltonian = "x^2 + y^2"\ng = {g}\n[parameters]\n{values}', "utf-8")
    return path


@pytest.mark.parametrize(
    "g, names",
    [
        (r'"\tau y"', "tau a u"),
        (r'"\theta y"', "θ h eta"),
        (r'"\beta y"', "beta eta"),
        (r'"\rho y"', "rho h o"),
        (r'"\frac{x}{a}"', "r a c"),
        (r'"a\times y"', "a i m e s"),
        (r'"""\nu_1 y"""', "nu_1 u_1"),
        (r'"\left(y\right)"', "a"),
    ],
)
def test_every_lost_backslash_is_refused(tmp_path, g, names):
    with pytest.raises(BadInput, match="single quotes"):
        load(problem_file(tmp_path, g, names))


@pytest.mark.parametrize(
    "g, names", [('"""x +\nu y"""', "u nu"), ("'x +\tau y'", "au tau"), (r'"x +\nu y"', "u")]
)
def test_line_breaks_and_tabs_that_are_meant(tmp_path, g, names):
    assert load(problem_file(tmp_path, g, names)).system().g == x + 2 * y


def test_numbers_of_other_libraries():
    given = [numpy.float32(0.1), numpy.float64(0.1), sympy.Float(0.1), sympy.Rational(1, 10)]
    given += [fmpq(1, 10), Decimal("0.1"), numpy.array(0.1)]
    assert {parse_number(value) for value in given} == {Fraction(1, 10)}
    whole = [parse_integer(n) for n in (numpy.int64(8), numpy.uint8(8), sympy.Integer(8), "8", 8.0)]
    assert whole == [8] * 5 and {*map(type, whole)} == {int}
    family = Family("c", numpy.zeros((1, 2)), numpy.linspace(1, 2, 3))
    assert family == Family("c", [sympy.Matrix([0, 0])], [1, 1.5, 2])


class Printable:
    def __str__(self):
        return "1"


@pytest.mark.parametrize(
    "value",
    [
        *(numpy.linspace(-0.08, -0.02, 4), numpy.array([1]), numpy.True_, numpy.float32("nan")),
        *((1,), {1}, b"1", 1j, Printable(), sympy.Matrix([1]), sympy.sqrt(2), sympy.pi, sympy.oo),
    ],
    ids=lambda value: type(value).__name__,
)
def test_other_objects_are_not_numbers(value):
    with pytest.raises(BadInput):
        parse_number(value)


def test_a_fraction_is_not_an_integer():
    with pytest.raises(BadInput, match="whole number, not 5/2"):
        parse_integer(2.5)


def test_sympy_formulas_and_symbols():
    X, Y, a, b, c = sympy.symbols(r"x y lambda \beta_{1} E")
    problem = Problem(
        sympy.Eq(sympy.Function("H")(X, Y), X**2 / 2 + Y**2 / 2),
        f=sympy.Poly(X**3, X),
        g=(a - 0.25 * b * X**2) * Y + c * X,
        parameters={a: sympy.Rational(1, 3), b: 12 * a},
        unknowns=[c],
    )
    assert problem.forms() == [(x**3, y / 3 - x**2 * y), (0, x)]
    assert problem.with_values({a: numpy.int64(1), c: 0}).system().g == y - 3 * x**2 * y


def test_sympy_equations():
    t, eps, p, q = sympy.symbols("t epsilon p q")
    u, v = sympy.Function("u")(t), sympy.Function("v")(t)
    force = -u + eps * (1 - u**2) * v
    for system in (
        [sympy.Eq(u.diff(t), v), sympy.Eq(v.diff(t), force)],
        sympy.Eq(u.diff(t, 2), force.subs(v, u.diff(t))),
        u.diff(t, 2) - force.subs(v, u.diff(t)),
        {u: v, v.diff(t): force},
        {q: p, p: force.subs({u: q, v: p})},
    ):
        assert Problem(system=system).field(1) == (y, -x + (1 - x**2) * y)
    system = {u: u - u * v + eps, v: u * v - v}
    assert x * y == Problem(system=system, first_integral=u + v - sympy.log(u * v)).system().V


@pytest.mark.parametrize(
    "g, message",
    [
        (sympy.Symbol("xy"), "unknown symbol 'xy'"),
        (sympy.Symbol("x + 1"), "unknown symbol"),
        (sympy.E * sympy.Symbol("x"), "since it has exp"),
        (sympy.Function("E")(sympy.Symbol("x")), "undefined function"),
        (sympy.gamma(sympy.Symbol("x")), "function gamma"),
        (sympy.Symbol("x") > 0, "not read"),
    ],
    ids=str,
)
def test_sympy_objects_that_would_print_as_something_else(g, message):
    with pytest.raises(BadInput, match=message):
        Problem("x^2 + y^2", g=g, parameters={"E": 1, "gamma": 2}).system()


def test_a_certificate_is_pointed_to_check():
    for path in CERTIFICATE, ROOT / "certificates" / "quintic_34.msgpack":
        with pytest.raises(BadInput, match="certificate.*`check`"):
            load(path)


@pytest.mark.parametrize(
    "name, content, kind",
    [
        ("a.toml", CERTIFICATE.read_bytes()[:50], "certificate"),
        ("a.msgpack", b"cut", "certificate"),
        ("a.msgpack", b'system = "x"', "problem"),
        ("a", "# mine\n  hamiltonian = x^".encode("utf-16"), "problem"),
        ("a.txt", b"# Li\xe9nard\n[[family]]", "problem"),
        ("a.toml", b"hamiltonain = 1", "problem"),
        ("a.txt", b"notes", None),
        ("a", b"", None),
    ],
)
def test_kinds_of_file(tmp_path, name, content, kind):
    path = tmp_path / name
    assert not is_problem_file(path) and not is_problem_file(tmp_path)
    path.write_bytes(content)
    assert (is_certificate(path), is_problem_file(path)) == (
        kind == "certificate",
        kind == "problem",
    )
