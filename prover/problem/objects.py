"""Python's, numpy's and sympy's objects as exact numbers, or as the text of formulas.

Only objects of known kinds are printed: numpy prints an array as [1 -2], which reads as a sum.
Neither library is imported here, since whoever holds one of its objects has imported it.
"""

import re
import sys
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from typing import Any, SupportsFloat

from flint import fmpq, fmpz

from ..errors import BadInput
from .formula.evaluate import Names, parse
from .formula.functions import FUNCTIONS, INVERSES, unsupported
from .formula.names import NAME, products, spellings
from .formula.notation import SPELLINGS, plain_name
from .formula.text import BREAK
from .formula.tokens import DECIMAL
from .messages import NAME_LIMIT, UnknownName, quote
from .values.value import TOO_LARGE, bounded, decimal

Number = int | str | Fraction | Decimal | float | SupportsFloat


_SYMPY_OTHERS = (
    *("Equality", "Pi", "Exp1", "acot", "ExprCondPair", "BooleanTrue"),
    *("StrictLessThan", "LessThan", "StrictGreaterThan", "GreaterThan", "And", "Or"),
)


def _spelt(expression: Any) -> Any:
    """So that it prints as no parameter could be read: E and a*tan(u) might be the user's."""
    sympy = sys.modules["sympy"]
    expression = expression.replace(sympy.acot, lambda u: sympy.atan(1 / u))
    for name in INVERSES:
        expression = expression.replace(getattr(sympy, name), sympy.Function(f"arc{name[1:]}"))
    return expression.xreplace({sympy.E: sympy.Symbol("exp(1)")})


def _is(value: object, module: str, kind: str) -> bool:
    return isinstance(value, getattr(sys.modules.get(module), kind, ()))


def as_name(key: object) -> object:
    """The name of a sympy symbol, or of text such as k_{-1}; any other key as it is."""
    symbol: Any = key
    if isinstance(key, str) and re.search(r"[\\{∞₋₊]", key) and len(key) <= NAME_LIMIT:
        return plain_name(key)
    return plain_name(symbol.name) if _is(key, "sympy", "Symbol") else key


def as_tuple(value: Any, what: str) -> tuple[Any, ...]:
    if _is(value, "sympy", "MatrixBase"):
        return tuple(value)
    listed = not isinstance(value, str | bytes | Mapping) and getattr(value, "shape", None) != ()
    if not listed or not isinstance(value, Iterable):
        raise BadInput(f"{what} must be a list in [brackets], not {quote(value)}")
    return tuple(value)


def named_interval(text: str) -> tuple[str, str, str] | None:
    """The three parts of NAME=FROM:TO, or of NAME=FROM..TO."""
    name, _, ends = text.partition("=")
    parts = re.split(r":|(?<!\.)\.\.(?!\.)", ends)  # 1...5 could be read in three ways
    return (name.strip(), parts[0], parts[1]) if len(parts) == 2 else None


