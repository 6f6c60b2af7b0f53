"""Damaged files get a reason, and whatever is still accepted states something true.

FUZZ_ROUNDS=100000 runs the fuzzers for longer.
"""

import json
import os
import random
from fractions import Fraction
from functools import cache

import msgpack
import numpy as np
import pytest
import sympy

from checker import Rejected, Unreadable, check
from checker.reports import as_json, as_text
from prover import Family, Problem, prove
from tests.support import run

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 400))
FACTORS = {"area": "1", "line": "-1/(x + 5)"}
ODD_VALUES = [
    *(None, True, False, 0, 1, -1, 2**63, -(2**63), 1.0, float("nan"), [], {}, [[]], [0, 0]),
    *("", "x", "y", "on", "fail", "inside", "outside", "critical", "left", "top", "line", "area"),
    *("repelling", "attracting", "\x1b[2J", b"", b"\x01", b"\x7f" * 512, b"\x80" * 513),
    *(msgpack.ExtType(1, b"a"), msgpack.Timestamp(1), {"label": "critical"}),
]


@cache
def certificate(rule="area"):
    """Two circles with a cycle between them; short, so that a mutation often matters."""
    problem = Problem(
        "(x^2 + y^2)/2",
        g="(1 - x^2)*y",
        integrating_factor=FACTORS[rule],
        families=[Family("centre", [(0, 0)], ["1/2", 3])],
    )
    return prove(problem, tolerance=Fraction(1, 100), order=4).certificate


def document(rule="area"):
    return msgpack.unpackb(certificate(rule))


def places(value):
    """Each (container, key) of a document."""
    for key in value if isinstance(value, dict) else range(len(value)):
        yield value, key
        if type(value[key]) in (dict, list):
            yield from places(value[key])


@cache
def functions(*texts):
    return [sympy.lambdify("x,y", sympy.sympify(text)) for text in texts]


def assert_true(theorem):
    """Compare with the trapezoidal rule on circles, for the system that the theorem prints."""
    texts = theorem.hamiltonian, theorem.integrating_factor, theorem.f, theorem.g, *theorem.field
    h, mu, f, g, field_x, field_y = functions(*texts)
    angles = np.linspace(0, 2 * np.pi, 256, endpoint=False)
    radii, outflows = [], []
    for oval in theorem.ovals:
        radius = np.sqrt((float(oval.level) - h(0, 0)) / (h(1, 0) - h(0, 0)))
        x, y = radius * np.cos(angles), radius * np.sin(angles)
        assert np.allclose(h(x, y), float(oval.level))
        assert np.allclose(x * field_x(x, y) + y * field_y(x, y), 0)
        assert all(abs(bound) > radius for bound in oval.bounds)
        pairs = [(oval.integral, mu(x, y) * (f(x, y) * x + g(x, y) * y))]
        pairs += [(m, x ** (i + 2) * y**j / (i + 1)) for (i, j), m in oval.moments.items()]
        for (lo, hi), integrand in pairs:
            slack = 1e-12 * np.abs(integrand).max()
            assert lo <= 2 * np.pi * integrand.mean() + slack
            assert hi >= 2 * np.pi * integrand.mean() - slack
        radii.append(radius)
        outflows.append(pairs[0][1].mean() * mu(radius, 0))
    for cycle in theorem.cycles:
        assert radii[cycle.inner] < radii[cycle.outer]
        assert outflows[cycle.inner] * outflows[cycle.outer] < 0
        assert (outflows[cycle.inner] > 0) == (cycle.stability == "attracting")
    assert len(theorem.cycles) < len(set(radii))


def outcome(data):
    try:
        theorem = check(data)
    except (Rejected, Unreadable) as error:
        assert str(error) and str(error).isprintable()
        return type(error)
    assert_true(theorem)
    assert as_text(theorem).replace("\n", "").isprintable()
    assert json.loads(json.dumps(as_json(theorem)))["limit_cycles"] == theorem.limit_cycles
    return "verified"


def altered_bytes(rng, rule):
    data = bytearray(certificate(rule))
    for _ in range(rng.choice((1, 1, 1, 2, 8))):
        at = rng.randrange(len(data))
        flipped = bytes([data[at] ^ 1 << rng.randrange(8)])
        data[at : at + 1] = rng.choice((flipped, flipped, b"", rng.randbytes(1), rng.randbytes(3)))
    return bytes(data)


