"""F(x - 1) is a product, unless F is a function. It is refused where a call may be meant."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache

from ..messages import brief
from .names import reached
from .text import fail
from .tokens import Scope, Token
from .tree import Applied, Formula

_REACH = 200  # tokens within brackets in which to look for names
_BEFORE_BRACKETS: tuple[list[str], ...] = (
    ["^", "{", "number", "}"],
    ["^", "number"],
    ["superscript"],
    ["{"],  # sympy's LaTeX has F{\left(x \right)}
    [],
)


def applications(tokens: Sequence[Token], typed: str, scope: Scope) -> Iterator[Applied]:
    kinds, mates, opened = [token.kind for token in tokens], {}, []
    for k, kind in enumerate(kinds):
        if kind in ("(", "["):
            opened.append(k)
        elif kind in (")", "]") and opened:
            mates[opened.pop()] = k
    for k, (kind, name, start, _) in enumerate(tokens):
        if kind != "name" or name in scope.variables or name in scope.functions:
            continue
        between = next(way for way in _BEFORE_BRACKETS if kinds[k + 1 : k + 1 + len(way)] == way)
        if (first := k + 1 + len(between)) in mates:
            last = mates[first]
            lone = kinds[first + 1 : first + 3] == ["name", kinds[last]]
            if not (tokens[first].spaced or tokens[k + 1].spaced) or lone and not between:
                inside = tokens[first : min(last, first + _REACH)]
                text = typed[tokens[k + 1].start : tokens[last].start + 1].replace(r"\right", "")
                names = tuple(token.text for token in inside if token.kind == "name")
                yield Applied(name, start, brief(text), names, lone)


def refuse_calls(
    formula: Formula, uses: Mapping[str, Collection[str]], variables: Collection[str]
) -> None:
    """`uses` has the names in the formula of each term and parameter."""

    @cache
    def variables_of(name: str) -> set[str]:
        return reached([name], uses) & {*variables}

    for name, start, brackets, inside, lone in formula.applied:
        if name not in uses or not (own := variables_of(name)):
            continue
        direct = {used for used in uses[name] if variables_of(used)}
        single = len(own) == 1 or len(direct) == 1 and direct <= {*inside}
        if lone or single and name not in inside:
            shape = ", ".join(sorted(own if len(own) == 1 else direct))
            power, bracket, rest = brackets.partition("(" if "(" in brackets else "[")
            fail(
                formula.typed,
                start,
                f"{name}{brackets} is ambiguous, as {name} is a formula in {shape} and no "
                f"function: write {name}{power.rstrip()}*{bracket}{rest} for the product, or "
                f"define it in `system` as {name}({shape}) = ... for the call",
            )