class Printer:
    """Prints objects, and keeps the sympy symbols it met: printed, xy would pass for x*y."""

    def __init__(self) -> None:
        self.symbols: set[str] = set()
        self.times: set[str] = set()
        self.has_pi = False

    def _visit(self, node: Any) -> None:
        sympy, kind = sys.modules["sympy"], type(node).__name__
        if node.is_Symbol:
            self.symbols.add(node.name)
        elif isinstance(node, sympy.core.function.AppliedUndef) and node.args:
            if len(node.args) > 1 or not node.args[0].is_Symbol:
                raise BadInput(f"{quote(kind)} must be a function of time alone")
            self.symbols.add(kind)
            self.times.add(node.args[0].name)
        elif node.is_Derivative:
            self._visit(node.expr)
        elif node.is_Function and kind not in (*FUNCTIONS, "acot"):
            raise BadInput(unsupported(kind))
        elif node.is_Add or node.is_Mul or node.is_Pow or kind in (*FUNCTIONS, *_SYMPY_OTHERS):
            for operand in node.args:
                self._visit(operand)
        elif not (node.is_Rational or node.is_Float):
            raise BadInput(f"sympy's {kind} is not read")

    def _printed(self, expression: Any) -> str:
        expression = expression.as_expr() if expression.is_Poly else expression
        try:
            self._visit(expression)
        except RecursionError:
            raise BadInput("the expression is nested too deeply") from None
        if expression.is_Boolean or expression.is_Relational and not expression.is_Equality:
            raise BadInput("a condition by itself is not read")
        self.has_pi |= expression.has(sys.modules["sympy"].pi)
        sides = map(_spelt, expression.args if expression.is_Equality else [expression])
        try:
            return " = ".join(sys.modules["sympy"].sstr(side, full_prec=False) for side in sides)
        except ValueError:
            raise BadInput(TOO_LARGE) from None

    def literal(self, value: Any, expected: str = "a number") -> Fraction | str:
        """A plain number exactly as typed (a float as it prints), or else the text of a formula."""
        if _is(value, "numpy", "ndarray") and value.shape == ():
            value = value[()]
        if isinstance(value, Rational | fmpq | fmpz) and not isinstance(value, bool):
            return bounded(Fraction(int(value.numerator), int(value.denominator)))
        if _is(value, "sympy", "Basic"):
            text = self._printed(value)
        elif isinstance(value, str | Decimal | Real) and not isinstance(value, bool):
            text = str(value).strip()
        else:
            many = isinstance(value, Iterable) and not isinstance(value, bytes | Mapping)
            raise BadInput(f"expected {expected}, not {quote(value)}{'; give one' * many}")
        plain = text.translate(SPELLINGS).strip(BREAK)
        if re.fullmatch(f"[-+]?(?>{DECIMAL})", plain):
            return decimal(plain)
        if isinstance(value, Decimal | Real):
            raise BadInput(f"{quote(text)} is not a rational number")
        return text

    def _text(self, value: object) -> str:
        return value if isinstance(value, str) else str(self.literal(value, "a formula in quotes"))

    def formula(self, value: Any) -> str:
        if _is(value, "sympy", "Equality"):  # its left side is a label, such as H, and no symbol
            return f"{sys.modules['sympy'].sstr(value.lhs)} = {self._text(value.rhs)}"
        return self._text(value)

    def system(self, value: Any) -> str:
        """From text, from equations, or from a mapping of each variable to its rate."""
        if isinstance(value, str):
            return value
        if isinstance(value, Mapping):
            keys = (re.sub(rf"^({NAME})(\(\w+\))?$", r"\1'\2", self._text(key)) for key in value)
            rates = map(self._text, value.values())
            return "; ".join(f"{key} = {rate}" for key, rate in zip(keys, rates))
        many = isinstance(value, list | tuple) or _is(value, "sympy", "MatrixBase")
        # As in sympy's own solvers, an expression stands for its being zero.
        return "; ".join(
            self._text(equation) + " = 0" * _is(equation, "sympy", "Expr")
            for equation in (value if many else [value])
        )

    def require_names(self, names: Collection[str]) -> None:
        for symbol in sorted(self.symbols):
            name = plain_name(symbol, names)
            if name not in names and not (name[-1:].isdigit() and spellings(name, names)):
                raise UnknownName(f"unknown symbol {quote(symbol)}; give it a value as a parameter")
        if self.has_pi and products("pi", names):
            raise BadInput("sympy's pi would be taken for a parameter; rename that")
        for symbol in sorted(self.times):
            if plain_name(symbol, names) in names:
                raise BadInput(f"an undefined function of {symbol} is not read")


def parse_number(text: Number, names: Names | None = None) -> Fraction:
    """An exact number: 0.95, 1e-3, 1/3, 2^-10, or a formula in `names`."""
    printer = Printer()
    literal = printer.literal(text)
    if not isinstance(literal, str):
        return literal
    number = parse(literal, names or {}).number()
    printer.require_names(names or {})
    if number is None:
        raise BadInput(
            f"{quote(literal)} depends on a variable, or on an unknown that has no value"
        )
    return number


def parse_integer(value: Number) -> int:
    """A whole number of any kind, such as numpy's, as an int."""
    number = parse_number(value)
    if number.denominator != 1:
        raise BadInput(f"expected a whole number, not {number}")
    return number.numerator
