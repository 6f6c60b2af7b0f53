"""A forged certificate for each condition of docs/format-orders.md, and what honest ones state."""

from fractions import Fraction
from functools import cache

import msgpack
import pytest
import sympy

from checker import OrderCountTheorem, OrderTheorem, Rejected, Unreadable, check, reports
from checker.small_eps.counts.limits import require_affordable as require_counts
from checker.small_eps.orders import certificate as format_
from checker.small_eps.ovals.work import require_affordable as require_ovals
from checker.wire import unpack
from prover import Family, Problem, latex, prove
from prover.present.kinds import summary
from tests.support import ROOT

ARCHIVE = ROOT / "certificates"
KUKLES = "x' = -y; y' = x - eps (x^2 + x y) + eps^2 y/8"
LATE = "x' = -y; y' = x + eps^2 (1 - x^2) y"
# Circles, with an integrating factor whose U, V or W alone is not constant, and two levels.
FACTORS = {
    "U": ("x^2 + y^2 + (x^2 + y^2)^2", [2, 90]),
    "V": ("-1/(1 + x^2 + y^2)", ["-1/2", "-1/10"]),
    "W": ("exp(x^2 + y^2)", [2, 200]),
}


@cache
def honest(name):
    if name in FACTORS:
        H, levels = FACTORS[name]
        families = [Family("centre", [(0, 0)], levels)]
        return prove(Problem(system=LATE, first_integral=H, families=families), tolerance=1e-3)
    if name == "bound":
        system = "x' = -y + eps^3 b x^5; y' = x - eps (x^2 + a x y) + eps^2 b y"
        return prove(Problem(system=system, unknowns=["a", "b"]), bound=True)
    return (ARCHIVE / f"{name}.msgpack").read_bytes()


def opened(name="frozen/v3_order"):
    return msgpack.unpackb(getattr(honest(name), "certificate", honest(name)))


def poly(*terms, denominator=1):
    return {"denominator": denominator, "terms": [list(term) for term in terms]}


def wrapped(name, order=1):
    """A certificate of first order, with its perturbation moved to this power of eps."""
    inner = opened(name)
    return opened() | {
        "terms": [[order, [], inner["system"]["perturbation"]]],
        "multiplier": [],
        "order": order,
        "negative_eps": ("same", "swapped")[order % 2],
        "proof": inner,
    }


def verdict(top):
    return check(msgpack.packb(top))


def refusal(top):
    with pytest.raises(Rejected) as caught:
        verdict(top)
    return caught.value.rule


def entry(series, power, product=()):
    [found] = (e for e in series if e[:2] == [power, [*product]])
    return found


def negate(p):
    p["terms"] = [[i, j, -c] for i, j, c in p["terms"]]


@pytest.mark.parametrize(("power", "rule"), [(1, "multiplier"), (2, "reduced")])
def test_a_wrong_multiplier(power, rule):
    top = opened()
    negate(entry(top["multiplier"], power)[2])
    assert refusal(top) == rule


def test_no_multiplier():
    assert refusal(opened() | {"multiplier": []}) == "multiplier"


def test_an_order_too_high_skips_one_that_does_not_vanish():
    assert refusal(opened() | {"order": 3, "negative_eps": "swapped"}) == "multiplier"


def test_an_order_too_low():
    top = opened() | {"order": 1, "negative_eps": "swapped"}
    assert refusal(top) == "powers"
    assert refusal(top | {"multiplier": [entry(top["multiplier"], 1)]}) == "reduced"


def test_an_order_at_which_the_field_has_no_term():
    assert refusal(wrapped("van_der_pol", 4) | {"order": 2}) == "reduced"


def test_order_0_is_no_perturbation():
    assert refusal(wrapped("van_der_pol", 2) | {"order": 0}) == "powers"


