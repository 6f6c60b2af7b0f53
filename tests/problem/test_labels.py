"""A label that is pasted with an equation is dropped or refused, and never read as a factor."""

import random
from itertools import product

import pytest

from prover import BadInput, Problem, load
from prover.exact.plane import CTX
from tests.support import CASES

x, y = CTX.gens()
VAN_DER_POL = y, (1 - x**2) * y - x
NUMBERS = {"a": 2, "b": 3, "m": 5, "A": 7, "i": 11, "A1": 13}
FIRST_ORDER = [
    ("x' = y", "y' = -x + (1 - x^2)y"),
    ("-x' = -y", "-y' = x - y(1 - x^2)"),
    (r"\dot{x} = y", r"\dot{y} = y - x - y x^2"),
    ("2 dx/dt = 2y", "dy/dt = -x + y - \\frac{x^2 y}{1}"),
]
SECOND_ORDER = ["x'' + (x^2 - 1)x' + x = 0", "-x'' = x + (x^2 - 1)x'", "(1 - x^2)x' = x'' + x"]
COUNTS = [
    *(("1", "2"), ("2.1", "2.2"), ("3-12", "3-13"), ("3–12", "3–13"), ("2a", "2b"), ("a", "b")),
    *(("i", "ii"), ("iv", "v"), ("A.1", "A.2"), ("A1", "A2"), ("A-1", "A-2"), ("0.1", "0.2")),
    *(("*", "**"), ("1.2.3", "1.2.4"), ("4'", "5'"), ("2·1", "2·2"), ("7", "12"), ("2.1a", "2.1b")),
]
BRACKETS = ["({})", "[{}]", "（{}）", "( {} )", r"\text{{({})}}", r"\left({}\right)"]
GAPS = [" ", "  ", "      ", "\t", "\u00a0", "\u2003", r"\quad ", r"\;", " & ", "\n"]
BEFORE = ["{}. ", "{}.  ", "{}) ", "{}: ", "Eq. {}: ", "Equation ({}) ", "{}.\n", "- ({}) "]
AFTER = [", ({})", ". ({})", ";  [{}]", " ... ({})", " --- ({})", " — ({})", r" \tag{{{}}}"]
AFTER += ["   Eq. {}", "   (Eq. {})", r" \eqno({})", "   {}", "  ({}).", r" \label{{e{}}}"]
BULLETS = ["- ", "– ", "-\t", "  - ", "* ", "• ", "· ", "+ ", "> ", r"\item ", "-- ", "> - "]


def field(system, **parameters):
    return Problem(system=system, parameters=parameters).field()


def labelled():
    """Van der Pol's equation with a label on each line, or on one of them."""
    shapes = [("{0}", shape) for shape in AFTER] + [(shape, "{0}") for shape in BEFORE]
    lines = [a + "@" if b == "{0}" else "@" + b for a, b in shapes]
    lines += [bullet + "@" for bullet in BULLETS]
    lines += [text for b, gap in product(BRACKETS, GAPS) for text in (b + gap + "@", "@" + gap + b)]
    for line, counts in product(lines, COUNTS):
        first, second = (line.format(count) for count in counts)
        yield from (first.replace("@", equation) for equation in SECOND_ORDER)
        for one, two in FIRST_ORDER:
            yield first.replace("@", one) + "\n" + second.replace("@", two)
            yield first.replace("@", one) + "\n" + two
            if line not in (bullet + "@" for bullet in BULLETS):
                yield one + "\n" + first.replace("@", two)


def test_no_label_changes_the_field():
    read = 0
    for number, system in enumerate(random.Random(1).sample(list(labelled()), 1200)):
        try:
            assert field(system, **(NUMBERS if number % 2 else {})) == VAN_DER_POL, system
            read += 1
        except BadInput:
            pass
    assert read > 500


@pytest.mark.parametrize(
    "system",
    [
        "(1) x' = y\n(2) y' = -x + (1 - x^2)y",
        "(a) x' = y\n(b) y' = -x + (1 - x^2)y",
        "x' = y (2.1a)\ny' = -x + (1 - x^2)y (2.1b)",
        "x' = y,\n(3)\ny' = -x + (1 - x^2)y.",
        "x' = y\ny' = -x + (1 - x^2)y. [4]",
        "x' = y\ny' = -x     (2.1)\n  + (1 - x^2)y",
        "• x' = y\n• y' = -x + (1 - x^2)y",
        "* x' = y\n* y' = -x + (1 - x^2)y",
        "i) x' = y\nii) y' = -x + (1 - x^2)y",
        "(2.1)\n-x'' = x + (x^2 - 1)x'",
        "(2.1)   -x'' = x + (x^2 - 1)x'",
        "Eq. 3: x'' + (x^2 - 1)x' + x = 0",
        "Van der Pol's equation:\nx'' + (x^2 - 1)x' + x = 0 (*)",
        "(A.1) x'' = -x + (1 - x^2)x' ------ (ii)",
        r"\ddot x = -x + (1 - x^2)\dot x \qquad (2.1)",
        r"\ddot x = -x + (1 - x^2)\dot x \tag*{\ref{a}}",
        "{x' = y, y' = -x + (1 - x^2)y}   (5)",
    ],
)
def test_labels_that_are_dropped(system):
    assert field(system) == VAN_DER_POL


