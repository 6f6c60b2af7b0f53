import csv
import json
from fractions import Fraction as F
from itertools import pairwise

import pytest

from prover import BadInput, CannotProve, Family, Problem, load
from prover.small_eps.cover.outline import find_oval
from prover.small_eps.explore import tracing
from prover.small_eps.explore.annulus import Annulus, crowded_levels, even_levels
from prover.small_eps.explore.families import annuli_of, find_families
from prover.small_eps.explore.images import mirror_sets, symmetries
from prover.small_eps.explore.sampling import Sampler
from prover.small_eps.proof.family import as_family
from tests.support import CASES, reference, run

PI = F("3.14159265358979323846264338")


def own_annuli(problem):
    return annuli_of(problem.unperturbed(), problem.families).annuli


def ranges(hamiltonian, **keys):
    system = Problem(hamiltonian, **keys).unperturbed()
    return {a.name: (a.lo, a.hi) for a in find_families(system).annuli}


@pytest.mark.parametrize(
    "case, count",
    [
        ("search/figure_eight", 3),
        ("search/cubic", 8),
        ("search/quintic", 19),
        ("ring", 2),
        ("hole", 6),
        ("cusp", 2),
        ("quartic_24", 6),
        ("rational_centre", 2),
        ("banana", 1),
    ],
)
def test_each_family_names_one_annulus_throughout_its_range(case, count):
    system = load(str(CASES / f"{case}.toml")).unperturbed()
    annuli = find_families(system).annuli
    assert len({a.name for a in annuli}) == len(annuli) == count
    points = {point for a in annuli for point in a.around}
    for annulus in annuli:
        ovals = [find_oval(system, h, annulus.around) for h in even_levels(annulus, 3)]
        assert len({frozenset(filter(oval.encloses, points)) for oval in ovals}) == 1


@pytest.mark.parametrize(
    "hamiltonian, expected",
    [
        ("y^2/2 + x^4/4 - x^2/2", {"left": (-0.25, 0), "right": (-0.25, 0), "outer": (0, None)}),
        ("1 - x^4 - y^6", {"centre": (None, 1)}),
        ("y^2/2 + x^2/2 - x^3/3", {"centre": (0, F(1, 6))}),
        ("(x^2 + y^2 - 1)^2", {"centre": (0, 1), "outer": (0, None)}),
        ("x^2 + y^2*(1 - x)^3", {"centre": (0, 1)}),  # ends at infinity, not at a saddle
        ("x*y*(1 - x - y)", {"centre": (0, F(1, 27))}),
        ("x", {}),
        ("x^2", {}),
        ("x*y", {}),
        ("y^2 - x^3", {}),
    ],
)
def test_exact_ranges(hamiltonian, expected):
    assert ranges(hamiltonian) == expected


def test_ranges_of_integrable_systems():
    assert ranges("x^2 + y^2", integrating_factor="1/(x - 2)") == {"centre": (0, 4)}
    bounded = ranges("(x^2 + y^2)/(1 + x^2 + y^2)", integrating_factor="1/(1 + x^2 + y^2)^2")
    assert bounded == {"centre": (0, 1)}
    assert ranges("1/(x^2 + y^2)", integrating_factor="1/(x^2 + y^2)^2") == {"centre": (0, None)}


def test_irrational_and_nearly_equal_ends():
    [(lo, hi)] = ranges("y^2 + x^3 - 2*x").values()
    assert lo == -hi and abs(hi**2 - F(32, 27)) < 1e-18
    assert len(ranges("(x^2 - 1)^2 + (y^2 - 1)^2 + 1e-12*y^2")) == 8


def test_a_problem_keeps_its_own_names_and_points():
    annuli = own_annuli(load(str(CASES / "hole.toml")))
    assert [(a.name, a.lo, a.hi) for a in annuli] == [("summit", 1, 2), ("outer", 1, None)]
    off_centre = Problem("x^2 + y^2", families=[Family("far", [(3, 0)])])
    assert own_annuli(off_centre) == [Annulus("far", ((3, 0),), 9, None)]
    with pytest.raises(CannotProve, match="no oval encloses"):
        own_annuli(Problem("y^2 + x^2 - x^3", families=[Family("lost", [(5, 0)])]))
    with pytest.raises(BadInput, match="choose from 'far', 'centre'"):
        as_family(off_centre, "near")


@pytest.mark.parametrize("lo, hi", [(F(-1, 3), F(0)), (F(2), None), (None, F(-5)), (None, None)])
@pytest.mark.parametrize("count", [1, 2, 500])
@pytest.mark.parametrize("choose", [crowded_levels, even_levels])
def test_levels_increase_inside_the_range(lo, hi, count, choose):
    levels = choose(Annulus("a", (), lo, hi), count)
    assert len(levels) == count and all(10**12 % h.denominator == 0 for h in levels)
    assert all(a < b for a, b in pairwise(h for h in (lo, *levels, hi) if h is not None))


