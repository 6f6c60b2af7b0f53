"""A false certificate for each side condition that format 4 adds to counts."""

from tests.count.forgeries import DOWN, FORGERIES, UP, discs, end, forgery, poly, ratio
from tests.count.honest import document

__all__ = ["FORGERIES"]


def recombine(doc, family, rows, length):
    doc["version"] = 4
    discs(family, UP)[0]["recombined"] = {"rows": rows, "length": length}


@forgery("two", None, "positive")
def a_recombination_that_turns_a_sign(doc, family):
    recombine(doc, family, [[1], [0, -1]], 99)


@forgery("two", None, "array of 1")
def a_recombination_with_a_later_integral(doc, family):
    recombine(doc, family, [[1, 1], [0, 1]], 99)


@forgery("two", "zeros")
def a_series_that_is_cut_too_short(doc, family):
    recombine(doc, family, [[1], [0, 1]], 1)


@forgery("two", None, "version 4")
def a_recombination_in_format_3(doc, family):
    recombine(doc, family, [[1], [0, 1]], 99)
    doc["version"] = 3


@forgery("nilpotent", None, "version 4")
def a_scaling_in_format_3(doc, family):
    doc["version"] = 3


@forgery("pole", None, "version 4")
def poles_in_format_3(doc, family):
    doc["version"] = 3


@forgery("nilpotent", "scaling", "weighted degree")
def a_scaling_of_another_degree(doc, family):
    end(family, UP)["scaling"]["degree"] += 2


@forgery("nilpotent", "scaling", "weighted degree")
def a_scaling_about_another_point(doc, family):
    end(family, DOWN)["scaling"]["point"][0] = ratio("1/1000")


@forgery("nilpotent", "scaling", "monotone")
def a_leading_part_that_is_not_definite_at_infinity(doc, family):
    end(family, UP)["scaling"] |= {"weights": [1, 1], "degree": 6}


@forgery("nilpotent", "scaling", "monotone")
def a_leading_part_that_is_not_definite_at_the_centre(doc, family):
    end(family, DOWN)["scaling"] |= {"weights": [1, 1], "degree": 2}


@forgery("outer", "scaling", "monotone")
def a_saddle_for_a_centre(doc, family):
    doc["version"] = 4
    scaling = {"weights": [1, 1], "degree": 2, "pieces": 8, "oval": 0}
    end(family, DOWN)["scaling"] = scaling | {"point": [ratio(0), ratio(0)]}


@forgery("nilpotent", "scaling", "cancel")
def a_solution_that_is_dropped_for_a_term_of_0(doc, family):
    solutions = end(family, DOWN)["solutions"]
    solutions[0].append([ratio("1/7"), 0, [0] * len(solutions)])
    solutions[-1].append([ratio("1/7"), 0, [0] * len(solutions)])


@forgery("nilpotent", "limit")
def leading_terms_that_are_0_without_a_scaling(doc, family):
    del end(family, DOWN)["scaling"], end(family, DOWN)["echelons"]


@forgery("pole", "scaling", "without poles")
def a_scaling_with_poles(doc, family):
    scaling = {"weights": [1, 1], "degree": 2, "pieces": 1, "oval": 0}
    end(family, UP)["scaling"] = scaling | {"point": [ratio(0), ratio(0)]}


@forgery("nilpotent", "echelon", "may vanish")
def an_echelon_with_one_row_twice(doc, family):
    rows = end(family, DOWN)["echelons"][1]
    rows[1] = rows[0]


@forgery("nilpotent", "echelon", "no plain power")
def an_echelon_with_a_row_of_0(doc, family):
    end(family, DOWN)["echelons"][1][1] = [ratio(0), ratio(0)]


@forgery("pole", "field", "poles")
def a_rational_system_without_poles(doc, family):
    del family["poles"]


@forgery("pole", "field", "rational H")
def a_first_integral_over_0(doc, family):
    doc["proof"]["system"]["first_integral"][1] = poly()


@forgery("two", "field", "poles")
def poles_for_a_polynomial_system(doc, family):
    poles = document("pole")["families"][0]["poles"]
    doc["version"] = 4
    family["poles"] = poles | {"measures": poles["measures"][:1] * len(family["equation"]["basis"])}


@forgery("pole", "poles", "other zeros")
def a_denominator_with_other_zeros(doc, family):
    family["poles"]["denominator"]["polynomial"] = poly((0, 0, 1), (1, 0, 1))


@forgery("pole", "poles", "other zeros")
def a_measure_with_other_poles(doc, family):
    family["poles"]["measures"][0]["denominator"]["polynomial"] = poly((1, 0, 1))


@forgery("pole", "measure", "divergence")
def measures_in_another_order(doc, family):
    family["poles"]["measures"].reverse()


@forgery("pole", "contribution")
def a_measure_with_another_cover(doc, family):
    first, second, *_ = family["poles"]["measures"]
    first["cover"] = second["cover"]


@forgery("pole", "end", "go on")
def an_end_by_a_moment_that_is_analytic_there(doc, family):
    del end(family, UP)["moment"]


@forgery("isochrone", "null", "start with")
def a_null_row_that_is_not_among_the_relations(doc, family):
    family["null"]["G"][0][0][0] = ratio(7)


@forgery("isochrone", "null", "own equation")
def relations_with_another_k(doc, family):
    family["null"]["K"][-1][-1][0] = ratio(7)


@forgery("isochrone", "null", "own equation")
def relations_with_a_term_of_high_degree(doc, family):
    """It is a power of h times h - 1, and so 0 at the first levels that are tried."""
    C, r = family["null"]["C"], family["null"]["relations"]
    C += [[[ratio(0)] * r] * r] * 9
    C += [[[ratio(sign)] * r] * r for sign in (-1, 1)]


@forgery("isochrone", "null", "singular at the centre")
def relations_whose_equation_is_singular_at_the_centre(doc, family):
    for name in "KMC":  # each times h
        matrices = family["null"][name]
        matrices.insert(0, [[ratio(0)] * len(row) for row in matrices[0]])
