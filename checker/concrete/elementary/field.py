"""A field with steps, along curves and on boxes: Lemma E6 of docs/soundness-elementary.md."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache, reduce
from operator import mul
from typing import NamedTuple

from ...arithmetic import composition, functions
from ...arithmetic.bernstein import Box
from ...arithmetic.chebyshev import Model
from ...arithmetic.exact import Q, Rational, text
from ...arithmetic.forms import Form
from ...arithmetic.interval import Interval, between
from ...arithmetic.rounded import Account, Rounded, rounded
from ...limits import words
from ...statement import Enclosure
from ...wire import need
from ..field import Along, Curve, Field, Monomials, Span, Value
from ..graph import Graph
from ..net import Net, parameter
from .formula import FUNCTIONS, ONE, VARIABLES, Formula, derivative, evaluate, linear

ARC_WORK = 2**25  # for each word of an arc's coefficients, and for 16 more
BOX_WORK = 2**27  # for the series of exp, sin and exprel, which grow with their arguments
SPARE = 64  # bits of an interval beyond the precision: its two ends may differ greatly in size
TEXT = 20_000  # a step with no name is written out at each use
SHAPES = {"term": "({})", "inverse": "1/({})", "power": "({})**({})", "pi": "pi"}
SHAPES["select"] = "Piecewise(({1}, {0} > 0), ({2}, True))"

Sides = tuple[Enclosure, ...]  # the ranges of x, y and the parameter


def _builder(variables: list[Formula]) -> Callable[[Monomials], Formula]:
    """From polynomials in the `variables` to formulas, which share their powers."""

    @cache
    def power(k: int, n: int) -> Formula:
        if n == 1:
            return variables[k]
        return power(k, n - 1) * variables[k] if n % 2 else power(k, n // 2) * power(k, n // 2)

    @cache
    def product(*factors: Formula) -> Formula:
        return reduce(mul, factors, ONE)

    def monomial(powers: tuple[int, ...], first: int = 0) -> Formula:
        return product(*(power(k, n) for k, n in enumerate(powers, first) if n))

    @cache
    def cofactor(*terms: tuple[Rational, Formula]) -> Formula:
        return linear(terms)

    def build(terms: Monomials) -> Formula:
        """As (x - 9)·u, and not as x·u - 9·u, whose interval is far wider."""
        groups: dict[Formula, list[tuple[Rational, Formula]]] = {}
        for powers, c in sorted(terms.items()):
            groups.setdefault(monomial(powers[3:], 3), []).append((c, monomial(powers[:3])))
        parts = groups.pop(ONE, [])
        for steps, own in groups.items():
            lead = own[0][0]
            parts.append((lead, product(cofactor(*((Q(c, lead), m) for c, m in own)), steps)))
        return linear(parts)

    return build


@dataclass(frozen=True)
class ElementaryField(Field):
    """It is defined where all its steps are. A value that is not shown to be breaks `domain`."""

    precision: int = 64

    @cached_property
    def _program(self) -> tuple[list[Formula], Callable[[Monomials], Formula]]:
        variables = list(VARIABLES)
        build = _builder(variables)
        for function, arguments, _ in self.steps:
            variables.append(FUNCTIONS[function](*map(build, arguments)))
        return variables, build

    def texts(self) -> tuple[list[str], dict[str, str]]:
        names = ["x", "y", self.parameter or ""]
        terms: dict[str, str] = {}

        def written(polynomial: Monomials) -> str:
            result = text(polynomial, names).replace("*1/(", "/(")
            need(len(result) <= TEXT, f"a formula is past the limit of {TEXT} characters")
            return result

        for function, arguments, name in self.steps:
            shape = SHAPES.get(function, f"{function}({', '.join(['{}'] * len(arguments))})")
            step = ("{}" if name and function == "term" else shape).format(*map(written, arguments))
            terms |= {name: step} if name else {}
            names.append(name or step)
        return [written(p) for p in self.polynomials], terms

    def work(self, coefficients: int) -> int:
        """An estimate, for a box or for an arc with that many coefficients."""
        return self.size * coefficients * words(1 << self.precision) ** 2 << 14

    @cached_property
    def size(self) -> int:
        """The number of terms and of factors."""
        polynomials = *self.polynomials, *(p for step in self.steps for p in step.arguments)
        return sum(1 + sum(map(bool, powers)) for p in polynomials for powers in p)

    def formula(self, terms: Monomials) -> Formula:
        return self._program[1](terms)

    def derivative(self, formula: Formula, axis: int) -> Formula:
        return derivative(formula, axis)

    def models(
        self, curve: Curve, formulas: Sequence[Formula], margins: tuple[int, ...] = (0, 0)
    ) -> list[Rounded]:
        """Along a curve. With margins, they hold wherever a point is that near to a graph."""
        assert isinstance(curve, Graph | Net)
        exact: list[Model | Form]
        if isinstance(curve, Graph):
            exact = [z._replace(radius=r) for z, r in zip(curve.coordinates(), margins)]
            exact.append(Model([0]))
        else:
            exact = [*curve.coordinates(), parameter(curve.span)]
        length = sum(words(c) for z in exact for c in z.coefficients)
        account = Account(self.precision, ARC_WORK * (16 + length))
        values = {z: rounded(each, account) for z, each in zip(VARIABLES, exact)}
        values[ONE] = Rounded([[1]], 0, 0, account)
        evaluate([*self._program[0], *formulas], values, composition, account)
        return [values[formula] for formula in formulas]

    def along(self, curve: Curve, formulas: Sequence[Formula]) -> Along:
        one, *values = self.models(curve, [ONE, *formulas])
        if isinstance(curve, Graph):
            return Along([value.model() for value in values], *curve.tangent())
        return Along(values, *(self.beside(one, z) for z in curve.tangent()))

    def beside(self, value: Value, exact: Form) -> Value:
        return rounded(exact, value.account)

    @cached_property
    def _values(self) -> Callable[[Sides], dict[Formula, Interval]]:
        """Rules ask for several formulas on one box in turn."""

        @lru_cache(maxsize=16)
        def values(sides: Sides) -> dict[Formula, Interval]:
            pairs = zip((ONE, *VARIABLES), ((Q(1), Q(1)), *sides))
            return {z: between(lo, hi, self.precision + SPARE) for z, (lo, hi) in pairs}

        return values

    def over(self, sides: Sides, formulas: Sequence[Formula]) -> list[Interval]:
        values = self._values(sides)
        evaluate([*self._program[0], *formulas], values, functions, Account(0, BOX_WORK))
        return [values[formula] for formula in formulas]

    def on_grid(self, formula: Formula, bits: int, span: Span = (0, 0)) -> "GridFormula":
        return GridFormula(self, formula, Q(1, 1 << bits), span)


class GridFormula(NamedTuple):
    field: ElementaryField
    formula: Formula
    unit: Rational
    span: Span

    def _sides(self, box: Box) -> Sides:
        x0, x1, y0, y1 = (self.unit * c for c in box)
        return (x0, x1), (y0, y1), self.span

    def range(self, box: Box) -> Enclosure:
        return self.field.over(self._sides(box), [self.formula])[0].ends()

    def bounds(self, box: Box) -> Enclosure:
        lo, hi = self.range(box)
        return max(lo, -hi, Q(0)), max(hi, -lo)

    def sign(self, box: Box) -> int:
        """By its range, or else by the mean value theorem, which sees terms that cancel."""
        field, formula, sides = self.field, self.formula, self._sides(box)
        (whole,) = field.over(sides, [formula])
        if whole.sign():
            return whole.sign()
        (middle,) = field.over(tuple((Q(lo + hi, 2),) * 2 for lo, hi in sides), [formula])
        widths = {axis: hi - lo for axis, (lo, hi) in enumerate(sides) if lo < hi}
        slopes = field.over(sides, [derivative(formula, axis) for axis in widths])
        reach = Q(sum(slope.size() * width for slope, width in zip(slopes, widths.values())), 2)
        lo, hi = middle.ends()
        return int(lo > reach) - int(hi < -reach)
