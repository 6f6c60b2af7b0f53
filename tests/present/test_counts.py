"""`show` and `plot` for exact counts and bounds."""

import json
import re
import shutil
import subprocess
from fractions import Fraction
from functools import cache
from itertools import groupby, pairwise
from math import factorial, pi, prod

import pytest
from flint import fmpq_mat, fmpq_poly
from typer.testing import CliRunner

from checker import Rejected, check
from checker.reports import as_text
from prover import BadInput, Family, Problem, load, plot, prove
from prover.cli.abelian import app
from prover.exact.plane import exact
from prover.present.canvas import Sheet, styled
from prover.present.checked import checked
from prover.present.counts.panels import integral_factor, wronskians_of
from prover.present.view import View
from tests.support import CASES

CIRCLE, EIGHT = "(x^2 + y^2)/2", "y^2/2 + x^4/4 - x^2/2"
ODD = "l_$%&#^~\\{ 名"
WELLS = Family(ODD, ((-1, 0),)), Family("[right", ((1, 0),))
PROBLEMS = {
    # The integrals are multiples of h, h² and h³.
    "circles": Problem(CIRCLE, g="(a + b x^2 + c x^4)y", unknowns=["a", "b", "c"]),
    "wells": Problem(EIGHT, g="(é + mu x^2)y", unknowns=["é", "mu"], families=WELLS),
    # The mirror negates I, and H falls outward.
    "odd": Problem(f"-({EIGHT})", integrating_factor="-3", g="x y^3 - 0.1x y"),
    "no_zero": Problem(CIRCLE, g="y"),
    "open_question": load(CASES / "bounds" / "open_question.toml"),
} | {
    name: load(CASES / "exact" / f"{name}.toml")
    for name in ("close_pair", "double_zero", "four_by_the_saddle", "tilted_well")
}


@cache
def certificate(name):
    bound = bool(PROBLEMS[name].unknowns)
    return prove(PROBLEMS[name], exact=not bound, bound=bound).certificate


@cache
def shown(name):
    return checked(certificate(name), 1)


def drawn(name, kind, **options):
    with styled():
        figure = Sheet()
        shown(name).draw(kind, View(**options), figure)
    return figure.axes


def line(axes, label):
    [found] = (line for line in axes.lines if line.get_label() == label)
    return found.get_xydata()


def lobes(axes):
    """The sign, width and height of each, the latter two as shares of the panel."""
    lo, hi = axes.get_ylim()
    points = [(x, y) for x, y in line(axes, "from the discs") if y]
    runs = [(sign, list(run)) for sign, run in groupby(points, lambda point: point[1] > 0)]
    return [
        ("-+"[int(sign)], run[-1][0] - run[0][0], max(abs(y) for _, y in run) / (hi - lo))
        for sign, run in runs
    ]


def ticks(axes):
    return [text.get_text() for text in axes.get_xticklabels()]


def disc_moment(i, j):
    """That of x^i y^j inside the circle of level h, over π, as a polynomial in h."""
    if i % 2 or j % 2:
        return fmpq_poly([])
    n = (i + j) // 2 + 1
    return fmpq_poly([0] * n + [2 * prod(range(1, i, 2)) * prod(range(1, j, 2))]) / factorial(n)


def command(folder, name, *args):
    (folder / "c.msgpack").write_bytes(certificate(name))
    arguments = [str(folder / "c.msgpack") if arg == "FILE" else str(arg) for arg in args]
    return CliRunner().invoke(app, [*arguments, "--jobs", "1"], catch_exceptions=False)


@pytest.mark.parametrize("level", ["1e-9", "0.3", "2", "1e9"])  # by the centre, to past the discs
def test_the_wronskians_on_circles_have_their_closed_form(level):
    counts, h = shown("circles").counts, Fraction(level)
    [family] = counts.families
    curves, columns = wronskians_of(counts, family), []
    for j, (p, _) in enumerate(family.integrands):
        columns.append(sum(fmpq_poly([c]) * disc_moment(*map(int, ij)) for ij, c in p.terms()))
        rows = [columns]
        while len(rows) <= j:
            rows.append([q.derivative() for q in rows[-1]])
        determinant = fmpq_mat([[q(exact(h)) for q in row] for row in rows]).det()
        wanted = float(determinant) * pi ** (j + 1)
        assert float(curves.wronskian(j, h)) == pytest.approx(wanted, rel=1e-4, abs=0)
    assert len(columns) == 3


@pytest.mark.parametrize("name", ["odd", "tilted_well", "four_by_the_saddle", "close_pair"])
def test_the_curve_goes_through_the_proved_values(name):
    counts, seen = shown(name).counts, 0
    for family in counts.families:
        curves, factor = wronskians_of(counts, family), integral_factor(counts, family)
        for oval in (oval for oval in counts.theorem.ovals if oval.family == family.count.family):
            value, (lo, hi) = float(factor * curves.wronskian(0, oval.level)), oval.integral
            assert value == pytest.approx(float(lo + hi) / 2, rel=1e-9, abs=float(hi - lo))
            seen += 1
    assert seen == len(counts.theorem.ovals) > 0
    assert any(family.image for family in counts.families) == (name == "odd")


