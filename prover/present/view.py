"""What the user chose to see in a figure."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from ..errors import BadInput
from ..problem.messages import located, quote
from ..problem.model import Number, parse_number
from ..problem.objects import as_tuple
from ..proof.options import whole
from .kinds import FIGURES


@dataclass(frozen=True)
class View:
    """None is an option that was not given. `oval` also numbers barriers."""

    family: str | None = None
    window: tuple[Fraction, ...] | None = None
    oval: int | None = None
    box: int | None = None
    epsilon: Fraction | None = None


def numbers(given: Sequence[Number], what: str, form: str) -> tuple[Fraction, ...]:
    if len(given := as_tuple(given, what)) != form.count(":") + 1:
        raise BadInput(f"{what} takes {form}")
    with located(what):
        return tuple(map(parse_number, given))


def _window(given: Sequence[Number], form: str) -> tuple[Fraction, ...]:
    window = numbers(given, "--window", form)
    if any(lo >= hi for lo, hi in zip(window[::2], window[1::2])):
        raise BadInput("--window: each range must rise")
    return window


def _epsilon(given: Number) -> Fraction:
    with located("--epsilon"):
        value = parse_number(given)
    if not 1e-100 <= abs(value) <= 1e100:
        raise BadInput("--epsilon must be from 1e-100 to 1e100 in size; `plot ovals` shows 0")
    return value


def view_of(
    name: str,
    family: str | None,
    window: Sequence[Number] | None,
    oval: int | None,
    box: int | None,
    epsilon: Number | None,
) -> View:
    """Refuse what is wrong whatever the proof, since making and checking that takes a while."""
    if not isinstance(name, str) or name not in FIGURES:
        raise BadInput(f"there is no figure {quote(name)}; choose from {', '.join(FIGURES)}")
    form, taken = FIGURES[name]
    for option, value in {"family": family, "oval": oval, "box": box, "epsilon": epsilon}.items():
        if value is not None and option not in taken:
            others = (f"`plot {other}`" for other in FIGURES if option in FIGURES[other][1])
            raise BadInput(f"`plot {name}` takes no --{option}, which is for {', '.join(others)}")
    return View(
        family,
        None if window is None else _window(window, form),
        None if oval is None else whole("--oval", oval, -(10**6)),
        None if box is None else whole("--box", box, -(10**6)),
        None if epsilon is None else _epsilon(epsilon),
    )
