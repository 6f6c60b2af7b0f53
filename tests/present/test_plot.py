from dataclasses import replace
from fractions import Fraction

import msgpack
import numpy as np
import pytest
from scipy.spatial import KDTree
from typer.testing import CliRunner

from prover import Family, Problem, load, prove
from prover.cli.abelian import app
from prover.present import figures
from prover.present.checked import checked
from prover.present.ovals.pieces import pieces
from tests.support import CASES, ROOT, complaints, run

KINDS = ["cover", "integral", "ovals", "portrait"]


def van_der_pol(name="centre", levels=(1, 3), **options):
    """I(h) = πh(2 - h), so the cycle comes from the circle of radius 2."""
    families = (Family(name, ((0, 0),), levels),)
    problem = Problem("(x^2 + y^2)/2", g="(1 - x^2)*y", families=families)
    return prove(problem, **options).certificate


def plot(*args):
    arguments = ["plot", *map(str, args), "--jobs", "1", "--dpi", "30"]
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


def drawn(kind, certificate, **options):
    return figures.plot(kind, certificate, **options).axes


def lines(axes):
    return {line.get_label(): line for line in axes.lines}


def radii(line):
    return np.hypot(*line.get_xydata().T)


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("SVG", b"<?xml"), ("pdf", b"%PDF")]
)
def test_a_name_a_file_and_a_certificate_give_the_same_picture(tmp_path, suffix, start):
    prove(load("van_der_pol")).save(tmp_path / "proof")
    pictures = set()
    for source in ("van_der_pol", CASES / "van_der_pol.toml", tmp_path / "proof"):
        assert plot("cover", source, "-o", tmp_path / f"a.{suffix}").exit_code == 0
        pictures.add((tmp_path / f"a.{suffix}").read_bytes())
    assert len(pictures) == 1 and pictures.pop().startswith(start)


@pytest.mark.parametrize("kind", KINDS)
def test_an_integrable_system_without_cycles(tmp_path, kind):
    result = plot(kind, "rational_centre", "-o", tmp_path / "a.png")
    assert (result.exit_code, complaints(result)) == (0, [])
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("kind", ["cover", "integral"])
def test_names_are_not_mathtext(tmp_path, kind):
    (tmp_path / "c").write_bytes(van_der_pol(r"$\nope{$ 名"))
    result = run("abelian", "plot", kind, "c", "-o", "a.svg", "--jobs", 1, cwd=tmp_path)
    assert (result.returncode, complaints(result)) == (0, [])
    assert r"$\nope{$" in (tmp_path / "a.svg").read_text("utf-8")


def test_the_cover_has_every_box_and_its_crossings_are_on_the_oval():
    certificate = van_der_pol(order=4, tolerance="1e-5")
    (axes,) = drawn("cover", certificate, oval=1)
    counts = checked(certificate, 1).proof.theorem.ovals[1].boxes
    assert len(axes.collections[0].get_paths()) == sum(counts.values())
    assert radii(lines(axes)["crossing"]) == pytest.approx(6**0.5)
    assert np.hypot(*np.concatenate(axes.collections[1].get_segments()).T) == pytest.approx(
        6**0.5, abs=1e-4
    )


def test_the_zoom_draws_every_kind_of_box():
    coarse = prove(replace(load("figure_eight"), cycles=None), order=1, minsize=9).certificate
    boxes = {}
    for certificate in (coarse, van_der_pol(order=1, minsize=1)):
        proof = checked(certificate, 1).proof
        for oval in range(len(proof.theorem.ovals)):
            boxes |= {box.label: (certificate, oval, box.number) for box in pieces(proof, oval)}
    for label in ("inside", "outside", "on", "fail"):
        certificate, oval, box = boxes[label]
        _, zoom, *tube = drawn("cover", certificate, oval=oval, box=box)
        assert zoom.get_title().endswith(label)
        assert ("crossing" in lines(zoom)) == (label in ("on", "fail"))
        assert bool(tube) == (label == "on")
        if tube:
            assert 0 < np.abs(tube[0].lines[0].get_ydata()).max() < 0.99


def test_the_integral_is_sampled_and_marked():
    (axes,) = drawn("integral", van_der_pol())
    marks = lines(axes)
    one, three = (marks[f"I {sign} 0, proved"].get_xydata()[0] for sign in "><")
    assert (one[1], three[1]) == pytest.approx((np.pi, -3 * np.pi))
    places, values = marks["I(h), sampled"].get_data()
    h = 1 + 2 * (np.array(places) - one[0]) / (three[0] - one[0])
    assert values == pytest.approx(np.pi * h * (2 - h), abs=1e-6)


def test_crowded_levels_and_small_values_stay_visible():
    levels = (1, 2 - Fraction(1, 10**6), 2 + Fraction(1, 10**6))
    (axes,) = drawn("integral", van_der_pol(levels=levels))
    assert axes.get_yscale() == "asinh"
    assert np.diff(axes.get_xticks()).min() > 0.1


def test_panels_follow_the_annuli_and_not_the_names():
    data = msgpack.unpackb(prove(load("figure_eight")).certificate)
    for oval in data["ovals"]:
        oval["family"] = "same"
    panels = drawn("integral", msgpack.packb(data))
    assert [len(axes.get_xticks()) for axes in panels] == [3, 3, 2]
    for axes in panels:
        curve = lines(axes)["I(h), sampled"].get_data()
        for x, y in (m.get_xydata()[0] for m in axes.lines if "proved" in m.get_label()):
            assert np.interp(x, *curve) == pytest.approx(y)


