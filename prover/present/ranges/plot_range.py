"""The size of each cycle against the parameter, with the band that is proved to hold it."""

from collections.abc import Sequence
from fractions import Fraction
from math import comb

import numpy as np
from matplotlib.figure import Figure

from checker.concrete.net import Net
from checker.concrete.ranges.certificate import RangeCertificate, RangePiece
from checker.display import counted

from ...flow.compiled import Floats
from ..canvas import COLOURS, GREY, legend, level_label, name_label, variables_of
from ..view import View

SHARES = np.linspace(0, 1, 25)  # of a piece, and of an arc


def _basis(degree: int) -> Floats:
    columns = [
        comb(degree, k) * SHARES**k * (1 - SHARES) ** (degree - k) for k in range(degree + 1)
    ]
    return np.array(columns).T


def _widths(piece: RangePiece, arcs: Sequence[Net]) -> Floats:
    """Of a barrier along x, at the `SHARES` of its piece."""
    first, xs = arcs[0].x[0], []
    for arc in arcs:  # less one point of the barrier, so that a tiny one keeps its digits
        net = [[(c - o) / 2**piece.bits for c, o in zip(row, first)] for row in arc.x]
        xs.append(_basis(len(net) - 1) @ net @ _basis(piece.degree).T)
    return np.asarray(np.ptp(np.concatenate(xs), axis=0))


def draw_range(certificate: RangeCertificate, view: View, figure: Figure) -> None:
    axes, name = figure.add_subplot(), name_label(str(certificate.field.parameter))
    start, end = view.window or (certificate.start, certificate.end)
    for piece in certificate.pieces:
        if piece.end <= start or end <= piece.start:
            continue
        values = float(piece.start) + SHARES * float(piece.end - piece.start)
        for stability, patches in piece.rings:
            inner, outer = (_widths(piece, arcs) for arcs in [*zip(*patches)][:2])
            colour, label = COLOURS[stability], f"proved to hold {_a(stability)} cycle"
            axes.fill_between(values, inner, outer, color=colour, alpha=0.35, lw=0, label=label)
            axes.plot(values, inner, values, outer, color=colour, lw=0.7)
    joints = [float(piece.start) for piece in certificate.pieces] + [float(certificate.end)]
    place = axes.get_xaxis_transform()
    axes.vlines(joints, 0, 0.025, GREY, lw=0.7, transform=place, label="ends of the pieces")
    margin = 0 if view.window else (end - start) * Fraction(1, 40)
    axes.set(xlim=(float(start - margin), float(end + margin)), xlabel=name)
    axes.set_ylabel(f"width of the cycle along {variables_of(axes)[0]}")
    axes.set_title(
        f"At least {counted(certificate.limit_cycles, 'limit cycle')} for every {name} from "
        f"{level_label(certificate.start)} to {level_label(certificate.end)}"
    )
    figure.set_size_inches(7, 4.4)
    legend(figure, 3)


def _a(word: str) -> str:
    return f"{'an' if word[0] == 'a' else 'a'} {word}"