@pytest.mark.parametrize(("order", "claim"), [(1, "same"), (2, "swapped"), (3, "same")])
def test_a_wrong_rule_for_negative_eps(order, claim):
    top = wrapped("van_der_pol", order)
    assert verdict(top).order == order
    assert refusal(top | {"negative_eps": claim}) == "claim"


def test_a_field_with_the_opposite_stability():
    top = wrapped("van_der_pol", 2)
    top["terms"] = msgpack.unpackb(msgpack.packb(top["terms"]))
    negate(top["terms"][0][2][1])
    assert refusal(top) == "reduced"


def test_a_multiplier_that_turns_the_flow_round():
    """1 - 2 would remove the same orders, and reverse time."""
    top = opened()
    top["multiplier"].append([0, [], poly((0, 0, -2))])
    assert refusal(top) == "powers"


def test_a_term_that_changes_the_unperturbed_field():
    top = wrapped("van_der_pol")
    top["terms"].append([0, [], [poly((1, 0, 1)), poly()]])
    assert refusal(top) == "powers"


def test_the_inner_proof_is_checked():
    top = opened()
    top["proof"]["claim"]["cycles"][0]["stability"] = "repelling"
    assert refusal(top) == "claim"
    top = opened("bound")
    top["proof"]["families"][0]["at_most"] = 0
    assert refusal(top) == "claim"


@pytest.mark.parametrize("name", FACTORS)
@pytest.mark.parametrize("drift", [[poly((0, 0, 1)), poly()], [poly(), poly((0, 0, 1))]])
def test_no_divergence_is_not_enough_where_the_factor_varies(name, drift):
    top = opened(name)
    assert verdict(top).limit_cycles == 1
    top["terms"].append([1, [], drift])
    assert refusal(top) == "constant factor"


def test_a_factor_is_not_constant_for_having_the_monomials_of_its_denominator():
    top = opened("V")
    system = top["proof"]["system"]
    U, V = system["integrating_factor"]
    U["terms"] = [[i, j, 1] for i, j, _ in V["terms"]]
    top["terms"].append([1, [], [poly((0, 0, 1)), poly()]])
    assert refusal(top) == "constant factor"


def test_the_lowest_wrong_order_is_the_one_reported():
    top = opened() | {"multiplier": []}
    top["terms"].reverse()
    assert refusal(top) == "multiplier"


@pytest.mark.parametrize("product", [[0], [0, 0]])
def test_the_identity_must_hold_for_all_values_of_the_unknowns(product):
    top = opened("bound")
    top["multiplier"].remove(entry(top["multiplier"], 2, product))
    assert refusal(top) == "reduced"


def test_unknowns_that_change_places():
    top = opened("bound")
    top["proof"]["unknowns"].reverse()
    assert refusal(top) == "reduced"


def test_products_of_unknowns_commute():
    """1 + eps (a + b) y needs the term in ab once, though it arises as ab and as ba."""
    system = "x' = -y; y' = x - eps (a + b) x y + eps^2 (a + b y^2) y"
    proof = prove(Problem(system=system, unknowns=["a", "b"]), bound=True)
    top = msgpack.unpackb(proof.certificate)
    entry(top["multiplier"], 2, [0, 1])[1].reverse()
    assert verdict(top).counts[0].at_most == 1


ONE = poly((0, 0, 1))
DENSE = poly(*((i, j, 1) for i in range(65) for j in range(65 - i)))


