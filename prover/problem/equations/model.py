"""A model file in the place of `system`: whatever its format, it comes to `Equations`."""

from collections.abc import Collection, Mapping
from fractions import Fraction
from typing import NamedTuple

from ...errors import BadInput
from ...exact.plane import Enclosure
from ..formula.names import COORDINATES
from ..formula.text import Place
from ..formula.tokens import Scope
from ..formula.tree import Formula, Node
from ..messages import UnknownName, brief
from .field import Equations
from .terms import Definition, require_no_circle, written_out


class Model(NamedTuple):
    """A `derived` term is a constant, which a value for it replaces."""

    rates: Mapping[str, Node]  # by variable
    terms: Mapping[str, Definition]
    parameters: Mapping[str, Fraction]
    derived: Collection[str]
    start: Mapping[str, Node]  # of those variables that have an initial value
    window: Mapping[str, Enclosure]


class ModelText(str):
    """The text of such a file. It is all that a problem keeps of it, so that problems pickle."""

    def model(self) -> Model:
        raise NotImplementedError

    def spelling(self, name: str) -> str:
        """The model's own, for a name that a user gives."""
        raise NotImplementedError

    def equations(self, names: frozenset[str]) -> Equations:
        """`names` are those that have values."""
        model = self.model()
        for name in sorted(names & {*model.rates, *model.terms} - {*model.derived}):
            what = "a variable" if name in model.rates else "defined by a formula"
            raise BadInput(f"{name} is no parameter of this model: it is {what}")
        terms = require_no_circle({n: term for n, term in model.terms.items() if n not in names})
        first, second = sorted(model.rates) if model.rates.keys() == {*COORDINATES} else model.rates

        def whole(node: Node) -> Formula:
            return written_out(Formula("", node, ""), terms)

        sides = [(whole(named(f"{v}'", "")), whole(model.rates[v])) for v in (first, second)]
        known = names | {first, second}
        for name in (name for _, rate in sides for name in rate.root.names if name not in known):
            raise UnknownName(f"the file gives {name} no value; give it one with --set")
        functions = frozenset(name for name, term in terms.items() if term.arguments)
        scope = Scope(known | terms.keys(), "", (first, second), functions)
        start = {name: whole(node) for name, node in model.start.items()}
        return Equations(
            (first, second), (*sides,), frozenset(), scope, terms, (), start, model.window
        )


def parameter_name(name: str, taken: Collection[str]) -> str:
    """x and y are the coordinates, so a parameter of that name gains a _."""
    own = name
    while own in COORDINATES or own != name and own in taken:
        own += "_"
    return own


def require_two(variables: Collection[str]) -> None:
    if (count := len(variables)) != 2:
        listed = f" ({brief(', '.join(variables))})" * bool(count)
        third = "; a third variable is outside what can be proved" * (count > 2)
        raise BadInput(
            f"the model has {count} variable{'s' * (count != 1)}{listed}, and a planar system has "
            f"two{third}"
        )


def changes_the_flow(what: str) -> str:
    return (
        f"{what} is outside what can be proved, and cannot be left out, since it changes the flow"
    )


def term(node: Node, arguments: tuple[str, ...] = ()) -> Definition:
    return Definition(arguments, Formula("", node, ""))


def named(name: str, place: Place) -> Node:
    return Node("name", place, label=name)


def number(value: Fraction | int, place: Place) -> Node:
    return Node("number", place, number=value)


def outside(reason: str, place: Place) -> Node:
    return Node("outside", place, label=reason)


def quotient(a: Node, b: Node) -> Node:
    return Node("*", a.start, [a, Node("/", a.start, [b])])


def difference(a: Node, b: Node) -> Node:
    return Node("+", a.start, [a, Node("-", a.start, [b])])
