"""What the figures share: style, labels and the way to bytes."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from fractions import Fraction
from math import ceil, sqrt
from typing import Any, cast

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from checker.printing import number, printable

from ..errors import BadInput

BLUE, RED, INK, GREY, VIOLET = "#1763a6", "#c8421b", "#20242a", "#9aa1a9", "#7b3fa0"
COLOURS = {"attracting": BLUE, "repelling": RED}
FILLS = {"inside": "#b9d5ec", "outside": "#f3f4f6", "on": "#fde3a7", "fail": "#f2a08c"}
SIGN_MARKS = {
    1: ("^", BLUE, "I > 0, proved"),
    -1: ("v", RED, "I < 0, proved"),
    0: ("o", GREY, "no sign proved"),
}
_STYLE = {
    "text.parse_math": False,  # a family may be called "$x^$"
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.linewidth": 0.6,
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
    "pdf.fonttype": 42,  # journals refuse Type 3
    "svg.hashsalt": "abelcert",  # the same input gives the same file
}
_UNDATED = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def name_label(name: str) -> str:
    text = printable(name)
    return text if len(text) <= 30 else text[:29] + "…"


def level_label(level: Fraction) -> str:
    text = number(level)
    return (text if len(text) <= 14 else f"≈{float(level):.10g}").replace("-", "−")


class Sheet(Figure):
    """A figure that keeps its style whenever it is saved or shown."""

    variables = "x", "y"  # the names of the plane's axes

    def savefig(self, *args: Any, **options: Any) -> None:
        with styled():
            super().savefig(*args, **options)

    def resize(self, width: float, height: float) -> None:
        """Set the size in inches, and wrap the legend to fit."""
        self.set_size_inches(width, height)
        old = self.legends.pop()
        labels, columns = [text.get_text() for text in old.get_texts()], max(int(width / 1.5), 1)
        self.legend(
            filter(None, old.legend_handles), labels, loc="outside lower center", ncols=columns
        )

    def render(self, suffix: str, dpi: int) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format=suffix, dpi=dpi, metadata=_UNDATED[suffix])
        return buffer.getvalue()

    def _repr_png_(self) -> bytes:
        return self.render("png", 100)


@contextmanager
def styled() -> Iterator[None]:
    # Poles of H and escaping orbits give inf and nan, which are left undrawn.
    with style.context(["default", _STYLE]), np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        try:
            yield
        except OverflowError:
            raise BadInput("cannot draw this: a number is too large for floating point") from None


def variables_of(axes: Axes) -> list[str]:
    return list(map(name_label, cast(Sheet, axes.figure).variables))


def grid(panels: int) -> tuple[int, int]:
    """Rows and columns."""
    columns = panels if panels <= 3 else ceil(sqrt(panels))
    return ceil(panels / columns), columns


def plane(axes: Axes, x0: float, x1: float, y0: float, y1: float) -> float:
    """Frame a rectangle, to scale unless it is very thin. Return the height over the width."""
    if not (x0 < x1 and y0 < y1):
        raise BadInput("cannot draw this: it is too small for floating point to resolve")
    shape = (y1 - y0) / (x1 - x0)
    shape = shape if 1 / 3 <= shape <= 3 else 0.75
    x, y = variables_of(axes)
    axes.set(xlim=(x0, x1), ylim=(y0, y1), xlabel=x, ylabel=y, box_aspect=shape)
    return shape


def shade_cycle(axes: Axes, a: float, b: float) -> None:
    axes.axvspan(a, b, fc="#fdf0cf", ec="white", lw=2, zorder=0, label="holds a cycle")


def few_ticks(zoom: Axes, shape: float) -> None:
    """For a small `plane`, whose labels would overlap."""
    zoom.locator_params("x", nbins=2 if shape > 1.25 else 4)
    zoom.locator_params("y", nbins=4)


def fit(figure: Figure, shape: float) -> None:
    """Size a figure around one `plane`, a title and a legend."""
    height = min(6.3 * shape, 6)
    figure.set_size_inches(max(height / shape + 0.7, 5.6), height + 1.25)


def legend(figure: Figure, columns: int) -> None:
    """Below the panels, with each of their labels once. Further rows make the figure taller."""
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels())
    }
    figure.set_figheight(figure.get_figheight() + 0.2 * (ceil(len(entries) / columns) - 1))
    figure.legend(
        entries.values(),
        entries,
        loc="outside lower center",
        ncols=columns,
        columnspacing=1,
        handletextpad=0.4,
    )
