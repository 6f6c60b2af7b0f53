"""A formula's tree as a polynomial in the steps."""

from collections.abc import Mapping
from functools import cache, partial, reduce

from flint import fmpq, fmpq_mpoly

from ...errors import BadInput
from ...exact.plane import exact
from ..equations.field import Equations
from ..formula.branches import is_condition
from ..formula.evaluate import Irrational, Names
from ..formula.functions import DERIVED, unsupported
from ..formula.parser import formula
from ..formula.text import fail, placed
from ..formula.tokens import Scope
from ..formula.tree import Formula, Node
from ..messages import located
from ..system import DEGREE_LIMIT
from ..values.arithmetic import ANGLE, ONLY_TRIGONOMETRIC, require_no_symbol
from ..values.value import PLAIN, Value
from .algebra import number
from .functions import STEPS
from .switches import Branch, Outcomes, Switches
from .table import ONE, PARAMETER, RING, ZERO, X, Y, coefficients

Rates = tuple[fmpq_mpoly, fmpq_mpoly]

# Whether each holds where its left side less its right is positive, negative and 0.
_COMPARISONS = {
    ">": (True, False, False),
    ">=": (True, False, True),
    "<": (False, True, False),
    "<=": (False, True, True),
    "==": (False, False, True),
    "!=": (True, True, False),
}
_JUMPS = {"sign": (ONE, -ONE, ZERO), "heav": (ONE, ZERO, ONE), "heaviside": (ONE, ZERO, ONE / 2)}
_ROUNDINGS = {"floor": fmpq.floor, "ceil": fmpq.ceil}
_DERIVED_SCOPE = Scope(frozenset("uvw"))


class _Placed(BadInput):
    """Its message says where in a formula the fault is."""


def _fixed(value: fmpq_mpoly) -> Branch:
    return lambda: value


