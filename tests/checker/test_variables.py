"""Format 4's `variables`, and what the shell does for every kind of certificate."""

import re
import sys
from functools import cache

import msgpack
import pytest

from checker import Unreadable, check, pool
from checker.display import latex
from checker.printing import formula
from checker.reports import as_json, as_text
from checker.wire import unpack
from tests.support import ROOT

KINDS = "v1", "v2", "v3", "v3_order", "v3_bound", "v2_barriers", "v3_periods", "v3_range"


@cache
def frozen(name):
    return unpack((ROOT / "certificates" / "frozen" / f"{name}.msgpack").read_bytes())


def named(name, *variables, **more):
    return msgpack.packb(frozen(name) | {"version": 4, "variables": variables} | more)


@pytest.mark.parametrize("name", KINDS)
def test_text_has_the_names_and_json_stays_in_x_and_y(name):
    plain, theorem = check(msgpack.packb(frozen(name))), check(named(name, "V", "w_2"))
    assert as_json(theorem) == as_json(plain) | {"variables": ["V", "w_2"]}
    assert (
        plain.variables == ("x", "y") and getattr(theorem, "reduced", theorem).variables[0] == "V"
    )
    text = as_text(theorem).replace("] x [", "")
    assert "    V' = " in text and "    w_2' = " in text
    assert not re.search(r"\bd?[xy](min|max)?\b", text + (theorem._repr_latex_() or ""))


def test_names_may_be_x_and_y_in_other_places():
    assert "    y' = -x\n    x' = y + eps*(-y^2*x + x)\n" in as_text(check(named("v1", "y", "x")))
    assert "    x' = -z\n    z' = x + eps*(-x^2*z + z)\n" in as_text(check(named("v1", "x", "z")))
    assert "I_m,n is the integral of v^m i^n" in as_text(check(named("v1", "v", "i")))
    assert check(named("v2_barriers", "h", "I")).variables == ("h", "I")


@pytest.mark.parametrize(
    ("name", "variables"),
    [
        *(("v1", ("u", other)) for other in ("u", "h", "H", "Η", "I", "eps", "mu", "f", "du")),
        *(("v2_barriers", ("o", other)) for other in ("ο", "ε", "exp", "pi", "u'", "", "a b", 1)),
        ("v2_barriers", ("u", "\u03a2")),
        ("v2_barriers", ("u",)),
        ("v3_range", ("u", "mu")),
        ("v3_bound", ("a", "v")),
    ],
)
def test_a_name_that_could_pass_for_something_else_is_unreadable(name, variables):
    with pytest.raises(Unreadable, match="variable"):
        check(named(name, *variables))


def test_only_the_top_of_a_file_of_version_4_has_variables():
    inner = frozen("v3_order")["proof"] | {"version": 4, "variables": ("u", "v")}
    for data in named("v3", "u", "v", version=3), named("v3_order", "u", "v", proof=inner):
        with pytest.raises(Unreadable, match="exactly the keys"):
            check(data)


@pytest.mark.parametrize(("rule", "shown"), [("tori", " 'tori'"), ("\x1b", r" '\x1b'"), ({}, "")])
def test_an_unknown_kind_is_named_with_the_known_ones(rule, shown):
    with pytest.raises(Unreadable, match="one of area, line, darboux, counts") as refusal:
        check(msgpack.packb(frozen("v1") | {"rule": rule}))
    assert str(refusal.value).startswith(f"unknown kind of certificate{shown},")


def test_powers_keep_their_meaning():
    text = "(x**2)**(y*(e1)**(2)) + 3/(x**2)**2"
    assert formula(text, ("y", "z")) == "(y^2)^(z*e1^(2)) + 3/(y^2)^2"
    assert latex(text, ("y", "z")) == r"(y^{2})^{z (\mathtt{e1})^{2}} + 3/(y^{2})^{2}"


@pytest.mark.parametrize(("platform", "most"), [("win32", 61), ("linux", 90)])
def test_a_pool_is_no_larger_than_its_work_or_than_windows_allows(platform, most, monkeypatch):
    asked = []

    def refuse(workers, **_):
        asked.append(workers)
        raise OSError

    with monkeypatch.context() as patch:
        patch.setattr(pool, "ProcessPoolExecutor", refuse)
        patch.setattr(sys, "platform", platform)
        assert list(pool.spread(128, abs, range(90))) == list(range(90))
    assert asked == [most]