def test_the_expansion_at_a_saddle_continues_the_discs():
    counts = shown("open_question").counts
    [family] = counts.families
    curves, last = wronskians_of(counts, family), family.record.walks[1].discs[-1].to
    for j in range(4):
        inner, outer = (curves.wronskian(j, last + step * Fraction("1e-30")) for step in (-1, 1))
        assert float(outer / inner) == pytest.approx(1, rel=0.01)


def test_the_zero_of_the_last_wronskian_is_seen_beside_the_saddle():
    *first, last = drawn("open_question", "wronskians")
    assert [len(lobes(axes)) for axes in first] == [1, 1, 1]
    assert [width > 0.1 and height > 0.2 for _, width, height in lobes(last)] == [True, True]
    assert {"h₁ − 1.46e−9", "0.001"} <= set(ticks(last)) and "409/480" in last.get_xlabel()
    assert "at most 4 zeros on the whole annulus" in first[0].get_title()


@pytest.mark.parametrize("kind", ["integral", "wronskians"])
@pytest.mark.parametrize(
    ("name", "signs", "labels"),
    [
        ("close_pair", "+-+", {"0.5", "0.5 + 5e−21"}),
        ("four_by_the_saddle", "+-+-+", {"h₁ − 4e−9", "h₁ − 2e−9", "h₁ − 1e−9"}),
    ],
)
def test_crowded_zeros_are_drawn_apart(kind, name, signs, labels):
    [axes] = drawn(name, kind)
    assert "".join(sign for sign, _, _ in lobes(axes)) == signs
    assert all(width > 0.04 and height > 0.05 for _, width, height in lobes(axes))
    assert len(line(axes, "sign change")) == len(signs) - 1 and labels <= set(ticks(axes))


def test_a_double_zero_is_drawn_as_no_sign_change():
    [axes] = drawn("double_zero", "integral")
    assert [sign for sign, _, _ in lobes(axes)] == ["+"] and "0 to 2 zeros" in axes.get_title()
    [(place, _)] = line(axes, "no sign is shown")
    assert place == pytest.approx(axes.get_xticks()[ticks(axes).index("0.5")])


def test_every_family_has_a_panel_with_its_count_and_range():
    panels = drawn("tilted_well", "integral")
    assert [axes.get_title() for axes in panels] == [
        f"{count.family}\nI has {zeros} on the {'whole annulus' if count.whole else 'proved range'}"
        for count, zeros in zip(
            shown("tilted_well").counts.theorem.counts,
            ("exactly 1 zero", "no zero", "exactly 1 zero"),
            strict=True,
        )
    ]
    assert "−0.152639 (centre)" in panels[1].get_xlabel() and "∞" in panels[2].get_xlabel()


@pytest.mark.parametrize("kind", ["integral", "wronskians"])
def test_a_window_chooses_levels_and_families(kind):
    def signs(name, *window):
        panels = drawn(name, kind, window=tuple(map(Fraction, window)))
        return ["".join(sign for sign, _, _ in lobes(axes)) for axes in panels]

    assert signs("tilted_well", "0.5", "9") == ["+-"]
    assert signs("tilted_well", "-9", "-0.3") == ["-"]
    assert signs("tilted_well", "-0.001", "0.01") == ["+", "+", "+"]
    assert signs("four_by_the_saddle", "0.852083332", "1") == ["+-+"]
    with pytest.raises(BadInput, match="no proved range"):
        signs("tilted_well", "-9", "-8")


@pytest.mark.parametrize("name", ["wells", "no_zero"])
@pytest.mark.parametrize("kind", ["cover", "integral", "ovals", "portrait", "wronskians"])
def test_every_figure_of_a_certificate_without_ovals(tmp_path, name, kind):
    result = command(tmp_path, name, "plot", kind, "FILE", "-o", tmp_path / "a.png", "--dpi", 30)
    refused = (name, kind) == ("wells", "portrait")
    assert result.exit_code == 2 * refused and (tmp_path / "a.png").exists() != refused
    assert ("no one flow" in result.stderr) == refused


def test_the_families_are_drawn_where_they_are():
    [axes] = drawn("wells", "ovals", family="[right")
    x = line(axes, "[right: at most 1 zero")[:, 0]
    assert min(x[x == x]) > 0 and len(axes.collections[0].get_segments()) > 4
    for kind in "ovals", "integral", "wronskians":
        with pytest.raises(BadInput, match=r"choose from .*'\[right'"):
            drawn("wells", kind, family="none")


def test_a_problem_is_proved_for_its_wronskians():
    assert [a.get_ylabel()[:2] for a in plot("wronskians", PROBLEMS["wells"]).axes] == ["W₁", "W₂"]
    assert "no zero" in plot("wronskians", PROBLEMS["no_zero"]).axes[0].get_title()
    with pytest.raises(BadInput, match="no Wronskians"):
        plot("wronskians", CASES / "concrete" / "selkov.toml")