def test_the_oval_is_at_the_zero_of_the_integral():
    (axes,) = drawn("ovals", van_der_pol(levels=("0.1", 7)))
    oval = lines(axes)["1 attracting"]
    assert radii(oval) == pytest.approx(2, abs=3e-3)
    length = np.hypot(*np.diff(oval.get_xydata(), axis=0).T).sum()
    assert length == pytest.approx(4 * np.pi, rel=3e-3)


def test_repelling_ovals_are_dashed():
    (axes,) = drawn("ovals", prove(load("figure_eight")).certificate)
    assert lines(axes)["2 repelling"].get_linestyle() == "--"
    assert lines(axes)["3 attracting"].get_linestyle() == "-"


@pytest.mark.parametrize(("epsilon", "label"), [(1, "1 attracting"), (-1, "1 repelling")])
def test_the_portrait_finds_van_der_pols_cycle(epsilon, label):
    (axes,) = drawn("portrait", van_der_pol(), epsilon=epsilon)
    assert "not rigorous" in axes.get_title()
    assert lines(axes)[label].get_xydata().max(0) == pytest.approx([2.0086, 2.678], abs=2e-3)


def test_the_portrait_draws_no_cycle_that_it_did_not_find():
    (axes,) = drawn("portrait", van_der_pol(), epsilon=1e50)
    assert "closed orbits found: 0" in axes.get_title()


@pytest.mark.parametrize(
    ("args", "code", "cause"),
    [
        (["cover", "van_der_pol", "--oval", "9"], 2, "no oval 9"),
        (["cover", "van_der_pol", "--box", "-1"], 2, "no box -1"),
        (["ovals", "van_der_pol", "--box", "0"], 2, "plot cover"),
        (["ovals", "van_der_pol", "--epsilon", "1"], 2, "plot portrait"),
        (["portrait", "van_der_pol", "--epsilon", "0"], 2, "--epsilon"),
        (["portrait", "van_der_pol", "--epsilon", "nan"], 2, "--epsilon"),
        (["ovals", "van_der_pol", "--family", "left"], 2, "choose from 'centre'"),
        (["ovals", "van_der_pol", "--window", "0:1"], 2, "X0:X1:Y0:Y1"),
        (["integral", "van_der_pol", "--window", "1:0"], 2, "must rise"),
        (["ovals", "van_der_pol", "--size", "3x900"], 2, "inches"),
        (["cover", "van_der_pol", "-o", "a.gif"], 2, ".svg"),
        (["cover", "van_der_pol", "-o", "nowhere/a.png"], 2, "folder"),
        (["cover", "van_der_po"], 2, "van_der_pol"),
        (["cover", CASES / "refused" / "critical_level.toml"], 3, "critical"),
        (["cover", "inflated"], 3, "claim"),
        (["cover", "inflated", "--set", "a=1"], 2, "--set"),
        (["cover", "missing.msgpack"], 4, "cannot read"),
    ],
)
def test_a_failure_names_its_cause_and_keeps_the_old_file(tmp_path, monkeypatch, args, code, cause):
    monkeypatch.chdir(tmp_path)
    data = msgpack.unpackb(van_der_pol())
    data["claim"]["limit_cycles"] += 1
    (tmp_path / "inflated").write_bytes(msgpack.packb(data))
    (tmp_path / "a.png").write_text("old")
    result = plot("-o", "a.png", *args)
    assert result.exit_code == code and cause in result.stderr
    assert (tmp_path / "a.png").read_text() == "old"
    assert len(list(tmp_path.iterdir())) == 2


@pytest.fixture(scope="module")
def cubic():
    return (ROOT / "certificates" / "cubic_11.msgpack").read_bytes()


def test_mirror_images_share_a_panel(cubic):
    titles = [axes.get_title() for axes in drawn("integral", cubic)]
    assert titles == ["bottom_left and 3 mirror images", "bottom_group and 1 mirror image", "outer"]


def test_each_nest_has_its_count(cubic):
    (axes,) = drawn("ovals", cubic)
    assert sorted(text.get_text() for text in axes.texts) == [*"111", *"2222"]


def test_the_portrait_has_the_symmetry_of_the_field(cubic):
    (axes,) = drawn("portrait", cubic)
    cycles = [line.get_xydata() for line in axes.lines if len(line.get_xydata())]
    assert len(cycles) == 11
    for curves, gap in ((axes.collections[0].get_segments(), 1e-12), (cycles, 0.01)):
        points = np.concatenate(curves)
        assert KDTree(points).query(-points)[0].max() < gap


def test_a_tiny_epsilon_shows_the_first_order_cycles():
    (axes,) = drawn("portrait", van_der_pol(), epsilon="1e-40")
    assert radii(lines(axes)["1 attracting"]) == pytest.approx(2)


def test_one_family_in_a_window_without_a_title(cubic):
    options = {"family": "top_left", "size": (3, 4), "title": False}
    figure = figures.plot("ovals", cubic, window=(-2, 0, 0, 2), **options)
    (axes,) = figure.axes
    assert (*axes.get_xlim(), *axes.get_ylim(), *figure.get_size_inches()) == (-2, 0, 0, 2, 3, 4)
    assert not axes.get_title() and {"1 attracting", "1 repelling"} <= lines(axes).keys()
    (axes,) = drawn("integral", cubic, window=("-1.1", "-1.05"), **options)
    assert [label.get_text() for label in axes.get_xticklabels()] == ["−1.1", "−1.08", "−1.05"]
