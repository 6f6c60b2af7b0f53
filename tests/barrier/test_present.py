"""Listings and figures of barriers."""

from fractions import Fraction

import numpy as np
import pytest

from checker import Rejected
from prover import BadInput, Problem, plot, show
from prover.concrete.barriers.prove import prove_concrete
from prover.present.checked import checked
from tests.barrier.octagons import one_cycle
from tests.barrier.test_prove import radial
from tests.forgeries.builder import pack


@pytest.fixture(scope="module")
def octagons():
    return pack(one_cycle())


def test_the_listing_has_the_ring_and_every_box(octagons):
    shown = checked(octagons, 1)
    text = shown.as_text([1])
    assert "between barriers 0 and 1" in text and text.count("  box ") == 9
    assert "graph over y of order 1, from about (7.5, -3.12) (bottom) to (7.5, 3.12) (top)" in text
    inner, outer = shown.as_json([1])["barriers"]
    assert "cover" not in inner and outer["cover"][7]["graph"]["y"] == ["0", "25/8"]
    assert outer["cover"][7]["graph"]["ends"] == [["15/2", "-25/8"], ["15/2", "25/8"]]
    row = r"attracting & 0 and 1 & $[2,\ 7.5] \times [0.875,\ 3.13]$ \\"
    assert row in shown.as_latex()
    with pytest.raises(BadInput, match="no barrier 2"):
        shown.as_json([2])


def test_the_field_is_compared_exactly(octagons):
    system = "x' = x*(1 - (x^2 + y^2)/16) - y/2; y' = y*(1 - (x^2 + y^2)/16) + x/2"
    assert "1 limit cycle" in show(octagons, problem=Problem(system=system))
    with pytest.raises(Rejected, match="not about the problem: y' differs by -1$"):
        show(octagons, problem=Problem(system=system + " + 1"))


@pytest.mark.parametrize(
    ("figure", "options", "cause"),
    [
        ("integral", {}, "no integral figure; choose from cover, ovals, portrait"),
        ("ovals", {"family": "left"}, "leave out --family"),
        ("portrait", {"epsilon": 1}, "leave out --epsilon"),
    ],
)
def test_what_barriers_lack_is_named(octagons, figure, options, cause):
    with pytest.raises(BadInput, match=cause):
        plot(figure, octagons, **options)


def test_the_ring_is_drawn_between_its_barriers(octagons):
    (axes,) = plot("portrait", octagons).axes
    x, y = axes.patches[0].get_xy().T
    inner, outer = checked(octagons, 1).proof.theorem.barriers
    assert (x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2 == pytest.approx(float(outer.area - inner.area))
    window = [Fraction(k) for k in (0, 1, 2, 3)]
    assert plot("ovals", octagons, window=window).axes[0].axis() == (0, 1, 2, 3)


def test_each_scale_gets_a_panel():
    proof = prove_concrete(radial("(r - 1e-8)*(1 - r)"))
    widths = [np.ptp(axes.get_xlim()) for axes in plot("ovals", proof).axes]
    assert widths == pytest.approx([2.4, 2.4e-4], rel=0.1)


def test_a_cover_and_the_angle_on_one_graph(octagons):
    (axes,) = plot("cover", octagons).axes
    assert len(axes.collections[0].get_paths()) == 9 and "outward" in axes.get_title()
    angles = plot("cover", octagons, box=7).axes[-1].lines[-1].get_ydata()
    assert angles[len(angles) // 2] == pytest.approx(np.arctan(0.75 / 0.5))  # at (2, 0)
    assert len(plot("cover", octagons, box=4).axes) == 2
