"""Listings and figures of barriers."""

from fractions import Fraction

import numpy as np
import pytest
from matplotlib.figure import Figure

from checker import Rejected, check
from prover import BadInput
from prover.barrier.prove import prove_concrete
from prover.present.barriers import checked_barriers, require_same_field, tiles
from prover.present.barriers_listing import barrier_json, barrier_latex, barrier_lines
from prover.present.barriers_plot import draw_barrier, draw_barrier_box, draw_rings
from tests.barrier.octagons import one_cycle
from tests.barrier.test_prove import field, radial
from tests.forgeries.builder import pack


def checked(data):
    return checked_barriers(data, check(data))


@pytest.fixture(scope="module")
def octagons():
    return checked(pack(one_cycle()))


def drawn(draw, *arguments):
    figure = Figure()
    draw(*arguments, figure)
    return figure


def test_the_listing_has_the_ring_and_every_box(octagons):
    text = "\n".join(barrier_lines(octagons, [1]))
    assert "between barriers 0 and 1" in text and text.count("  box ") == 9
    assert "graph over y of order 1, from about (7.5, -3.12) (bottom) to (7.5, 3.12) (top)" in text
    inner, outer = barrier_json(octagons, [1])["barriers"]
    assert "cover" not in inner and outer["cover"][7]["graph"]["y"] == ["0", "25/8"]
    assert outer["cover"][7]["graph"]["ends"] == [["15/2", "-25/8"], ["15/2", "25/8"]]
    row = r"attracting & 0 and 1 & $[2,\ 7.5] \times [0.875,\ 3.13]$ \\"
    assert row in barrier_latex(octagons)
    with pytest.raises(BadInput, match="no barrier 2"):
        tiles(octagons, 2)


def test_the_field_is_compared_exactly(octagons):
    x, y = field("x*(1 - r/16) - y/2", "y*(1 - r/16) + x/2")
    require_same_field(octagons, (x, y), "mine")
    with pytest.raises(Rejected, match="not about mine: y' differs by -1$"):
        require_same_field(octagons, (x, y + 1), "mine")


def test_the_ring_is_drawn_between_its_barriers(octagons):
    (axes,) = drawn(draw_rings, octagons, True, None).axes
    x, y = axes.patches[0].get_xy().T
    inner, outer = octagons.theorem.barriers
    assert (x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2 == pytest.approx(float(outer.area - inner.area))
    window = [Fraction(k) for k in (0, 1, 2, 3)]
    assert drawn(draw_rings, octagons, False, window).axes[0].axis() == (0, 1, 2, 3)


def test_each_scale_gets_a_panel():
    proof = checked(prove_concrete(radial("(r - 1e-8)*(1 - r)")).certificate)
    widths = [np.ptp(axes.get_xlim()) for axes in drawn(draw_rings, proof, False, None).axes]
    assert widths == pytest.approx([2.4, 2.4e-4], rel=0.1)


def test_a_cover_and_the_angle_on_one_graph(octagons):
    (axes,) = drawn(draw_barrier, octagons, 0, None).axes
    assert len(axes.collections[0].get_paths()) == 9 and "outward" in axes.get_title()
    angles = drawn(draw_barrier_box, octagons, 0, 7, None).axes[-1].lines[-1].get_ydata()
    assert angles[len(angles) // 2] == pytest.approx(np.arctan(0.75 / 0.5))  # at (2, 0)
    assert len(drawn(draw_barrier_box, octagons, 0, 4, None).axes) == 2
