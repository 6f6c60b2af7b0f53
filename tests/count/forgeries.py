"""A false certificate of counts for each side condition. Each alters an honest one in place."""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from sympy import Matrix, Rational, eye, ilcm

from prover.wire.encoding import packed
from tests.count.honest import document

DOWN, UP = 0, 1


class Forgery(NamedTuple):
    honest: str
    rule: str | None  # None if the file is unreadable
    reason: str
    alter: Callable

    def data(self):
        doc = document(self.honest)
        self.alter(doc, doc["families"][0])
        return packed(doc)


FORGERIES = {}


def forgery(honest, rule, reason=""):
    def register(alter):
        FORGERIES[alter.__name__] = Forgery(honest, rule, reason, alter)

    return register


def poly(*terms, denominator=1):
    return {"denominator": denominator, "terms": [list(term) for term in terms]}


def ratio(value):
    return list(Fraction(value).as_integer_ratio())


def discs(family, way):
    return family["walks"][way]["discs"]


def end(family, way):
    return family["walks"][way]["end"]


def stop(family, way, count):
    """Keep that many discs, and leave the end open."""
    family["walks"][way] = {"discs": discs(family, way)[:count], "end": {"kind": "open"}}


def start_of(family, way, number):
    before = [family["ovals"][0]["level"], *(disc["to"] for disc in discs(family, way))]
    return Fraction(*before[:-1][number])


def with_zero(family, k=0):
    """The first disc on which that Wronskian has a zero of the family's own."""
    ordinary = discs(family, UP) + discs(family, DOWN)[:-1]
    return next(disc for disc in ordinary if any(zeros for _, zeros in disc["pieces"][k]))


def widened(family, way, number, over):
    """Make that disc the last, and let it hold the level a third of a radius before its centre."""
    start = start_of(family, way, number)
    stop(family, way, number + 1 or None)
    disc = discs(family, way)[-1]
    disc |= {"to": ratio(start + 3 * (over - start)), "terms": 1}
    return disc


def earlier_end(family, way, distance):
    """Close the end from an earlier disc, with the formal solutions rescaled to it."""
    closing = end(family, way)
    gaps = [Fraction(*disc["to"]) - Fraction(*closing["level"]) for disc in discs(family, way)]
    count = sum(abs(gap) > distance for gap in gaps)
    del discs(family, way)[count:]
    top, bottom = (gaps[count - 1] / gaps[-1]).as_integer_ratio()
    for solution in closing["solutions"]:
        steps = [int(Fraction(*term[0]) - Fraction(*solution[0][0])) for term in solution]
        for term, k in zip(solution, steps):
            term[2] = [c * top**k * bottom ** (max(steps) - k) for c in term[2]]


def regular_end(family, last, level):
    """An end at a level where the equation is regular, with the solutions' Taylor series."""
    stated = *(family["equation"][name] for name in "AB"), family["frames"][0]
    A, B, S = (Matrix([[Rational(*c) for c in row] for row in rows]) for rows in stated)
    R = (eye(A.rows) * Rational(level) - A).inv() * Rational(last - level)
    series = [S.inv(), R * B * S.inv()]
    columns = [[S * term[:, k] for term in series] for k in range(A.rows)]
    solutions = [
        [[[j, 1], 0, [int(c * common) for c in vector]] for j, vector in enumerate(vectors)]
        for vectors in columns
        for common in [ilcm(*(c.q for vector in vectors for c in vector))]
    ]
    fixed = {"kind": "singular", "bits": 100, "weights": [1] * A.rows, "order": [3, 2]}
    return fixed | {"level": ratio(level), "solutions": solutions}


@forgery("well", "field")
def a_rational_field(doc, family):
    doc["proof"] |= {"version": 3, "denominator": poly((0, 0, 9), (1, 0, 1))}


