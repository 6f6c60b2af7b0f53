"""Each limit refuses before any real work, and the prover writes nothing past one."""

import json
import subprocess
import sys
from fractions import Fraction

import msgpack
import pytest

from checker import Rejected, Unreadable, check, limits
from checker.small_eps.ovals.work import require_affordable
from prover import CannotProve, Family, Problem, load, prove
from tests.checker.test_decode import certificate, document
from tests.forgeries.builder import critical_cover
from tests.forgeries.catalogue import honest
from tests.forgeries.honest import PLAIN
from tests.support import CASES, ROOT, decoded

LONGEST = b"\x7f" * (limits.INTEGER_BITS // 8)
CAPPED = """
import resource, runpy
resource.setrlimit(resource.RLIMIT_AS, (2**29, 2**29))
resource.setrlimit(resource.RLIMIT_CPU, (10, 10))
runpy.run_module("checker", run_name="__main__")
"""
needs_caps = pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")


def reasons_under_caps(*paths):
    """Check in 512 MiB and 10 s of processor time."""
    command = [sys.executable, "-c", CAPPED, "--json", *paths]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (4, "")
    lines = [json.loads(line) for line in result.stdout.splitlines()]
    assert [line["verdict"] for line in lines] == ["unreadable"] * len(paths)
    return [line["reason"] for line in lines]


def tubes(top):
    return [node["tube"] for node in top["ovals"][0]["cover"]["tree"] if "tube" in node]


def set_degree(top, n):
    top["system"]["perturbation"][0]["terms"] = [[n // 2, n - n // 2, 1]]


def set_order(top, n):
    tubes(top)[0]["centre"] = [1] * (n + 1)


def set_integer_bits(top, n):
    top["claim"]["limit_cycles"] = b"\x7f" * -(-n // 8)


def set_grid_bits(top, n):
    top["critical_cover"]["bits"] = n


def set_depth(top, n):
    splits = [["x", n - k] for k in range(n)]
    tree = splits + [{"label": "critical"}] * (n + 1)
    top["critical_cover"] = {"bits": 0, "root": [-9, n + 1, -9, 9], "tree": tree}


def set_name_length(top, n):
    top["ovals"][0]["family"] = "é" * n


SETTERS = {
    set_degree: limits.DEGREE,
    set_order: limits.ORDER,
    set_integer_bits: limits.INTEGER_BITS,
    set_grid_bits: limits.GRID_BITS,
    set_depth: limits.DEPTH,
    set_name_length: limits.NAME_LENGTH,
}


def changed(setter, n):
    top = document()
    setter(top, n)
    return msgpack.packb(top)


@pytest.mark.parametrize(("setter", "limit"), SETTERS.items())
def test_each_limit_is_where_it_is_stated(setter, limit):
    decoded(changed(setter, limit))
    with pytest.raises(Unreadable, match=f"limit.* {limit}"):
        check(changed(setter, limit + 1))


def test_the_deepest_tree_needs_no_recursion():
    with pytest.raises(Rejected, match="signature"):
        check(changed(set_depth, limits.DEPTH))


def costly_files():
    """Each is within every limit but the one on work."""
    top = document()
    set_degree(top, limits.DEGREE)
    for tube in tubes(top):
        tube["centre"] += [1] * (limits.ORDER - len(tube["centre"]))
    yield top

    top = document()
    set_degree(top, 30)
    top["ovals"][0]["cover"]["bits"] = limits.GRID_BITS
    yield top

    top = document()
    set_degree(top, 60)
    top["critical_cover"]["root"][1] = LONGEST
    yield top

    top = document()
    set_degree(top, 40)
    top["ovals"][0]["level"] = [1, LONGEST]
    yield top

    top = document("line")
    dense = [[i, j, 1] for i in range(65) for j in range(65 - i)]
    top["system"]["first_integral"][1]["terms"] = dense
    yield top

    top = document()
    set_degree(top, limits.DEGREE)
    top["system"]["field"][0]["terms"] = dense
    set_depth(top, limits.DEPTH)
    top["critical_cover"]["bits"] = 200
    yield top

    def polynomial(degree, count):
        terms = [[i, j, 2**61 + i] for i in range(degree + 1) for j in range(degree + 1 - i)]
        return {"denominator": 2**61 - 1, "terms": terms[:: len(terms) // count]}

    top = msgpack.unpackb((ROOT / "certificates" / "frozen" / "v2.msgpack").read_bytes())
    top["system"]["first_integral"] = [polynomial(24, 70)] * 2
    top["darboux"]["factors"] = [[[1, 3], polynomial(14, 10)]] * 4
    yield top | {"ovals": []}


@needs_caps
def test_hostile_files_are_refused_under_caps(tmp_path):
    files = [(msgpack.packb(top), "work limit") for top in costly_files()]
    files += [
        (changed(set_degree, 2**62), "degree limit"),
        (changed(set_grid_bits, 2**62), "bits is outside"),
        (changed(set_depth, 10**5), "depth limit"),
        (b"\x91" * 10**6 + b"\x00", "not a certificate"),
        (b"\xdd\x00\x01\x00\x00" * 1000 + bytes(2**16), "cut short"),
        *((header + b"\xff" * 4, "not a certificate") for header in (b"\xdd", b"\xdf", b"\xc6")),
    ]
    for number, (data, _) in enumerate(files):
        (tmp_path / str(number)).write_bytes(data)
    reasons = reasons_under_caps(*(tmp_path / str(number) for number in range(len(files))))
    for reason, (_, expected) in zip(reasons, files):
        assert expected in reason


@needs_caps
def test_a_huge_file_is_not_read_to_its_end(tmp_path):
    with open(tmp_path / "huge", "wb") as file:
        file.truncate(2**31)  # sparse
    assert f"limit of {limits.FILE_BYTES} bytes" in reasons_under_caps(tmp_path / "huge")[0]


@needs_caps
def test_running_out_of_memory_is_no_verdict(tmp_path):
    (tmp_path / "maps").write_bytes(b"\xdd\x00\x80\x00\x00" + b"\x80" * 2**23)
    assert "out of memory" in reasons_under_caps(tmp_path / "maps")[0]


MEASURED = """
import sys
from checker import check
check(sys.argv[1])
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def strips_under_nested_splits(strips, depth):
    """Thin critical strips that each touch every one of a nest of boxes beside the oval."""
    top = honest("one_circle")
    cover = top["ovals"][0]["cover"]
    left, _, bottom, _ = cover["root"]
    outside = {"label": "outside", "contribution": [[0, 0], [0, 0]]}
    start = left - 2**19
    nest = [["x", start + depth - k] for k in range(depth)] + [outside] * (depth + 1)
    cover["root"][0] = start
    cover["tree"][:0] = [["x", left], *nest]

    def rows(lo, hi):
        middle = (lo + hi) // 2
        if hi - lo == 1:
            return [{"label": "critical"}]
        return [["y", bottom + middle], *rows(lo, middle), *rows(middle, hi)]

    critical = critical_cover(PLAIN, root=(-1.75, 8, -8, 8))
    shift = cover["bits"] - critical["bits"]
    tree = [[n[0], n[1] << shift] if isinstance(n, list) else n for n in critical["tree"]]
    edge, *rest = (c << shift for c in critical["root"])
    tree = [["x", edge], *rows(0, strips), *tree]
    return top | {"critical_cover": {"bits": cover["bits"], "root": [start, *rest], "tree": tree}}


@needs_caps
@pytest.mark.parametrize("name", ["long_series", "strips"])
def test_files_built_to_hold_memory_are_verified_in_300_megabytes(name, tmp_path):
    path = CASES / "limits" / "memory_kept.msgpack"
    if name == "strips":
        path = tmp_path / name
        path.write_bytes(msgpack.packb(strips_under_nested_splits(70_000, 3_900)))
    command = [sys.executable, "-c", MEASURED, path]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, check=True)
    assert int(result.stdout) < 300_000  # kB


def test_an_ordinary_problem_under_the_line_rule_is_within_the_limits():
    data = prove(load(CASES / "limits" / "line_rule_12.toml")).certificate
    assert require_affordable(decoded(data), len(data)) < limits.BASE_WORK


@pytest.mark.parametrize("force", ["x", "x/(1 + x^2)"])
def test_a_denominator_is_within_the_limits(force):
    system = f"x' = y/(9 + x^5 y^3); y' = (eps y - {force})/(9 + x^5 y^3)"
    H = "x^2 + y^2" if force == "x" else "log(1 + x^2) + y^2"
    problem = Problem(system=system, first_integral=H, families=[Family("c", [(0, 0)], [0.25])])
    data = prove(problem, tolerance="1e-3").certificate
    assert decoded(data).denominator
    assert require_affordable(decoded(data), len(data)) < limits.BASE_WORK


def test_a_rational_integral_with_a_long_level_is_within_the_limits():
    q, level = "(1 + x/9 + (x^6 + y^6)/50)", Fraction(10**50 // 7, 10**50)
    system = {"integrating_factor": f"1/{q}^2", "f": "x^12", "g": "y - y^12"}
    problem = Problem(f"(x^2 + y^2 + x^7)/{q}", families=[Family("c", [(0, 0)], [level])], **system)
    data = prove(problem, tolerance="1e-3").certificate
    assert check(data).degree == 12


def test_a_lienard_system_of_high_degree_is_within_the_limits():
    circle = Family("centre", [(0, 0)], [1])
    problem = Problem("(x^2 + y^2)/2", g="y*(1 - x^2)^19", families=[circle])
    assert check(prove(problem).certificate).degree == 39


@pytest.mark.parametrize("lowered", [["STEP_WORK"], ["BASE_WORK", "WORK_PER_BYTE"]])
def test_both_sides_enforce_both_bounds_on_work(monkeypatch, lowered):
    data = certificate()
    for name in lowered:
        monkeypatch.setattr(limits, name, 1)
    with pytest.raises(Unreadable, match="work limit"):
        check(data)
    with pytest.raises(CannotProve, match="checker's limits"):
        prove(load(str(CASES / "van_der_pol.toml")))
