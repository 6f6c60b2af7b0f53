"""What large proofs use of format 2: mirror images and rounded products."""

from dataclasses import replace
from fractions import Fraction

import msgpack
import pytest

from checker import check, limits
from checker.small_eps.ovals.centre import CentreLine as CheckedLine
from checker.small_eps.ovals.certificate import Rounding, Tube
from checker.small_eps.rules import verify
from prover import Family, Problem, load, prove
from prover.present.ovals.unfold import unfolded
from prover.problem.file import built_in
from prover.small_eps.cover.tube import CentreLine, Frame
from prover.small_eps.proof import assemble
from tests.proof.test_cases import assert_encloses, verified
from tests.support import CASES, ROOT, decoded

FOUR_WELLS = "(x^2 - 1)^2 + (y^2 - 1)^2"
# Its wells are images under quarter turns alone.
PINWHEEL = FOUR_WELLS + " + x*y*(x^2 - y^2)/20"
CORNERS = [(1, 1), (-1, 1), (1, -1), (-1, -1)]


@pytest.fixture
def large(monkeypatch):
    monkeypatch.setattr(assemble, "LARGE", 0)


def wells(hamiltonian=FOUR_WELLS, levels=("0.05", "0.6"), **system):
    families = [Family(str(point), [point], levels) for point in CORNERS]
    return Problem(hamiltonian, families=families, **system)


def count_images(proof):
    return sum("mirror" in oval for oval in msgpack.unpackb(proof.certificate)["ovals"])


@pytest.mark.parametrize(
    ("problem", "images"),
    [
        (wells(g="y*(x^2 - 0.95)"), 6),
        (wells(g="y*(x - 0.97) + y^2 + x*y^2"), 6),  # the perturbation has no symmetry
        (wells(PINWHEEL, f="x^2 + x^2*y", g="y^2/2"), 6),
        (wells(g="x^2 - 0.95", integrating_factor="1/y"), 6),
        (wells(g="x^2 - 0.95 + x/100", integrating_factor="1/y"), 4),
        (wells(PINWHEEL, f="x^2*y", g="x*y^2", integrating_factor="1/(x*y)"), 6),
        (wells(FOUR_WELLS + " + log(y^2)/100", g="x^2 - 0.95", integrating_factor="1/y"), 6),
        (
            wells(FOUR_WELLS + " + log(y + 3)/100", g="x^2 - 0.95", integrating_factor="1/(y + 3)"),
            4,
        ),
        (wells(FOUR_WELLS + " + x/100 + y^3/90", g="y"), 0),
    ],
)
def test_images_give_the_theorem_of_their_own_covers(problem, images, monkeypatch):
    direct = check(prove(problem, tolerance="1e-6").certificate)
    monkeypatch.setattr(assemble, "LARGE", 0)
    proof = prove(problem, tolerance="1e-6")
    theorem = check(proof.certificate)
    assert count_images(proof) == images and theorem.cycles == direct.cycles
    for oval, expected, claimed in zip(theorem.ovals, direct.ovals, proof.ovals, strict=True):
        assert (oval.family, oval.level) == (expected.family, expected.level)
        assert (oval.integral, oval.moments) == (claimed.integral, claimed.moments)
        pairs = [(oval.moments[key], expected.moments[key]) for key in expected.moments]
        for (lo, hi), (least, most) in [(oval.integral, expected.integral), *pairs]:
            assert lo <= most and least <= hi <= lo + Fraction("1e-6")

    # The covers that `show` and `plot` draw for the images pass the rules by themselves.
    certificate = decoded(proof.certificate)
    ovals = tuple(unfolded(certificate, problem.system(), k) for k in range(len(theorem.ovals)))
    found = verify(certificate._replace(ovals=ovals))
    # Each cover may name its oval by another of its crossings.
    same = (replace(a, crosses=b.crosses) for a, b in zip(found.ovals, theorem.ovals, strict=True))
    assert replace(found, ovals=tuple(same)) == theorem