@forgery("well", "field")
def an_integrating_factor(doc, family):
    doc["proof"]["rule"] = "line"
    doc["proof"]["ovals"] = []
    doc["proof"]["system"]["integrating_factor"] = [poly((0, 0, 9), (1, 0, 1))] * 2


@forgery("well", "claim", "with unknowns")
def cycles_beside_unknowns(doc, family):
    doc["unknowns"] = [{"name": "a", "perturbation": [poly(), poly()]}]
    family["integrands"].append({"weights": [[0, 1]], "bracket": poly(), "odd": []})


@forgery("well", "identity", "start with 1")
def a_basis_without_the_area(doc, family):
    family["equation"]["basis"][0] = poly((0, 0, 2))


@forgery("well", "identity", "row 1 of A")
def a_wrong_a(doc, family):
    family["equation"]["A"][1][0] = [1, 7]


@forgery("well", "identity", "row 1 of B")
def a_wrong_b(doc, family):
    family["equation"]["B"][1][0] = [1, 7]


@forgery("wells", "zeros")
def the_moments_of_another_oval(doc, family):
    """The ovals are in the right well, and the discs are those of the left one."""
    family["ovals"] = doc["families"].pop(1)["ovals"]


@forgery("well", "crossing")
def the_cover_of_another_level(doc, family):
    family["ovals"][0]["level"][0] += 1


@forgery("well", "contribution")
def narrower_moments(doc, family):
    leaf = next(n for n in family["ovals"][0]["cover"]["tree"] if "tube" in n)
    leaf["contribution"][0][1] = leaf["contribution"][0][0]


@forgery("tilted", "one family")
def an_oval_of_another_family(doc, family):
    family["ovals"].append(doc["families"][1]["ovals"][1])


@forgery("outer", "symmetry", "areas")
def a_map_that_flattens(doc, family):
    family["symmetries"][0]["map"][0] = poly()


@forgery("outer", "symmetry", "keep H")
def a_map_that_is_no_symmetry(doc, family):
    family["symmetries"][0]["map"][0] = poly((0, 0, 1), (1, 0, -1))


@forgery("duffing", "symmetry", "`inside` box")
def a_symmetry_of_another_family(doc, family):
    mirror = [poly((1, 0, -1)), poly((0, 1, 1))]
    family["symmetries"] = [{"map": mirror, "point": [[-1, 1], [0, 1]]}]
    family["integrands"][0]["odd"] = [poly()]


@forgery("duffing", "symmetry", "`inside` box")
def a_symmetry_shown_by_its_image_alone(doc, family):
    FORGERIES["a_symmetry_of_another_family"].alter(doc, family)
    family["symmetries"][0]["point"][0] = [1, 1]


@forgery("two", "dependence")
def a_false_dependence(doc, family):
    doc["unknowns"].append({"name": "c", "perturbation": [poly(), poly((0, 3, 1))]})
    family["integrands"].append(family["integrands"][1])


@forgery("well", "dependence")
def another_perturbation(doc, family):
    family["integrals"][0][0] = [1, 3]


@forgery("two", "span")
def more_integrals_than_the_unknowns_reach(doc, family):
    del doc["unknowns"][1], family["integrands"][2]


@forgery("triangle", "null", "own equation")
def a_null_equation_with_another_b(doc, family):
    family["null"]["B"][0][0] = [1, 7]


@forgery("triangle", "null", "own equation")
def a_null_equation_with_another_a(doc, family):
    family["null"]["A"][0][0] = [1, 7]


@forgery("triangle", "null", "very centre")
def null_rows_without_a_centre(doc, family):
    stop(family, DOWN, -1)


@forgery("triangle", "null", "very centre")
def null_rows_beside_the_centre(doc, family):
    end(family, DOWN)["point"][0] = [1, 2**200]
    end(family, DOWN)["level"] = [-1, 10**30]


