"""The value of a formula, given the values of its names."""

from collections.abc import Callable, Mapping
from fractions import Fraction

from ...errors import BadInput
from ..messages import IRRATIONAL
from ..values.arithmetic import Arithmetic, require_plain
from ..values.elementary import Sum, SumArithmetic
from ..values.polar import SQUARE, TRIGONOMETRIC, cartesian, trigonometric
from ..values.value import RADIUS, Value
from .parser import Formula, Node, formula
from .text import fail
from .tokens import INTEGRAL_KEYS, Scope, outside

_MEMO_WORK = 20_000  # coefficients; beyond it the parts of a formula are too large to keep
_MINUS = Sum(Value.of(Fraction(-1)))


def parse(text: str, names: Mapping[str, Value]) -> Value:
    """The value of a rational formula."""
    return rational_value(formula(text, Scope(frozenset(names))), names)


def rational_value(tree: Formula, names: Mapping[str, Value]) -> Value:
    """For a formula under any key but those of H and mu."""
    value = evaluate(tree, names)
    assert isinstance(value, Value)
    return value


def evaluate(tree: Formula, names: Mapping[str, Value]) -> Value | Sum:
    return _Evaluator(tree, names).value(tree.root)


def lifted(value: Value | Sum) -> Sum:
    if isinstance(value, Sum):
        return value
    if (value := cartesian(value)).symbols:
        raise BadInput(f"it depends on the unknown {value.symbols[0]!r}; only f and g may")
    return Sum(value)


class _Evaluator:
    def __init__(self, tree: Formula, names: Mapping[str, Value]) -> None:
        self.tree, self.names = tree, names
        self.arithmetic = Arithmetic()
        self.elementary = SumArithmetic(self.arithmetic)

    def value(self, node: Node) -> Value | Sum:
        if node.kind == "name":
            return self.names[node.names[0]]
        # A search moves few parameters, so most nodes keep their values. There are two to keep:
        # with the unknowns as symbols and as numbers.
        given = [self.names[name] for name in node.names]
        for before, value in node.memo:
            if before == given:
                return value
        value = self.computed(node)
        if self.arithmetic.work < _MEMO_WORK:
            node.memo = ((given, value), *node.memo[:1])
        return value

    def computed(self, node: Node) -> Value | Sum:
        if node.kind == "number":
            return Value.of(node.number)
        value = self.value(node.operands[0])
        if len(node.operands) == 1:
            return self.placed(node, self.unary, node.kind, value)
        for operand in node.operands[1:]:
            place = node if node.kind == "^" else operand
            value = self.placed(place, self.binary, node.kind, value, self.value(operand))
        return value

    def placed(self, node: Node, operation: Callable[..., Value | Sum], *of: object) -> Value | Sum:
        try:
            return operation(*of)
        except BadInput as error:
            fail(self.tree.typed, node.start, str(error))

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
        if kind == "coefficient":
            if isinstance(a, Value) and a.degree > 0:
                raise BadInput(
                    "this name is a formula in the variables, and no function; leave out the "
                    "brackets after it, or put * before them"
                )
            return a
        if kind in TRIGONOMETRIC and isinstance(a, Value):
            return trigonometric(kind, a)
        if kind in TRIGONOMETRIC:
            raise BadInput(outside(kind))
        operand = self.operand(a, kind)
        return self.settled(getattr(self.elementary, kind)(operand), operand, f"this {kind}")

    def power(self, base: Value | Sum, exponent: Value | Sum) -> Value | Sum:
        known = exponent if isinstance(exponent, Value) else exponent.as_rational()
        if known:
            require_plain(known)
        if known is None or (n := known.number()) is None:
            raise BadInput(
                "an exponent must be a rational number; write exp(x) for the exponential function"
            )
        if isinstance(base, Value) and n.denominator == 1:
            return self.arithmetic.raised(base, n.numerator)
        if base == SQUARE and n.denominator == 2 and self.tree.key not in INTEGRAL_KEYS:
            return self.arithmetic.raised(RADIUS, n.numerator)
        operand = self.operand(base, "a fractional power")
        return self.settled(self.elementary.power(operand, n), operand, "this power")

    def operand(self, a: Value | Sum, what: str) -> Sum:
        if self.tree.key not in INTEGRAL_KEYS and isinstance(a, Value):
            require_plain(a)
            if a.number() is None:
                raise BadInput(outside(what))
        return lifted(a)

    def settled(self, value: Sum, operand: Sum, what: str) -> Value | Sum:
        """A function of a number as a number, but for log 2, which a first integral may hold."""
        constant = operand.as_rational() and not operand.rational.degree
        if constant and (number := value.as_rational()):
            return number
        if self.tree.key not in INTEGRAL_KEYS:
            raise BadInput(f"{what} {IRRATIONAL}")
        return value