@pytest.mark.parametrize("factor, integral", [("1", 4 * PI), ("-3", -12 * PI)])
def test_samples_hold_the_true_values(factor, integral):
    system = (problem := Problem("x^2 + y^2", g="y", integrating_factor=factor)).system()
    [annulus] = find_families(system).annuli
    sampler = Sampler(system, annulus, problem.forms())
    followed, empty = sampler.followed([F(4), F(-1)])
    for circle in (followed, sampler.covered(F(4))):
        assert circle.means[0] * circle.area == pytest.approx(float(integral), rel=1e-14)
        assert circle.area == pytest.approx(float(4 * PI)) and circle.errors[0] < 1e-13
    assert empty is None and sampler.covered(F(-1)) is None


@pytest.mark.parametrize("aspect", ["1e4", "1e8", "1e10"])
def test_thin_ovals_have_their_family(aspect):
    assert ranges(f"(x + y)^2 + {aspect}*(x - y)^2") == {"centre": (0, None)}


def test_a_family_that_floats_cannot_resolve_is_traced_by_boxes():
    assert len(ranges("(x^2 - 1)^2 + (y^2 - 1)^2 + 1e-25*y^2")) == 8
    assert ranges("1e400*x^2 + y^2") == {"centre": (0, None)}


def test_a_family_that_cannot_be_traced_is_reported(monkeypatch):
    monkeypatch.setattr(tracing, "BOX_LIMIT", 100)
    atlas = find_families(Problem("(x + y)^2 + 1e30*(x - y)^2").unperturbed())
    assert not atlas.annuli
    with pytest.raises(CannotProve, match="may be missing for 0 < h < inf.*limit of 100 boxes"):
        atlas.require_annuli()


@pytest.mark.parametrize(
    "hamiltonian, g, sizes",
    [
        ("x^4/4 - x^2/2 + y^4/4 - y^2", "y*(1 + x^2)", [4, 1, 2, 1]),
        ("x^4/4 - x^2/2 + y^4/4 - y^2", "y*(1 + x)", [2, 2, 1, 2, 1]),  # I differs left and right
        ("x^4/4 - x^2/2 + y^4/4 - y^2", "y*x", [4, 1, 2, 1]),  # but here only by its sign
        ("(x - 3)^4/4 - (x - 3)^2/2 + y^2", "y*(x - 3)^2", [2, 1]),
        ("x^4/4 - x^2/2 + x/10 + y^2", "y", [1, 1, 1]),
    ],
)
def test_mirror_images(hamiltonian, g, sizes):
    system = Problem(hamiltonian, g=g).system()
    annuli = find_families(system).annuli
    sets = mirror_sets(annuli, symmetries(system, [(system.f, system.g)], annuli))
    assert sorted(map(len, sets)) == sorted(sizes)


def test_families_command():
    found = json.loads(run("abelian", "families", "figure_eight", "--json").stdout)["families"]
    assert found[0] == {"name": "left", "around": [["-1", "0"]], "range": ["-29/120", "0"]}
    assert [f["range"][1] for f in found] == ["0", "0", None]
    assert "outer" in run("abelian", "families", CASES / "search/cubic.toml").stdout


def test_integrate_command():
    oval = reference("figure_eight")["ovals"][0]
    asked = ("abelian", "integrate", "figure_eight", "--family", oval["family"], "--level")
    result = json.loads(run(*asked, F(oval["level"]), "--json").stdout)
    for (lo, hi), value in [
        (result["integral"], oval["integral"]),
        *((result["moments"][key], value) for key, value in oval["moments"].items()),
    ]:
        assert F(lo) < F(value) < F(hi) < F(lo) + 1e-12
    for level, code, message in (("-1/2", 3, "no oval"), ("low", 2, "--level")):
        failed = run(*asked, level)
        assert failed.returncode == code and message in failed.stderr


def test_sample_command_escapes_names_and_splits_i_by_unknown(tmp_path):
    problem, table = tmp_path / "p.toml", tmp_path / "t.csv"
    text = (
        'hamiltonian = "x^2 + y^2"\ng = "y + a*x^2*y"\nunknowns = ["a"]\n'
        '[[family]]\nname = "=1,\\"2\\u001b"\naround = [[0, 0]]\n'
    )
    problem.write_text(text)
    assert run("abelian", "sample", problem, "--count", 3, "-o", table).returncode == 0
    rows = list(csv.DictReader(table.read_text().splitlines()))
    assert [row["family"] for row in rows] == ["'=1,\"2\\x1b"] * 3
    for row in rows:
        h = F(row["level"])
        assert F(row["I[1]_lo"]) < PI * h < F(row["I[1]_hi"])
        assert abs(F(row["I[a]"]) - PI * h**2 / 4) < 1e-12
    shown = run("abelian", "sample", problem, "--count", 2, "--set", "a=1").stdout
    assert shown.split()[:5] == ["family", "level", "I_0_0", "I_2_0", "I"] and "\x1b" not in shown
    assert run("abelian", "sample", problem, "-o", problem).returncode == 2
    assert problem.read_text() == text


def test_mirror_images_are_named_by_mirrored_points():
    annuli = find_families(load("septic_102").unperturbed()).annuli
    sizes = {}
    for annulus in annuli:
        sizes.setdefault((annulus.lo, annulus.hi), set()).add(
            tuple((abs(x), abs(y)) for x, y in annulus.around)
        )
    assert len(annuli) > 40 and all(len(points) == 1 for points in sizes.values())