@forgery("wells", "null", "singular at the centre")
def the_area_as_a_null_row(doc, family):
    """The even moments do have an equation of their own."""
    equation = family["equation"]
    even = [k for k, e in enumerate(equation["basis"]) if e["terms"][0][0] % 2 == 0]
    rows = [[[int(k == i), 1] for k in range(3)] for i in even]
    parts = {name: [[equation[name][i][j] for j in even] for i in even] for name in "AB"}
    family["null"] = {"rows": rows} | parts
    for integrand in family["integrands"]:
        integrand["weights"] += [[0, 1]] * len(even)


@forgery("well", "frame")
def a_singular_frame(doc, family):
    family["frames"][0][1] = family["frames"][0][0]


@forgery("well", "walk")
def a_disc_that_turns_back(doc, family):
    discs(family, UP)[1]["to"] = family["ovals"][0]["level"]


@forgery("well", "walk")
def a_disc_of_no_size(doc, family):
    discs(family, UP)[1]["to"] = discs(family, UP)[0]["to"]


@forgery("open_question", "zeros")
def a_gap_between_discs(doc, family):
    """The disc with the zero is left out. The next one then starts earlier, and shows nothing."""
    discs(family, UP).remove(with_zero(family, 3))
    family["at_most"] = 3


@forgery("well", "zeros")
def a_wrong_start(doc, family):
    disc = discs(family, UP)[0]
    disc["start"] = [-c for c in disc["start"]]


@forgery("well", "zeros")
def too_few_terms(doc, family):
    discs(family, UP)[0]["terms"] = 1


@forgery("pair", "zeros")
def a_hidden_pair_of_zeros(doc, family):
    every = [piece for way in (DOWN, UP) for d in discs(family, way) for piece in d["pieces"][0]]
    next(piece for piece in every if piece[1] == 2)[1] = 0
    family["at_most"] = 0


@forgery("well", "pieces", "stop before")
def a_zero_beyond_the_pieces(doc, family):
    with_zero(family)["pieces"] = [[[[-1023, 1024], 0]]]
    family["at_most"] = 0


@forgery("well", "pieces", "in order")
def pieces_that_turn_back(doc, family):
    discs(family, UP)[-1]["pieces"] = [[[[1, 1], 0], [[0, 1], 0], [[1, 1], 0]]]


@forgery("well", "pieces", "in order")
def a_piece_beyond_the_disc(doc, family):
    discs(family, DOWN)[-1]["pieces"][0][-1][0] = [9, 8]


@forgery("well", "dominance", "too near")
def a_disc_that_ends_at_the_saddle(doc, family):
    stop(family, UP, 1)
    discs(family, UP)[0]["to"] = [1, 6]


@forgery("well", "dominance", "too fast")
def a_disc_that_nearly_reaches_the_saddle(doc, family):
    stop(family, UP, 1)
    discs(family, UP)[0]["to"] = ratio(Fraction(1, 6) - Fraction(1, 10**4))


@forgery("well", "dominance", "too large")
def too_few_bits(doc, family):
    discs(family, UP)[-1]["bits"] = 1


@forgery("well", "series")
def a_series_that_diverges(doc, family):
    discs(family, DOWN)[-1]["terms"] = 2000


@forgery("well", "within")
def a_disc_over_the_own_saddle(doc, family):
    widened(family, UP, -1, Fraction(1, 6))


@forgery("tilted", "within")
def a_singular_point_beyond_the_checked_ovals(doc, family):
    del family["ovals"][1:]
    stop(family, DOWN, 1)


def _over_complex_points(family):
    """The two nearly real ones are at about h = 0.00522."""
    level = Fraction(5221, 10**6)
    starts = [start_of(family, DOWN, k) for k in range(len(discs(family, DOWN)))]
    return widened(family, DOWN, next(k for k, h in enumerate(starts) if h < level * 1.1), level)


@forgery("narrow", "alone", "takes a factor")
def a_disc_over_complex_points(doc, family):
    _over_complex_points(family)


