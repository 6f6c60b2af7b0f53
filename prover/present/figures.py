"""One entry to all the figures."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TYPE_CHECKING

from ..errors import BadInput
from ..problem.messages import located, quote
from ..problem.model import Number, parse_number
from ..problem.objects import as_tuple
from ..proof.options import processes, whole
from ..runtime.progress import stage
from .barriers import CheckedBarriers
from .checked import Checked, Source, checked

if TYPE_CHECKING:
    from .canvas import Sheet, View

KINDS = "cover", "integral", "ovals", "portrait"
EPSILON = "0.001"


def _numbers(given: Sequence[Number], what: str, form: str) -> tuple[Fraction, ...]:
    if len(given := as_tuple(given, what)) != form.count(":") + 1:
        raise BadInput(f"{what} takes {form}")
    with located(what):
        return tuple(map(parse_number, given))


def _window(kind: str, given: Sequence[Number]) -> tuple[Fraction, ...]:
    window = _numbers(given, "--window", "H0:H1" if kind == "integral" else "X0:X1:Y0:Y1")
    if any(lo >= hi for lo, hi in zip(window[::2], window[1::2])):
        raise BadInput("--window: each range must rise")
    return window


def _epsilon(given: Number) -> Fraction:
    with located("--epsilon"):
        value = parse_number(given)
    if not 1e-100 <= abs(value) <= 1e100:
        raise BadInput("--epsilon must be from 1e-100 to 1e100 in size; `plot ovals` shows 0")
    return value


def _draw_ovals(
    kind: str,
    proof: Checked,
    oval: int,
    box: int | None,
    epsilon: Fraction,
    view: "View",
    figure: "Sheet",
) -> None:
    from .plot_cover import draw_box, draw_cover
    from .plot_integral import draw_integral
    from .plot_plane import draw_ovals, draw_portrait

    if kind == "integral":
        draw_integral(proof, view, figure)
    elif kind == "ovals":
        draw_ovals(proof, view, figure)
    elif kind == "portrait":
        draw_portrait(proof, epsilon, view, figure)
    elif box is None:
        draw_cover(proof, oval, view, figure)
    else:
        draw_box(proof, oval, box, view, figure)


def _draw_barriers(
    kind: str,
    proof: CheckedBarriers,
    barrier: int,
    box: int | None,
    window: tuple[Fraction, ...] | None,
    figure: "Sheet",
) -> None:
    from .barriers_plot import draw_barrier, draw_barrier_box, draw_rings

    if kind != "cover":
        draw_rings(proof, kind == "portrait", window, figure)
    elif box is None:
        draw_barrier(proof, barrier, window, figure)
    else:
        draw_barrier_box(proof, barrier, box, window, figure)


def plot(
    kind: str,
    source: Source,
    *,
    family: str | None = None,
    window: Sequence[Number] | None = None,
    size: Sequence[Number] | None = None,
    title: bool = True,
    oval: int | None = None,
    box: int | None = None,
    epsilon: Number | None = None,
    jobs: int = 1,
) -> "Sheet":
    """A matplotlib figure of a proof, which is checked first; a problem is proved first."""
    if kind not in KINDS:
        raise BadInput(f"there is no figure {quote(kind)}; choose from {', '.join(KINDS)}")
    if kind != "cover" and (oval is not None or box is not None):
        raise BadInput("--oval and --box are for `plot cover`")
    if kind == "cover" and family is not None:
        raise BadInput("`plot cover` takes --oval, not --family")
    if kind != "portrait" and epsilon is not None:
        raise BadInput("--epsilon is for `plot portrait`")
    strength = _epsilon(EPSILON if epsilon is None else epsilon)
    frame = None if window is None else _window(kind, window)
    inches = None if size is None else _numbers(size, "--size", "WIDTH:HEIGHT")
    if inches and not all(1 <= side <= 40 for side in inches):
        raise BadInput("--size is in inches, from 1 to 40")
    number = 0 if oval is None else whole("--oval", oval, -(10**6))
    zoom = None if box is None else whole("--box", box, -(10**6))
    proof = checked(source, processes(jobs))
    with stage("drawing"):
        from .canvas import Sheet, View, styled

        with styled():
            figure, view = Sheet(), View(family, frame)
            if isinstance(proof, Checked):
                _draw_ovals(kind, proof, number, zoom, strength, view, figure)
            elif kind == "integral" or family is not None or epsilon is not None:
                raise BadInput("a proof by barriers has no integral, no families and no eps")
            else:
                _draw_barriers(kind, proof, number, zoom, frame, figure)
            if inches:
                figure.resize(*map(float, inches))
            if not title:
                figure.suptitle("")
                if len(figure.axes) == 1:  # several panels need theirs to be told apart
                    figure.axes[0].set_title("")
    return figure
