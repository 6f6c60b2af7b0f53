"""Forgeries of a rational field with a small parameter (docs/rational-fields.md)."""

from .builder import claim, critical_cover, polynomial
from .catalogue import forgery, honest
from .formulas import RING, x, y
from .honest import HONEST, WELLS
from .shortcuts import both_wells


def over(document, denominator):
    return document | {"version": 3, "denominator": polynomial(RING(denominator))}


def backwards():
    return over(honest("two_circles"), x - 20) | {"claim": claim((0, 1, "repelling"))}


def beside_a_pole():
    """The denominator x is negated by the mirror, and vanishes in `critical` leaves alone."""
    document = over(both_wells(), x)
    document["critical_cover"] = critical_cover(WELLS._replace(V=x), (-1, 0, 1))
    return document


HONEST["positive_denominator"] = lambda: over(honest("two_circles"), x + 20)
HONEST["negative_denominator"] = backwards
HONEST["denominator_negated_by_the_mirror"] = beside_a_pole


@forgery(
    "regular",
    "a zero of the denominator",
    on_a_circle=((x - 2) ** 2 + y**2 - RING(1) / 4,),
    at_a_point=((x - 2) ** 2 + y**2,),
)
def denominator_vanishes_between_the_ovals(denominator):
    return over(honest("two_circles"), denominator)


@forgery("regular", "a zero of the denominator")
def denominator_is_zero():
    return over(honest("one_circle"), 0)


@forgery("claim", "stability")
def stability_of_the_numerators_where_time_runs_backwards():
    return over(honest("two_circles"), x - 20)


@forgery("mirror", "the denominator")
def image_with_another_direction_of_time():
    return over(both_wells(), x + 20)


@forgery(None, "exactly the keys")
def format_2_with_a_denominator():
    return backwards() | {"version": 2}