@forgery("narrow", "alone", "complex ones")
def complex_points_as_a_double_one(doc, family):
    _over_complex_points(family)["factor"] = [-5221, 10**6]


@forgery("narrow", "alone", "change sign")
def complex_points_with_a_constant_factor(doc, family):
    _over_complex_points(family)["factor"] = [1]


@forgery("well", "alone", "takes a factor")
def a_factor_that_nothing_reads(doc, family):
    discs(family, UP)[0]["factor"] = [1, 1]


@forgery("well", "centre", "outward")
def a_centre_at_the_outer_end(doc, family):
    family["walks"][UP]["end"] = end(family, DOWN)


@forgery("well", "centre", "convex")
def a_centre_shown_by_a_large_oval(doc, family):
    end(family, DOWN)["oval"] = 0


@forgery("duffing", "centre", "not in the root")
def the_centre_of_another_family(doc, family):
    end(family, DOWN)["point"][0] = [1, 1]


@forgery("well", "centre", "last piece")
def a_centre_beyond_the_discs(doc, family):
    discs(family, DOWN).pop()


@forgery("well", "centre", "last piece")
def a_centre_before_the_last_piece(doc, family):
    discs(family, DOWN)[-1]["pieces"][0].append([[0, 1], 0])


@forgery("well", "centre", "bound the family")
def a_centre_at_too_high_a_level(doc, family):
    end(family, DOWN)["level"] = [1, 10**9]


@forgery("well", "centre", "bound the family")
def a_centre_at_the_other_singular_point(doc, family):
    end(family, DOWN)["level"] = [1, 6]


@forgery("flat", "centre", "very centre")
def orders_beside_the_centre(doc, family):
    end(family, DOWN).update(point=[[1, 2**200], [0, 1]], brackets=[poly((1, 1, 1))] * 2)


@forgery("flat", "claim")
def orders_that_are_not_shown(doc, family):
    end(family, DOWN)["brackets"] = [poly((1, 1, 1))] * 2


@forgery("well", "end", "wrong side")
def a_finite_end_as_infinity(doc, family):
    end(family, UP)["kind"] = "infinity"


@forgery("duffing", "end", "wrong side")
def infinity_as_a_finite_end(doc, family):
    end(doc["families"][2], UP)["kind"] = "singular"


@forgery("well", "end", "may go on")
def an_end_that_is_not_the_familys(doc, family):
    """A regular level, with true series for solutions."""
    stop(family, UP, 1)
    last = Fraction(*discs(family, UP)[0]["to"])
    family["walks"][UP]["end"] = regular_end(family, last, last + Fraction(1, 10**6))


@forgery("well", "dominance", "too near the end")
def an_end_beyond_the_saddle(doc, family):
    last = Fraction(*discs(family, UP)[-1]["to"])
    end(family, UP)["level"] = ratio(Fraction(1, 6) + (Fraction(1, 6) - last) / 2)


@forgery("well", "order")
def an_order_below_the_growth(doc, family):
    end(family, UP)["order"] = [1, 2]


@forgery("well", "exponent", "past the order")
def a_term_past_the_order(doc, family):
    end(family, UP)["solutions"][0].append([[9, 1], 0, [1, 1]])


@forgery("well", "exponent", "fails the equation")
def a_wrong_exponent(doc, family):
    for term in end(family, UP)["solutions"][0]:
        term[0] = ratio(Fraction(*term[0]) - Fraction(1, 2))


@forgery("well", "exponent", "fails the equation")
def a_missing_logarithm(doc, family):
    solutions = end(family, UP)["solutions"]
    solutions[:] = [[term for term in solution if not term[1]] for solution in solutions]