def test_an_image_that_loses_its_sign_gets_a_cover(large):
    """x + 1 is about 2 in the right well, and nearly 0 in the left."""
    problem = wells("(x - 1)^2*(x + 1)^2 + y^2", ["1e-6"], g="y*(x + 1)")
    families = [Family(str(x), [(x, 0)], ["1e-6"]) for x in (1, -1)]
    proof = prove(replace(problem, families=families), tolerance="1e-8", order=3)
    assert count_images(proof) == 0
    assert [oval.sign for oval in check(proof.certificate).ovals] == [1, 1]


def test_points_on_either_side_of_an_oval_are_no_images(large):
    """The ovals at this level are nested pairs, and the second point is between them."""
    rings = "((x^2 - 4)^2/16 + y^2 - 1/4)^2"
    families = [Family("inner", [(2, 0)], ["0.04"]), Family("outer", [(-2, "0.5")], ["0.04"])]
    assert count_images(prove(Problem(rings, g="y", families=families), tolerance="1e-3")) == 0
    families[1] = Family("image", [("-2.01", "0.01")], ["0.04"])
    assert count_images(prove(Problem(rings, g="y", families=families), tolerance="1e-3")) == 1


@pytest.mark.parametrize("name", ["lienard_six", "banana", "rational_centre"])
def test_rounded_products_enclose_the_reference_values(name, large, monkeypatch):
    monkeypatch.setattr(assemble, "ROUNDED_DEGREE", 0)
    assert_encloses(verified(load(CASES / f"{name}.toml"), tolerance="1e-20"), name, "1e-20")


@pytest.mark.parametrize("precision", [0, 7, 40, 300])
def test_prover_and_checker_round_alike(precision):
    centre = [-(10**9) // 7, *(10**8 // (-9) ** k for k in range(9))]
    frame = Frame(False, (0, 0, 0, 0), [], -(10**7), 10**9 // 3, 0, True, True, True, True)
    line, monomials = CentreLine(frame, centre, precision), [(0, 7), (3, 2), (5, 0)]
    terms = [line.term(1, *monomial) for monomial in monomials]
    tube = Tube(tuple(centre), 1, (), Rounding(*line.rounding()["rounding"]))
    checked = CheckedLine(frame, tube)
    for monomial, (factor, series) in zip(monomials, terms):
        same, other = checked.term(1, *monomial)
        assert (factor, series.degree + 1) == (same, len(other.coefficients))
        assert series.norm() == other.norm()
        assert Fraction(*series.integral()) == other.polynomial().integral()


def test_degree_twelve_at_fifty_digits():
    problem = load(CASES / "limits" / "line_rule_12.toml")
    one = replace(problem, families=[replace(problem.families[0], levels=["0.3"])])
    data = prove(one, tolerance="1e-50").certificate
    ((lo, hi),) = (oval.integral for oval in check(data).ovals)
    least, most = check(prove(one).certificate).ovals[0].integral
    assert msgpack.unpackb(data)["version"] == 2
    assert least < lo < hi < most and hi - lo <= Fraction("1e-50")


def test_a_proof_too_costly_for_format_1_is_rounded(monkeypatch):
    problem = Problem("x^2 + y^2", g="y^15", families=[Family("one", [(0, 0)], [1])])
    monkeypatch.setattr(limits, "STEP_WORK", 2**24)
    assert msgpack.unpackb(prove(problem).certificate)["version"] == 2


def test_the_bytes_do_not_depend_on_the_jobs(large, monkeypatch):
    monkeypatch.setattr("prover.runtime.parallel.POOL_SECONDS", 0)
    problem = wells(levels=("0.05", "0.3", "0.6"), g="y^7")
    assert prove(problem, jobs=2).certificate == prove(problem).certificate


@pytest.mark.parametrize("name", built_in())
def test_the_built_in_proofs_of_format_1_stay_in_it(name):
    archived = msgpack.unpackb((ROOT / "certificates" / f"{name}.msgpack").read_bytes())
    if archived["version"] == 1:
        assert not assemble.is_large(load(name).system(), len(archived["ovals"]), Fraction("1e-12"))