class Evaluator:
    def __init__(self, names: Names, radius: str = "") -> None:
        """`radius` is the user's name for that of polar form."""
        self.names, self.radius = names, radius
        self.steps = Switches()
        self.euler = ""  # the name that stood for Euler's number, if one did
        self._typed = ""
        self._values: dict[str, fmpq_mpoly] = {}  # of names and terms

    def of_formula(self, tree: Formula) -> fmpq_mpoly:
        outer, self._typed = self._typed, tree.typed
        try:
            value = self._value(tree.root, {})
        except _Placed as error:
            raise BadInput(str(error)) from None
        except RecursionError:  # chains of parameters and of branches have no limit of their own
            raise BadInput(
                "the formula has too many branches or parameters within each other"
            ) from None
        self._typed = outer
        return value

    def of_value(self, value: Value) -> fmpq_mpoly:
        total = ZERO
        for name, part in value.parts.items():
            total += self._converted(part) * (ONE if name == PLAIN else self._symbol(name))
        return self.steps.multiply(total, self.steps.invert(self._converted(value.below)))

    def of_equations(self, equations: Equations) -> Rates:
        """x' and y'. The names must hold the coordinates, and the rates as symbols."""
        rates = [self._symbol(rate) for rate in equations.rates]
        rows = [self.of_formula(a) - self.of_formula(b) for a, b in equations.sides]
        if len(rows) == 1:
            rows.insert(0, rates[0] - Y)
        first, second = self._solved(rows, rates, equations.rates)
        if not equations.polar:
            return first, second
        inverse = self.steps.invert(self._radius())
        self.steps.restated.update(self.steps.within(inverse))  # it is not the user's
        growth = self.steps.multiply(first, inverse)
        return growth * X - second * Y, growth * Y + second * X

    def _solved(self, rows: list[fmpq_mpoly], rates: list[fmpq_mpoly], names: list[str]) -> Rates:
        table = []
        for row in rows:
            factors = [row.derivative(str(rate)) for rate in rates]
            for factor in factors:
                require_no_symbol([atom.label for atom in self.steps.within(factor, "symbol")])
            table.append([*factors, factors[0] * rates[0] + factors[1] * rates[1] - row])
        multiply, invert = self.steps.multiply, self.steps.invert
        (a, b, p), (c, d, q) = table[::-1] if table[0][0].is_zero() else table
        determinant = multiply(a, d) - multiply(b, c)
        if self.steps.opened(determinant).is_zero():
            raise BadInput(f"the equations do not determine {' and '.join(names)}")
        if b.is_zero() and c.is_zero():
            return multiply(p, invert(a)), multiply(q, invert(d))
        scale = invert(determinant)
        first, second = multiply(p, d) - multiply(q, b), multiply(q, a) - multiply(p, c)
        return multiply(first, scale), multiply(second, scale)

    def _symbol(self, name: str) -> fmpq_mpoly:
        return self.steps.add("symbol", label=name).value

    def _radius(self) -> fmpq_mpoly:
        return self.steps.term(self.steps.power(X**2 + Y**2, ONE / 2), self.radius)

    def _converted(self, p: fmpq_mpoly) -> fmpq_mpoly:
        return p.compose(X, Y, PARAMETER, self._radius() if p.degrees()[3] > 0 else ZERO, ctx=RING)

    def _named(self, name: str) -> fmpq_mpoly:
        if name not in self._values:
            if isinstance(given := self.names[name], Irrational):
                with located(f"parameter {name!r}"):
                    self._values[name] = self.steps.term(self.of_formula(given.tree), name)
            else:
                self._values[name] = self.of_value(given)
        return self._values[name]

    def _value(self, node: Node, bound: Mapping[str, fmpq_mpoly]) -> fmpq_mpoly:
        """`bound` has the arguments, within the formula of a derived function."""
        if node.kind == "name":
            return bound[node.label] if bound else self._named(node.label)
        if node.kind == "term" and node.label in self._values:
            return self._values[node.label]
        if node.kind == "if":
            condition, *branches = node.operands
            then, otherwise = (cache(partial(self._value, each, bound)) for each in branches)
            return self._chosen(condition, then, otherwise)
        if is_condition(node):
            return self._chosen(node, _fixed(ONE), _fixed(ZERO))
        values = [self._value(operand, bound) for operand in node.operands]
        if bound:
            return self._computed(node, values)
        return self._placed(node, partial(self._computed, node, values))

    def _placed(self, node: Node, compute: Branch) -> fmpq_mpoly:
        try:
            return compute()
        except _Placed:  # in a branch
            raise
        except BadInput as error:
            fail(self._typed, node.start, _Placed(str(error)))

    def _chosen(self, node: Node, then: Branch, otherwise: Branch) -> fmpq_mpoly:
        """By a condition, or by a number, which holds unless it is 0."""
        if node.kind == "true":
            return then()
        if node.kind == "not":
            return self._chosen(node.operands[0], otherwise, then)
        if node.kind in ("and", "or"):
            rest = then if node.kind == "and" else otherwise
            for each in reversed(node.operands):
                branches = (rest, otherwise) if node.kind == "and" else (then, rest)
                rest = cache(partial(self._chosen, each, *branches))
            return rest()
        sides = node.operands if node.kind in _COMPARISONS else [node]
        left, *right = (self._value(side, {}) for side in sides)
        s, holds = left - sum(right, ZERO), _COMPARISONS.get(node.kind, _COMPARISONS["!="])
        above, below, at = (then if each else otherwise for each in holds)
        return self._placed(node, partial(self.steps.test, s, Outcomes(above, below, at)))

    def _computed(self, node: Node, values: list[fmpq_mpoly]) -> fmpq_mpoly:
        steps = self.steps
        match node.kind, values:
            case "number", _:
                return RING.constant(exact(node.number))
            case "pi", _:
                return steps.add("pi").value
            case "outside", _:
                return self._outside(node, node.label)
            case "term", [u]:
                return self._values.setdefault(node.label, steps.term(u, node.label))
            case "result", [u]:
                return steps.term(u, node.label) if steps.within(u) else u
            case "+", _:
                return steps.checked(sum(values, ZERO))
            case "*", _:
                return reduce(steps.multiply, values)
            case "-", [u]:
                return -u
            case "/", [u]:
                return steps.invert(u)
            case "^", [u, v]:
                return steps.power(u, v)
            case "sin" | "cos" | "tan", [u] if self.radius and self._has_angle(u):
                return self._of_angle(node.kind, u)
            case function, [u] if function in STEPS:
                self.euler = node.label or self.euler
                return steps.apply(function, u)
            case function, _ if function in DERIVED:
                tree = formula(DERIVED[function], _DERIVED_SCOPE)
                with located(f"in {function}"):
                    return self._value(tree.root, dict(zip("uvw", values)))
            case "abs", [u]:
                return steps.abs(u)
            case "max" | "min", _:
                return reduce(partial(steps.extreme, node.kind), values)
            case jump, [u, *at] if jump in _JUMPS:
                above, below, usual = map(_fixed, _JUMPS[jump])
                return steps.test(u, Outcomes(above, below, _fixed(*at) if at else usual))
        if (c := number(steps.tidy(*values))) is not None:
            return RING.constant(_ROUNDINGS[node.kind](c))
        return self._outside(node, unsupported(node.label or node.kind))

    def _outside(self, node: Node, reason: str) -> fmpq_mpoly:
        return self.steps.add("outside", refusal=placed(self._typed, node.start, reason)).value

    def _has_angle(self, u: fmpq_mpoly) -> bool:
        return any(atom.label == ANGLE for atom in self.steps.within(u, "symbol"))

    def _of_angle(self, function: str, u: fmpq_mpoly) -> fmpq_mpoly:
        """Of n*theta + shift: the parts of exp(i*shift) times ((x + iy)/r)^n."""
        steps = self.steps
        shift, multiple, *higher = coefficients(u, self._symbol(ANGLE))
        if higher or (n := number(multiple)) is None or n.q != 1:
            raise BadInput(
                f"{ONLY_TRIGONOMETRIC}, and only as a whole multiple, as in cos(2 theta)"
            )
        if abs(n) > DEGREE_LIMIT:
            raise BadInput(f"past the degree limit of {DEGREE_LIMIT}")
        cos, sin, y = steps.apply("cos", shift), steps.apply("sin", shift), Y if n > 0 else -Y
        for _ in range(count := abs(int(n.p))):
            cos, sin = cos * X - sin * y, sin * X + cos * y
        if function == "tan":
            return steps.multiply(sin, steps.invert(cos))
        scale = steps.raised(self._radius(), -count)
        return steps.multiply(cos if function == "cos" else sin, scale)