@forgery("well", "exponent", "fails the equation")
def an_order_that_the_terms_do_not_reach(doc, family):
    end(family, UP)["order"] = ratio(-(-Fraction(*end(family, UP)["order"]) // 1))


@forgery("well", "solutions", "independent")
def a_missing_exponent(doc, family):
    solutions = end(family, UP)["solutions"]
    solutions[0] = solutions[1]


@forgery("well", "solutions", "it is 0")
def a_solution_that_is_zero(doc, family):
    end(family, UP)["solutions"][0] = [[[0, 1], 0, [0, 0]]]


@forgery("open_question", "limit", "Wronskian 4: limit: it may vanish")
def a_sign_change_beyond_the_last_disc(doc, family):
    """The discs stop about 1e-4 from the saddle, where every Wronskian has kept its sign."""
    earlier_end(family, UP, Fraction(1, 10**4))
    family["at_most"] = 3


@forgery("open_question", "limit", "Wronskian 4: limit: it may change sign")
def a_sign_change_by_the_logarithm(doc, family):
    """At 1e-8 from the saddle the rest is small, but the term with log τ has the other sign."""
    earlier_end(family, UP, Fraction(1, 10**8))
    family["at_most"] = 3


@forgery("well", "claim", "at most 0")
def a_smaller_count(doc, family):
    family["at_most"] = 0


@forgery("duffing", "mirror", "original")
def the_image_of_an_image(doc, family):
    doc["families"][1]["of"] = 1


@forgery("wells", "mirror", "integrand")
def an_image_with_another_integral(doc, family):
    doc["families"][1] = {"family": "right", "of": 0, "mirror": ["-x", "y"]}


@forgery("duffing", "distinct")
def a_family_twice(doc, family):
    doc["families"][1]["mirror"] = ["x", "-y"]


@forgery("two", None, "identifier")
def an_unknown_that_rewrites_the_system(doc, family):
    doc["unknowns"][0]["name"] = "0*a"


@forgery("two", None, "identifier")
def an_unknown_named_x(doc, family):
    doc["unknowns"][0]["name"] = "x"


@forgery("two", None, "identifier")
def an_unknown_that_looks_like_x(doc, family):
    doc["unknowns"][0]["name"] = "\N{CYRILLIC SMALL LETTER HA}"


@forgery("two", None, "one name")
def two_unknowns_of_one_name(doc, family):
    doc["unknowns"][0]["name"] = doc["unknowns"][1]["name"]


@forgery("outer", None, "affine")
def a_map_that_is_not_affine(doc, family):
    family["symmetries"][0]["map"][0] = poly((1, 0, -1), (0, 2, 1))


@forgery("well", None, "positive")
def a_weight_of_zero(doc, family):
    discs(family, UP)[0]["weights"][0] = 0


@forgery("well", None, "repeated")
def a_repeated_term(doc, family):
    solution = end(family, UP)["solutions"][0]
    solution.append(solution[0])


@forgery("well", None, "a power of log")
def a_square_of_the_logarithm(doc, family):
    end(family, UP)["solutions"][0][0][1] = 2


@forgery("well", None, "frame")
def a_frame_from_the_end_of_the_list(doc, family):
    discs(family, UP)[0]["frame"] = -1


@forgery("well", None, "families")
def no_family(doc, family):
    doc["families"] = []


@forgery("well", None, "discs")
def no_disc(doc, family):
    stop(family, UP, 0)


@forgery("well", None, "version")
def an_older_version(doc, family):
    doc["version"] = 2


@forgery("well", None, "basis")
def too_high_a_dimension(doc, family):
    family["equation"]["basis"] *= 33


@forgery("well", None, "discs")
def too_many_discs(doc, family):
    discs(family, UP)[:] = discs(family, UP)[:1] * 2001


@forgery("well", None, "bits")
def too_many_bits(doc, family):
    discs(family, UP)[0]["bits"] = 4001


@forgery("open_question", None, "work limit")
def too_much_work(doc, family):
    discs(family, UP)[0] |= {"bits": 4000, "terms": 2000, "precision": 4000}