@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"version": 2}, "version"),
        ({"more": 1}, "exactly the keys"),
        ({"order": 65}, "outside the limits"),
        ({"order": -1}, "outside the limits"),
        ({"negative_eps": "either"}, "one of"),
        ({"terms": [[-1, [], [ONE, ONE]]]}, "outside the limits"),
        ({"terms": [[1, [], [ONE]]]}, "array of 2"),
        ({"terms": [[1, []]]}, "array of 3"),
        ({"terms": [[1, [], [ONE, ONE]], [1, [0, 1], [ONE, ONE]]]}, "linear in the unknowns"),
        ({"multiplier": [[1, [2], ONE]]}, "no unknown"),
        ({"multiplier": [[1, [0, 2], ONE]]}, "no unknown"),
        ({"multiplier": [[1, [-1], ONE]]}, "no unknown"),
        ({"multiplier": [[1, [0] * 65, ONE]]}, "limit of 64"),
        ({"multiplier": [[1, [0, 1], ONE], [1, [1, 0], ONE]]}, "repeated"),
        ({"multiplier": [[1, [], DENSE]], "terms": [[1, [], [DENSE, ONE]]]}, "work limit"),
        ({"proof": 0}, "not an abelcert"),
    ],
)
def test_a_malformed_file(change, complaint):
    with pytest.raises(Unreadable, match=complaint):
        verdict(opened("bound") | change)


def test_only_a_count_has_unknowns():
    with pytest.raises(Unreadable, match="no unknown"):
        verdict(opened() | {"multiplier": [[1, [0], ONE]]})


@pytest.mark.parametrize("name", ["frozen/v3_order", "frozen/v2_barriers"])
def test_the_inner_proof_is_of_first_order(name):
    with pytest.raises(Unreadable, match="the rule"):
        verdict(opened() | {"proof": opened(name)})


def test_an_inner_count_names_its_format():
    top = opened("bound")
    top["proof"]["format"] = "another"
    with pytest.raises(Unreadable, match="not an abelcert"):
        verdict(top)


def test_the_limits_themselves_are_allowed():
    assert verdict(wrapped("van_der_pol", 64)).order == 64
    top = opened("bound")
    top["multiplier"].append([2, [1] * 64, ONE])
    assert verdict(top).order == 2


@pytest.mark.parametrize("name", ["bautin", "bound"])
def test_the_work_is_the_inner_proofs_and_that_of_the_format_page(name):
    top = opened(name)
    data = msgpack.packb(top)
    read = format_.decode(unpack(data))
    inner = require_counts if name == "bound" else require_ovals
    multiplier = [p for *_, p in top["multiplier"]]
    base = top["proof"].get("proof", top["proof"])
    field = [*base["system"]["field"], *(p for *_, pair in top["terms"] for p in pair)]
    m, n = (sum(len(p["terms"]) + 1 for p in part) for part in (multiplier, field))
    own = (m + 1) * n * (2**14 + 32 * len(field) * 2**2)
    assert format_.require_affordable(read, len(data)) == own + inner(read.proof, len(data))


def test_the_work_may_reach_its_limit_and_not_pass_it(monkeypatch):
    assert format_.IDENTITY_WORK == 2**34
    data = honest("frozen/v3_order")
    read = format_.decode(unpack(data))
    inner = require_ovals(read.proof, len(data))
    own = format_.require_affordable(read, len(data)) - inner
    monkeypatch.setattr(format_, "IDENTITY_WORK", own)
    assert check(data).order == 2
    monkeypatch.setattr(format_, "IDENTITY_WORK", own - 1)
    with pytest.raises(Unreadable, match="work limit"):
        check(data)


def same(text, expected):
    return sympy.expand(sympy.sympify(text) - sympy.sympify(expected)) == 0


def test_the_theorem_states_the_system_as_given():
    top = opened()
    top["terms"].reverse()
    theorem = verdict(top)
    assert type(theorem) is OrderTheorem
    assert theorem.rates == ("-y", "x + eps*(-x**2 - x*y) + eps**2*(1/8*y)")
    assert (theorem.f, theorem.g) == ("0", "-x**2 - x*y + eps*(1/8*y)")
    assert (theorem.order, theorem.degree, theorem.reduced.degree) == (2, 2, 3)
    assert same(theorem.multiplier, "1 + eps*y + eps**2*(x*y - x**2)")
    assert [oval.level for oval in theorem.ovals] == [Fraction(1, 8), Fraction(1, 2)]
    data, text = reports.as_json(theorem), reports.as_text(theorem)
    assert (data["order"], data["negative_eps"]) == (2, "same")
    assert data["system"]["rates"] == [*theorem.rates]
    assert data["reduced"] == {"f": "0", "g": "-1/3*y**3 + 1/8*y"}
    assert "    y' = x + eps*(-x^2 - x*y) + eps^2*(1/8*y)\n" in text
    assert "g = -1/3*y^3 + 1/8*y" in text and "order 2 in eps; the lower orders vanish" in text
    assert "even" in text and "swap" not in text
    assert "at order 2" in repr(theorem) and r"\varepsilon^{2}" in theorem._repr_latex_()