def altered_values(rng, rule):
    top = document(rule)
    # The covers would otherwise draw nearly every mutation.
    part = top[rng.choice(("system", "ovals", "ovals", "critical_cover", "claim"))]
    spots = list(places(part))
    holder, key = rng.choice(spots)
    value, kind = holder[key], rng.randrange(8)
    if type(value) is int and kind > 1:
        step = rng.choice((-1, 1)) << rng.randrange(value.bit_length() + 1)
        holder[key] = max(-(2**63), min(-value if kind == 2 else value + step, 2**63))
    elif kind % 4 == 0:
        holder[key] = rng.choice(ODD_VALUES)
    elif kind % 4 == 1:
        del holder[key]
    elif kind % 4 == 2 and type(holder) is list:
        holder.insert(key, value)
    else:
        other, other_key = rng.choice(spots)
        holder[key] = msgpack.unpackb(msgpack.packb(other[other_key]))
    return msgpack.packb(top)


@pytest.mark.parametrize("rule", FACTORS)
@pytest.mark.parametrize("alter", [altered_bytes, altered_values])
def test_fuzz(alter, rule):
    assert check(certificate(rule)).limit_cycles == 1
    rng = random.Random(0)
    assert {outcome(alter(rng, rule)) for _ in range(ROUNDS)} == {"verified", Rejected, Unreadable}


def test_noise_is_unreadable():
    rng = random.Random(0)
    assert {outcome(rng.randbytes(rng.randrange(12))) for _ in range(10 * ROUNDS)} == {Unreadable}


def test_every_cut_is_unreadable():
    for length in range(len(certificate())):
        with pytest.raises(Unreadable, match="cut short"):
            check(certificate()[:length])


@pytest.mark.parametrize("padding", [b"\x00", b"\n", b"\xc0", b"\x80"])
def test_padding_is_unreadable(padding):
    assert outcome(certificate() + padding) is outcome(padding + certificate()) is Unreadable


@pytest.mark.parametrize("rule", FACTORS)
def test_no_value_may_have_another_type(rule):
    top = document(rule)
    del top["ovals"][1:]
    for holder, key in list(places(top)):
        value = holder[key]
        for holder[key] in (None, True, float(value) if type(value) is int else 1):
            with pytest.raises(Unreadable):
                check(msgpack.packb(top))
        holder[key] = value


@pytest.mark.parametrize("rule", FACTORS)
def test_no_map_may_gain_lose_or_repeat_a_key(rule):
    top = document(rule)
    maps = {tuple(h): h for h, _ in places(top) if type(h) is dict}  # one of each kind
    for fields in maps.values():
        pairs, packed = list(fields.items()), msgpack.packb(fields)
        variants = [[*pairs, ("note", 0)], *([*pairs, pair] for pair in pairs)]
        variants += [pairs[:k] + pairs[k + 1 :] for k in range(len(pairs))]
        for variant in variants:
            data = certificate(rule).replace(packed, msgpack.Packer().pack_map_pairs(variant))
            assert outcome(data) is Unreadable


def test_integers_may_be_bytes_and_keys_may_come_in_any_order():
    top = dict(reversed(document().items()))
    for holder, key in places(top):
        if type(holder[key]) is int:
            holder[key] = holder[key].to_bytes(20, "big", signed=True)
    assert check(msgpack.packb(top)) == check(certificate())


def test_the_command_reports_every_file_and_exits_with_the_worst_code(tmp_path):
    inflated = document()
    inflated["claim"]["limit_cycles"] += 1
    (tmp_path / "good").write_bytes(certificate())
    (tmp_path / "inflated").write_bytes(msgpack.packb(inflated))
    (tmp_path / "future").write_bytes(msgpack.packb({**document(), "version": 5}))

    result = run("check", "--json", "future", "absent", ".", "inflated", "good", cwd=tmp_path)
    lines = [json.loads(line) for line in result.stdout.splitlines()]
    assert (result.returncode, result.stderr) == (4, "")
    assert [line["verdict"] for line in lines] == [*["unreadable"] * 3, "rejected", "verified"]
    assert "unknown format version 5" in lines[0]["reason"]

    result = run("check", "inflated", "good", cwd=tmp_path)
    assert result.returncode == 3
    assert result.stderr.startswith("REJECTED inflated: claim: ")
    assert result.stdout.startswith("VERIFIED good")
