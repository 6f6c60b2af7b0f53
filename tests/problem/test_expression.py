import os
import random
from fractions import Fraction

import pytest
from flint import fmpq

from prover import BadInput, Problem
from prover.exact.plane import CTX
from prover.problem.formula.evaluate import parse
from prover.problem.model import parse_number
from prover.problem.values import arithmetic
from prover.problem.values.value import VARIABLES, Value

x, y = CTX.gens()
NUMBERS = {"a": 2, "b": 3, "lambda": 5, "λ": 7, "E1": 11, "gamma": 13, "I": 17, "μ": 19, "a1": 23}
NAMES = VARIABLES | {name: Value.of(Fraction(n)) for name, n in NUMBERS.items()}
ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 2000))


@pytest.mark.parametrize(
    "text, expected",
    [
        ("x**2 + y^2", x**2 + y**2),
        ("2x + 3 xy", 2 * x + 3 * x * y),
        ("x(1 - x^2)", x - x**3),
        ("(x + 1)(x - 1)y", (x**2 - 1) * y),
        ("½x² − y¹⁰", x**2 / 2 - y**10),
        ("2·x × y", 2 * x * y),
        ("1e-3x + .5 + 1.", x / 1000 + fmpq(3, 2)),
        ("0.95x", 19 * x / 20),
        ("-x^2", -(x**2)),
        ("x - -y - 1 - 2", x + y - 3),
        ("x^2y + xy^2", x**2 * y + x * y**2),
        ("x^2^3", x**8),
        ("x/2/3*y", x * y / 6),
        ("x^1/2", x / 2),
        ("x^{10}[1 + y]", x**10 * (1 + y)),
        ("x^3 x⁻¹ * 2^-1", x**2 / 2),
        ("(x^2 - y^2)/(2y - 2x)", -(x + y) / 2),
        ("x/(x + y) + y/(x + y)", x**0),
        ("abx + λy", 6 * x + 7 * y),
        ("lambda*x + gamma(y) + I + E1", 5 * x + 13 * y + 28),
        ("\u00b5𝑥 +\u00a0a₁\n", 19 * x + 23),
    ],
)
def test_spellings(text, expected):
    assert parse(text, NAMES) == Value.polynomial(expected)


@pytest.mark.parametrize(
    "text, message",
    [
        ("1/2x", "character 4.*ambiguous"),
        ("x/2(1 + y)", "ambiguous"),
        ("0,95*x", "character 2.*decimals with a point"),
        ("1 000", "operator is missing"),
        ("2½", "operator is missing"),
        ("x2", r"write x\^2"),
        ("lamda*x", "did you mean 'lambda'"),
        ("mu*x", "did you mean 'μ'"),
        ("pi*x", "not a rational number"),
        ("xcos(y)", "function cos"),
        ("sin x", "function sin"),
        ("x^y", "exponent"),
        ("sqrt(2)*x", r"sqrt\(2\) is not a rational number.*about another system"),
        ("(x + 1]", r"character 1.*lacks its '\)'"),
        ("x + 1)", "unexpected"),
        ("x +", "found the end"),
        ("", "is empty"),
        ("H = x", "unknown name 'H'"),
        (r"x \pm 2", r"LaTeX command \\pm"),
        ("1/(x - x)", "division by zero"),
        ("0^-1", "division by zero"),
        ("__import__('os')", "unknown name"),
        ("x^41", "degree limit"),
        ("x^21*y^20", "degree limit"),
        ("1/(x^21 + 1) + 1/(y^21 + 1)", "degree limit"),
        ("9^9^9^9", "digits"),
        ("1e999999999999", "digits"),
        ("1e400*1e400", "digits"),
        pytest.param("9" * 5000, "digits", id="long number"),
        pytest.param("(" * 5000 + "x", "nesting limit", id="brackets"),
        pytest.param("1^" * 5000 + "1", "nesting limit", id="tower"),
        pytest.param("x+" * 30000, "characters", id="long formula"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(BadInput, match=message):
        parse(text, NAMES)


def test_the_largest_degree_is_read_in_full():
    polynomial = (x / 3 + y + 1) ** 40
    assert parse(str(polynomial), NAMES).part() == polynomial


def test_work_is_limited(monkeypatch):
    monkeypatch.setattr(arithmetic, "WORK_LIMIT", 5000)
    with pytest.raises(BadInput, match="work limit"):
        parse("(x + y + 1)^40" + "*1" * 10, NAMES)


@pytest.mark.parametrize(
    "g, message", [("aby", "ab.y or a.b.y|a.b.y or ab.y"), ("2e-3", "ambiguous"), ("exp(y)", "exp")]
)
def test_parameters_do_not_capture_other_readings(g, message):
    with pytest.raises(BadInput, match=message):
        Problem("x^2 + y^2", g=g, parameters=dict.fromkeys(["a", "b", "ab", "e", "p"], 1)).system()


def test_numbers_are_exact():
    given = ["−1/3", "2^-10", "1e-100", " 0.1 ", 0.1]
    expected = [(-1, 3), (1, 1024), (1, 10**100), (1, 10), (1, 10)]
    assert [parse_number(text).as_integer_ratio() for text in given] == expected


@pytest.mark.parametrize("value", ["x", "", "1/0", True, None, float("nan"), [1]])
def test_not_numbers(value):
    with pytest.raises(BadInput):
        parse_number(value)


def random_formula(rng, point, depth):
    """A formula and its value at the point, computed without the parser."""
    if depth == 0:
        n = rng.randint(1, 99)
        return rng.choice([*zip("xy", point), ("λ", Fraction(7)), (f"0.{n:02}", Fraction(n, 100))])
    (s, a), (t, b) = (random_formula(rng, point, rng.randrange(depth)) for _ in range(2))
    choices = [
        (f"{s} + {t}", a + b),
        (f"{s} − ({t})", a - b),
        (f"({s})({t})", a * b),
        (f"-({s})²", -(a**2)),
    ]
    return rng.choice(choices + ([(f"({s})/({t})", a / b), (f"({t})**-1", 1 / b)] if b else []))


def test_random_formulas_have_their_values():
    rng = random.Random(1)
    for _ in range(ROUNDS):
        point = [Fraction(rng.randint(-999, 999), 1009) for _ in "xy"]
        text, expected = random_formula(rng, point, 4)
        value = parse(text, NAMES)
        at = [fmpq(*c.as_integer_ratio()) for c in point]
        assert value.part()(*at) / value.denominator(*at) == fmpq(*expected.as_integer_ratio()), (
            text
        )
        assert value.part().gcd(value.denominator).is_one(), text


def test_random_text_is_read_or_refused():
    rng = random.Random(2)
    pieces = [*"xxxyyab0129++--**//^^(()) .,e²⁻½λ₁−[]{}_=\\\0٣①⑴ﷺ＋", "**", "sqrt", "exp", "1e99"]
    read = 0
    for _ in range(10 * ROUNDS):
        text = "".join(rng.choices(pieces, k=rng.randint(1, 9)))
        try:
            value = parse(text, NAMES)
        except BadInput as error:
            assert "at character" in str(error)
        else:
            assert parse(f"({value.part()})/({value.denominator})", NAMES) == value, text
            read += 1
    assert read > ROUNDS / 4
