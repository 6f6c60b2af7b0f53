"""A family of ovals, as a problem names it."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from ..errors import BadInput
from ..exact.decimals import level_text
from ..exact.plane import Point
from .formula.evaluate import Names
from .messages import NAME_LIMIT, brief, located, quote
from .objects import Number, as_tuple, parse_number


def points(given: Iterable[Iterable[Number]], key: str, names: Names | None) -> tuple[Point, ...]:
    listed = as_tuple(given, key)
    try:
        pairs = [as_tuple(point, key) for point in listed]
    except BadInput:
        pairs = []
    if not pairs or any(len(pair) != 2 for pair in pairs):
        raise BadInput(f"{key} must list points [x, y], as in {key} = [[-0.5, 0]]")
    with located(key):
        return tuple((parse_number(x, names), parse_number(y, names)) for x, y in pairs)


@dataclass(frozen=True, init=False, repr=False)
class Family:
    """At each level, the innermost oval that encloses all the points of `around`."""

    name: str
    around: tuple[Point, ...]
    levels: tuple[Fraction, ...]

    def __init__(
        self,
        name: str,
        around: Iterable[Iterable[Number]],
        levels: Iterable[Number] = (),
        *,
        names: Names | None = None,
    ) -> None:
        """Points and levels may be formulas in `names`, from `Problem.constants`."""
        if not isinstance(name, str) or not name.strip() or len(name) > NAME_LIMIT:
            raise BadInput(
                f"a family's name must be text of 1 to {NAME_LIMIT} characters, not {quote(name)}"
            )
        with located(f"family {name!r}"):
            exact = points(around, "around", names)
            levels = as_tuple(levels, "levels")
            with located("levels"):
                heights = {parse_number(level, names) for level in levels}
        vars(self).update(name=name, around=exact, levels=tuple(sorted(heights)))

    def __repr__(self) -> str:
        around = brief(", ".join(f"({level_text(x)}, {level_text(y)})" for x, y in self.around))
        levels = f", levels=[{brief(', '.join(map(level_text, self.levels)))}]" * bool(self.levels)
        return f"Family({self.name!r}, around=[{around}]{levels})"
