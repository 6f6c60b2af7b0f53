import json
from fractions import Fraction

import msgpack
import pytest
from typer.testing import CliRunner

from prover import Family, Problem, load, prove
from prover.cli.abelian import app
from tests.support import reference, run

CIRCLE = {"hamiltonian": "(x^2 + y^2)/2", "g": "(1 - x^2)*y"}


def show(*args):
    return CliRunner().invoke(app, ["show", *map(str, args)], catch_exceptions=False)


def circle(folder, name="centre", **options):
    problem = Problem(**CIRCLE, families=(Family(name, ((0, 0),), (1, 3)),))
    prove(problem, **options).save(folder / "circle.msgpack")
    return folder / "circle.msgpack"


@pytest.fixture
def certificate(tmp_path):
    return circle(tmp_path)


def test_text_has_the_statement_and_every_box(certificate):
    result = run("abelian", "show", certificate)
    assert result.returncode == 0
    verdict, theorem = run("check", certificate).stdout.rstrip().split("\n\n", 1)
    assert result.stdout.startswith(verdict) and result.stdout.rstrip().endswith(theorem)
    counts = [oval["boxes"] for oval in json.loads(show(certificate, "--json").stdout)["ovals"]]
    on = sum(count["on"] for count in counts)
    assert result.stdout.count("\n  box ") == sum(sum(count.values()) for count in counts)
    assert result.stdout.count(" crossing ") == 2 * on > 0
    assert result.stdout.count(" corner point ") == 4 * on


def test_boxes_can_be_chosen(certificate):
    text = show(certificate, "--oval", 1).stdout
    assert "Boxes of oval 1" in text and "Boxes of oval 0" not in text
    assert "Boxes" not in show(certificate, "--no-boxes").stdout


@pytest.mark.parametrize("options", [{}, {"order": 1}, {"order": 1, "minsize": 1}])
def test_json_geometry_is_exact(tmp_path, options):
    for oval in json.loads(show(circle(tmp_path, **options), "--json").stdout)["ovals"]:

        def outside(x, y, level=oval["level"]):
            return Fraction(x) ** 2 + Fraction(y) ** 2 > 2 * Fraction(level)

        area = 0
        for box in oval["cover"]:
            x0, x1, y0, y1 = map(Fraction, box["x"] + box["y"])
            area += (x1 - x0) * (y1 - y0)
            for crossing in box["crossings"]:
                assert {outside(*end) for end in zip(crossing["x"], crossing["y"])} == {True, False}
            if box["label"] == "on":
                a, b, c, d = (outside(*point) for point in box["tube"]["corner_points"])
                assert a == c != b == d
        x0, x1, y0, y1 = map(Fraction, oval["bounds"])
        assert area == (x1 - x0) * (y1 - y0)


@pytest.mark.parametrize("name", ["figure_eight", "rational_centre"])
def test_contributions_add_up_to_the_reported_enclosures(tmp_path, name):
    prove(load(name)).save(tmp_path / "c")
    ovals = json.loads(show(tmp_path / "c", "--json").stdout)["ovals"]
    assert len(ovals) == len(reference(name)["ovals"])
    for oval in ovals:
        for key, (lo, hi) in (oval["moments"] or {"I": oval["integral"]}).items():
            parts = [map(Fraction, box["contribution"][key]) for box in oval["cover"]]
            least, most = map(sum, zip(*parts))
            assert Fraction(lo) <= least <= most <= Fraction(hi)


def test_latex_has_the_enclosures_and_escapes_names(tmp_path):
    file = circle(tmp_path, name=r"[\input{a}_$%&λΩ")
    text = show(file, "--latex").stdout
    assert r"{[}\textbackslash{}input\{a\}\_\$\%\&$\lambda$$\Omega$ & $1$" in text
    assert r"g &= y - x^{2}y" in text and "at least 1 limit cycle " in text
    assert r"$1$ & $3$ & attracting" in text
    for oval in json.loads(show(file, "--json").stdout)["ovals"]:
        for lo, hi in (oval["integral"], *oval["moments"].values()):
            assert rf"$[{lo},\ {hi}]$" in text


def test_names_cannot_drive_the_terminal(certificate):
    data = msgpack.unpackb(certificate.read_bytes())
    data["ovals"][0]["family"] = "\x1b[2J"
    certificate.write_bytes(msgpack.packb(data))
    for flags in ([], ["--latex"], ["--json"]):
        result = run("abelian", "show", certificate, *flags)
        assert "2J" in result.stdout and "\x1b" not in result.stdout


@pytest.mark.parametrize(
    ("change", "names"),
    [
        ({"hamiltonian": "y^2/2 + 0.5x^2", "g": "y - y*x^2"}, []),
        ({"hamiltonian": "(x^2 + y^2)/2 + 1"}, ["H"]),
        ({"integrating_factor": "2"}, ["mu"]),
        ({"f": "1e-40*x"}, ["f"]),
        ({"f": "x", "g": "y"}, ["f", "g"]),
    ],
)
def test_problem_must_have_the_same_system(certificate, tmp_path, change, names):
    file = tmp_path / "p.toml"
    file.write_text("".join(f'{key} = "{value}"\n' for key, value in (CIRCLE | change).items()))
    result = show(certificate, "--problem", file)
    assert result.exit_code == (3 if names else 0)
    assert [name for name in ("H", "mu", "f", "g") if f" {name} differs" in result.stderr] == names
    assert ("H, mu, f and g are equal" in result.stdout) == (not names)
    verdict = json.loads(show(certificate, "--problem", file, "--json").stdout)["verdict"]
    assert verdict == ("rejected" if names else "verified")


def test_nothing_is_shown_unless_it_is_verified(certificate, tmp_path):
    data = msgpack.unpackb(certificate.read_bytes())
    data["claim"]["limit_cycles"] += 1
    (tmp_path / "inflated").write_bytes(msgpack.packb(data))
    (tmp_path / "cut").write_bytes(certificate.read_bytes()[:-5])
    for name, code in (("inflated", 3), ("cut", 4), ("missing", 4)):
        result = show(tmp_path / name, "--latex")
        assert (result.exit_code, result.stdout) == (code, "")
        assert name in result.stderr


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--json", "--latex"], "not both"),
        (["--oval", "2"], "0 to 1"),
        (["--oval", "-1"], "0 to 1"),
        (["--oval", "0", "--latex"], "list none"),
        (["--set", "a=1"], "--problem"),
        (["--problem", ""], "no such file"),
    ],
)
def test_bad_usage(certificate, flags, cause):
    result = show(certificate, *flags)
    assert (result.exit_code, result.stdout) == (2, "")
    assert cause in result.stderr


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("Γ₁", r"$\Gamma$$_{1}$"),
        ("Liénard²", r"Li\'{e}nard$^{2}$"),
        ("名ж", "{[}U+540D{]}{[}U+0436{]}"),
    ],
)
def test_latex_names_are_ascii(name, expected, tmp_path):
    text = show(circle(tmp_path, name=name), "--latex").stdout
    assert f"{expected} & $1$" in text and text.isascii()