@pytest.mark.parametrize("name", ["wells", "tilted_well"])
def test_text_and_json_list_every_disc(tmp_path, name):
    proof, theorem = shown(name), as_text(check(certificate(name)))
    text, own = proof.as_text(None), [f for f in proof.counts.families if not f.image]
    assert text.endswith(theorem) and proof.as_text([]) == theorem
    assert text.count("\n    disc ") == sum(len(w.discs) for f in own for w in f.record.walks)
    entries = json.loads(command(tmp_path, name, "show", "FILE", "--json").stdout)["counts"]
    for family, entry in zip(proof.counts.families, entries, strict=True):
        if family.image:
            assert entry["image_of"] == family.original
            continue
        down, up = entry["discs"]["down"], entry["discs"]["up"]
        assert down[0]["from"] == up[0]["from"] == entry["oval"]["level"]
        assert all(a["to"] == b["from"] for walk in (down, up) for a, b in pairwise(walk))
        zeros = sum(piece["zeros"] for disc in down + up for piece in disc["pieces"][0])
        assert zeros == entry["wronskians"][0] + entry["ends"].count("centre")


def test_a_bound_has_no_oval_to_list(tmp_path):
    result = command(tmp_path, "wells", "show", "FILE", "--oval", 0)
    assert result.exit_code == 2 and "lists no oval" in result.stderr


@pytest.mark.parametrize(
    ("changes", "difference"),
    [
        ({}, None),
        ({"unknowns": "cab"}, None),
        ({"unknowns": "pqr", "g": "(p + q x^2 + r x^4)y"}, None),
        ({"parameters": {"a": 1}}, None),
        ({"g": "(a + 2b x^2 + c x^4)y"}, "coefficient of b in g differs"),
        ({"f": "c x"}, "coefficient of c in f differs"),
        ({"f": "x"}, ": f differs"),
        ({"hamiltonian": "x^2 + y^2"}, "H differs"),
        ({"integrating_factor": 2}, "mu differs"),
        ({"unknowns": "ab", "g": "(a + b x^2)y"}, "the problem has a, b$"),
        ({"unknowns": "", "g": "y"}, "the problem has none"),
    ],
)
def test_a_bound_is_compared_with_a_problem_without_values(changes, difference):
    keys = {"hamiltonian": CIRCLE, "g": "(a + b x^2 + c x^4)y", "unknowns": "abc"} | changes
    problem = Problem(**keys | {"unknowns": list(keys["unknowns"])})
    if difference is None:
        assert "all values" in shown("circles").require_about(problem, None, "it")
    else:
        with pytest.raises(Rejected, match=difference):
            shown("circles").require_about(problem, None, "it")


@pytest.mark.parametrize("name", ["circles", "no_zero"])
@pytest.mark.parametrize("rate", ["x + eps y + eps^2 y^3", "x + y"])
def test_counts_are_not_about_a_concrete_system_or_a_higher_order(name, rate):
    with pytest.raises(Rejected, match=r"linearly|concrete"):
        shown(name).require_about(Problem(system=f"x' = -y\ny' = {rate}"), None, "it")


def test_latex_claims_what_check_does():
    bound, counted, double = (
        " ".join(shown(name).as_latex().split())
        for name in ("open_question", "tilted_well", "double_zero")
    )
    assert r"$0 < h < \tfrac{409}{480}$ & yes & 4 & at most 4" in bound
    assert "identically 0" in bound and "& 4 & $x^{3}$ & at most 1" in bound
    assert "exactly 2 limit cycles, all hyperbolic" in counted
    assert "0 to 2" in double and "No exact count is claimed" in double and "exactly" not in double
    assert all("Nothing is claimed about" in text for text in (bound, counted, double))
    count = shown("tilted_well").counts.theorem.counts[0]
    lo, hi = map(Fraction, re.search(r"left & [^$]*\$(\S+) < h < (\S+)\$", counted).groups())
    assert 0 <= count.range[0] - lo < 1e-12 and hi == count.range[1]


def test_latex_keeps_names_as_text():
    text = shown("wells").as_latex()
    assert text.isascii() and r"l\_\$\%\&\#" in text and r"\mathit{mu\_}\,x^{2}y" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles(tmp_path):
    body = "\n\n".join(shown(name).as_latex() for name in ("wells", "tilted_well", "no_zero"))
    head = r"\documentclass{article}\usepackage{amsmath,longtable}\begin{document}"
    (tmp_path / "a.tex").write_text(f"{head}\n{body}\n\\end{{document}}\n")
    arguments = ["pdflatex", "-halt-on-error", "-no-shell-escape", "a.tex"]
    result = subprocess.run(arguments, cwd=tmp_path, capture_output=True, check=False)
    assert result.returncode == 0, result.stdout[-500:]