@pytest.mark.parametrize("order", [1, 3])
def test_an_odd_order_swaps_the_stabilities(order):
    theorem = verdict(wrapped("van_der_pol", order))
    text = reports.as_text(theorem)
    assert reports.as_json(theorem)["negative_eps"] == "swapped"
    assert "odd, each listed stability swaps" in text and "the stabilities swap for eps < 0" in text
    assert ("lower orders" in text) == (order > 1)


def test_a_bound_states_the_unknowns_and_the_later_terms():
    theorem = verdict(opened("bound"))
    assert isinstance(theorem, OrderCountTheorem) and theorem.degree == 5
    assert same(theorem.rates[0], "-y + eps**3*b*x**5")
    assert same(theorem.rates[1], "x - eps*(x**2 + a*x*y) + eps**2*b*y")
    assert theorem.g == "-x**2"
    assert theorem.unknowns == {"a": ("0", "-x*y"), "b": ("eps**2*(x**5)", "eps*(y)")}
    data = reports.as_json(theorem)
    assert data["counts"][0]["at_most"] == 1 and data["reduced"]["unknowns"]["b"] == ["0", "y"]
    text = reports.as_text(theorem)
    assert "at most 1 zero" in text and "g = a*(-1/3*y^3) + b*y" in text and "swap" not in text


def test_no_rule_for_the_sign_of_eps_is_stated_without_a_listed_cycle():
    """Where the unknowns are 0, the cycle is of order 3, and its stability does swap."""
    system = "x' = -y; y' = x + eps^2 (a + b y^2) y + eps^3 (1 - x^2) y"
    proof = prove(problem := Problem(system=system, unknowns=["a", "b"]), bound=True)
    for text in reports.as_text(check(proof)), latex(proof), "\n".join(summary(problem, proof)):
        assert "order 2" in text and "stabilit" not in text


@pytest.mark.parametrize("names", [("e1", "xy"), ("a1", "a_1"), ("g2", "epsilon"), ("ο", "f_1")])
def test_no_unknown_passes_for_something_else_in_latex(names):
    top = opened("bound")
    for unknown, name in zip(top["proof"]["unknowns"], names):
        unknown["name"] = name
    first, second = (name.replace("_", r"\_") for name in names)
    notebook, paper = verdict(top)._repr_latex_(), latex(msgpack.packb(top))
    assert rf"\varepsilon \mathtt{{{first}}} (-x y)" in notebook
    assert rf"\varepsilon^{{2}} \mathtt{{{second}}} (y)" in notebook
    assert rf"g_{{2}} &= \text{{\ttfamily {second}}}\,y" in paper and paper.isascii()


def test_a_rational_field_is_stated_with_its_denominator():
    system = "x' = -y/(x^4 - 9^4); y' = (x + eps^2 (1 - x^2) y)/(x^4 - 9^4)"
    families = [Family("centre", [(0, 0)], [1, 3])]
    theorem = check(prove(Problem(system=system, families=families), tolerance=1e-3))
    assert same(theorem.rates[1], "(x + eps**2*(1 - x**2)*y)/(x**4 - 9**4)")
    assert (theorem.f, theorem.degree, theorem.cycles[0].stability) == ("0", 4, "repelling")
