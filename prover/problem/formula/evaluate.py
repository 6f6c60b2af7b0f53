"""The value of a formula, given the values of its names."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import NamedTuple, NoReturn, cast

from ...errors import BadInput
from ..messages import IRRATIONAL, NotRational
from ..values.arithmetic import Arithmetic, require_plain
from ..values.elementary import Sum, SumArithmetic
from ..values.polar import SQUARE, TRIGONOMETRIC, cartesian, trigonometric
from ..values.value import RADIUS, Value
from .branches import is_condition
from .functions import not_rational
from .parser import formula
from .text import fail
from .tokens import INTEGRAL_KEYS, Scope
from .tree import Formula, Node

_MEMO_WORK = 20_000  # coefficients; beyond it the parts of a formula are too large to keep
_MINUS = Sum(Value.of(Fraction(-1)))
_UNARY = ("-", "/", "term", "result", "exp", "log", "abs", "sign", *TRIGONOMETRIC)


class Irrational(NamedTuple):
    """A parameter that has no `Value`, since its formula is not rational."""

    tree: Formula

    def number(self) -> None:
        return None


Names = Mapping[str, Value | Irrational]


def parse(text: str, names: Names) -> Value:
    """The value of a rational formula."""
    return rational_value(formula(text, Scope(frozenset(names))), names)


def rational_value(tree: Formula, names: Names) -> Value:
    """For a formula under any key but those of H and mu."""
    value = evaluate(tree, names)
    assert isinstance(value, Value)
    return value


def evaluate(tree: Formula, names: Names) -> Value | Sum:
    return _Evaluator(tree, names).value(tree.root)


def lifted(value: Value | Sum) -> Sum:
    if isinstance(value, Sum):
        return value
    if (value := cartesian(value)).symbols:
        raise BadInput(f"it depends on the unknown {value.symbols[0]!r}; only f and g may")
    return Sum(value)


class _Evaluator:
    def __init__(self, tree: Formula, names: Names) -> None:
        self.tree, self.names = tree, names
        self.arithmetic = Arithmetic()
        self.elementary = SumArithmetic(self.arithmetic)

    def value(self, node: Node) -> Value | Sum:
        if node.kind == "name":
            if isinstance(named := self.names[node.label], Irrational):
                self.refuse(node, f"the parameter {node.label} {IRRATIONAL}")
            return named
        # A search moves few parameters, so most nodes keep their values. There are two to keep:
        # with the unknowns as symbols and as numbers.
        given = [self.names[name] for name in node.names]
        for before, kept in node.memo:
            if before == given:
                return cast("Value | Sum", kept)
        value = self.computed(node)
        if self.arithmetic.work < _MEMO_WORK:
            node.memo = ((given, value), *node.memo[:1])
        return value

    def computed(self, node: Node) -> Value | Sum:
        if node.kind == "number":
            return Value.of(node.number)
        if node.kind == "outside":
            self.refuse(node, node.label)
        if node.kind == "pi":
            self.refuse(node, f"pi {IRRATIONAL}")
        if node.kind not in ("+", "*", "^", *_UNARY):
            conditional = node.kind == "if" or is_condition(node)
            self.refuse(
                node, not_rational("a condition" if conditional else f"the function {node.kind}")
            )
        value = self.value(node.operands[0])
        if len(node.operands) == 1:
            return self.placed(node, self.unary, node.kind, value)
        for operand in node.operands[1:]:
            place = node if node.kind == "^" else operand
            value = self.placed(place, self.binary, node.kind, value, self.value(operand))
        return value

    def refuse(self, node: Node, message: str) -> NoReturn:
        fail(self.tree.typed, node.start, NotRational(message))

    def placed(self, node: Node, operation: Callable[..., Value | Sum], *of: object) -> Value | Sum:
        try:
            return operation(*of)
        except BadInput as error:
            fail(self.tree.typed, node.start, error)

    def binary(self, kind: str, a: Value | Sum, b: Value | Sum) -> Value | Sum:
        if kind == "^":
            return self.power(a, b)
        if isinstance(a, Value) and isinstance(b, Value):
            return self.arithmetic.add(a, b) if kind == "+" else self.arithmetic.multiply(a, b)
        operation = self.elementary.add if kind == "+" else self.elementary.multiply
        return operation(lifted(a), lifted(b))

    def unary(self, kind: str, a: Value | Sum) -> Value | Sum:
        if kind == "-":
            return -a if isinstance(a, Value) else self.elementary.multiply(a, _MINUS)
        if kind == "/":
            return self.power(a, _MINUS)
        if kind in ("term", "result"):
            return a
        if kind not in TRIGONOMETRIC:
            return self.function(getattr(self.elementary, kind), a, f"the function {kind}")
        if isinstance(a, Value) and (value := trigonometric(kind, a)):
            return value
        raise NotRational(not_rational(f"the function {kind}"))

    def power(self, base: Value | Sum, exponent: Value | Sum) -> Value | Sum:
        known = exponent if isinstance(exponent, Value) else exponent.as_rational()
        if known:
            require_plain(known)
        if known is None or (n := known.number()) is None:
            raise NotRational(
                "an exponent must be a rational number; write exp(x) for the exponential function"
            )
        if isinstance(base, Value) and n.denominator == 1:
            return self.arithmetic.raised(base, n.numerator)
        if base == SQUARE and n.denominator == 2 and self.tree.key not in INTEGRAL_KEYS:
            return self.arithmetic.raised(RADIUS, n.numerator)
        return self.function(lambda a: self.elementary.power(a, n), base, "a fractional power")

    def function(self, apply: Callable[[Sum], Sum], a: Value | Sum, what: str) -> Value | Sum:
        """That of a number as a number, but for log 2, which a first integral may hold."""
        if self.tree.key in INTEGRAL_KEYS:
            value = apply(operand := lifted(a))
            constant = operand.as_rational() and not operand.rational.degree
            return constant and value.as_rational() or value
        assert isinstance(a, Value)
        if a.number() is None:
            raise NotRational(not_rational(what))
        try:
            if number := apply(Sum(a)).as_rational():
                return number
        except BadInput as error:
            raise NotRational(str(error)) from None
        raise NotRational(f"{what} of this number {IRRATIONAL}")