@pytest.mark.parametrize(
    "system, cause",
    [
        ("- x'' = x", "bullet"),
        ("- x' = y, y' = -x", "bullet"),
        ("(2.1) x'' + x = 0", "label"),
        ("(2.1)x˙=y,y˙=−x", "label"),
        ("(2)x'' + x = 0", "label"),
        ("(1)-x'' = x", "label"),
        ("(S) x'' + x = 0", "label"),
        ("x'' + x = 0 (simple pendulum)", "label"),
        ("(a) x'' + x = 0", "label"),
        ("2. x'' + x = 0", "label"),
        ("1. -x'' = x", "label"),
        ("1   -x'' = x", "label"),
        ("2.1   - x'' = x", "label"),
        ("12    x'' + x = 0", "label"),
        ("1 x' = y\n2 y' = -x", "label"),
        ("2.1 x' = y\n2.2 y' = -x", "label"),
        ("(1)x' = y\n(2)y' = -x", "label"),
        ("01 x' = y\n02 y' = -x", "label"),
        ("1- x' = y\n2- y' = -x", "label"),
        ("2 $x'' = -x$", "label"),
        ("(m)    x'' = -x", "label"),
        ("(2.1)(a) x'' = -x", "label"),
        ("—x' = y\n—y' = -x", "bullet"),
        ("x'' = -x   (1)–(2)", "label"),
        ("x'' = -x (2.1i)", "label"),
        ("x'' = -x (2a)", "label"),
        ("x'' = -x(3-12)", "label"),
        ("x'' = -x^3(4)", "label"),
        ("x' = y - (1)\ny' = -x - (2)", "label"),
        ("n' = p   (n)\np' = -n   (p)", "label"),
        ("x'' = -x    [m/a]", "label"),
    ],
)
def test_what_may_be_a_label_or_a_factor_is_refused(system, cause):
    with pytest.raises(BadInput, match=cause):
        field(system, **NUMBERS)


@pytest.mark.parametrize(
    "system, rate",
    [
        ("2 x'' + x = 0", -x / 2),
        ("2.5 x'' + x = 0", -2 * x / 5),
        (r"2 \, \ddot{x} = -x \, \left(a\, m\right)", -5 * x),
        ("x'' = -2   (x^2)", -2 * x**2),
        ("-x'' = x", -x),
        ("$- x'' = x$", -x),
        ("2. x''[t] + x[t] == 0", -x / 2),
        ("2.*x'' + x = 0", -x / 2),
        ("(1/2) x'' + x = 0", -2 * x),
        ("(2)*x'' + x = 0", -x / 2),
        ("(0.5)x'' + x = 0", -2 * x),
        ("(1)x'' + x = 0", -x),
        ("(m) x'' + x = 0", -x / 5),
        ("(1 + a) x'' + x = 0", -x / 3),
        ("1 - x = x''", 1 - x),
        ("2 x' = 2y\n3 y' = -x", -x / 3),
        ("x' = y\n- y' = x", -x),
        ("x'' = -x (1 - a)", x),
        ("x'' = x   (1 - x)", x - x**2),
        ("x'' = -x * (2.5)", -5 * x / 2),
        ("x'' = -x / (2)", -x / 2),
        ("x'' = -x *\n (2)", -2 * x),
        ("x'' = -x - (2)", -x - 2),
        ("x'' = -x sqrt(4)", -2 * x),
        ("x'' = -x^(3)", -(x**3)),
        (r"x'' = -\frac{x} {2}", -x / 2),
    ],
)
def test_factors_and_signs_stay(system, rate):
    assert field(system, **NUMBERS) == (y, rate)


@pytest.mark.parametrize("g", ["(1 - x^2)y (2.1)", "(2.1)   (1 - x^2)y", "x y (3)", "y(3-12)"])
def test_labels_beside_a_formula_are_refused(g):
    with pytest.raises(BadInput, match="label"):
        Problem("x^2 + y^2", g=g)


@pytest.mark.parametrize("name", ["dash_number", "left_number", "numbered_list"])
def test_pasted_cases_say_what_was_read(name):
    problem = load(CASES / "pasted" / f"{name}.toml")
    assert problem.field() == VAN_DER_POL
    assert problem.notes[0].startswith("ignored as labels: ")
    assert problem.notes[-2:] == ("  x' = y", "  y' = -x^2*y - x + y")


def test_dashes_before_each_equation_are_refused():
    with pytest.raises(BadInput, match="bullet or a minus sign"):
        load(CASES / "pasted" / "bullets.toml")
