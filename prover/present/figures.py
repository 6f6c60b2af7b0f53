"""One entry to all the figures."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..errors import BadInput
from ..problem.model import Number
from ..proof.options import processes
from ..runtime.isolation import isolated
from ..runtime.progress import stage
from .checked import Source, checked
from .startup import start_matplotlib
from .view import numbers, view_of

if TYPE_CHECKING:
    from .canvas import Sheet


@isolated()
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
    view = view_of(kind, family, window, oval, box, epsilon)
    inches = None if size is None else numbers(size, "--size", "WIDTH:HEIGHT")
    if inches and not all(1 <= side <= 40 for side in inches):
        raise BadInput("--size is in inches, from 1 to 40")
    with stage("loading matplotlib"):
        start_matplotlib()
    proof = checked(source, processes(jobs), counts=kind == "wronskians", region=kind == "plane")
    with stage("drawing"):
        from .canvas import Sheet, styled

        with styled():
            figure = Sheet()
            proof.draw(kind, view, figure)
            if inches:
                figure.resize(*map(float, inches))
            if not title:
                figure.suptitle("")
                if len(figure.axes) == 1:  # several panels need theirs to be told apart
                    figure.axes[0].set_title("")
    return figure
