"""From a problem to enclosures, sign changes and a certificate."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

from ..errors import BadInput
from ..problem import messages
from ..problem.model import Family, Number, Problem, parse_number
from ..runtime.isolation import isolated
from ..small_eps.explore.annulus import Annulus
from ..small_eps.proof.claims import Proof
from ..small_eps.proof.decide import Integrals, decide
from ..small_eps.proof.family import as_family
from ..small_eps.proof.signs import prove_signs
from .names import with_variables
from .options import ProblemSource, accuracy, as_problem, positive, processes

if TYPE_CHECKING:
    from ..concrete.barriers.prove import ConcreteProof
    from ..concrete.ranges.prove import RangeProof


@isolated()
def enclose(
    problem: ProblemSource,
    family: str | Family | Annulus,
    level: Number,
    *,
    tolerance: Number | None = None,
    order: Number | None = None,
    minsize: Number | None = None,
) -> Integrals:
    """Enclose I and the moments on a family's oval at one level."""
    problem, asked = as_problem(problem), accuracy(tolerance, order, minsize)
    with messages.located("level"):
        height = parse_number(level)
    return decide((problem.reduced_system(), as_family(problem, family), height, asked))[0]


def _by_barriers(
    method: Callable[..., "ConcreteProof"],
    problem: Problem,
    epsilon: Number | None,
    width: Fraction | None,
    jobs: int,
) -> "ConcreteProof":
    from .hints import level_points

    # `cycles` is about small enough eps, unless the problem is concrete itself.
    field, stated = problem.vector_field(epsilon), problem.cycles or 0
    points, window = problem.hints
    wanted, hints = (stated, points) if problem.concrete else (0, level_points(problem))
    proof = method(
        field,
        through=problem.through,
        hints=hints,
        window=window,
        within=problem.within and (*problem.within.x, *problem.within.y),
        locate=width,
        wanted=wanted,
        enough=stated,
        jobs=jobs,
    )
    if proof.limit_cycles >= stated:
        return proof
    note = (
        f"The problem states {stated} cycles for small enough eps; at this eps, "
        f"{proof.limit_cycles} could be proved."
    ) + " That rules out none of the others." * (not hasattr(proof, "region"))
    return replace(proof, notes=(*proof.notes, note))


def _require_alone(flag: str, **others: object) -> None:
    for name, value in others.items():
        if value is not None:
            raise BadInput(f"{flag} takes no --{name}")


@isolated()
@with_variables
def prove(
    problem: ProblemSource,
    *,
    tolerance: Number | None = None,
    order: Number | None = None,
    minsize: Number | None = None,
    locate: Number | None = None,
    epsilon: Number | None = None,
    exact: bool = False,
    bound: bool = False,
    range: str | Sequence[object] | None = None,
    within: str | Sequence[str] | Mapping[str, Sequence[object]] | None = None,
    jobs: int = 1,
) -> "Proof | ConcreteProof | RangeProof":
    """Make the certificate. Missing families and levels are found.

    A concrete system, or any at a given `epsilon`, is proved by barriers. `exact` adds how many
    zeros I has on each family, and `bound` proves the most that any values of the unknowns give.
    With barriers, `exact` proves that each ring holds one cycle, encloses its period, and rules
    out other closed orbits. `within` confines that and the search to a rectangle, as "x=0:inf".
    `range` is "NAME=FROM:TO", or those three, and proves cycles for every such value.
    """
    problem = as_problem(problem).confined(within)
    if range is not None:
        _require_alone("--range", exact=exact or None, bound=bound or None, locate=locate)
        _require_alone("--range", tolerance=tolerance, order=order, minsize=minsize)
        from .ranged import for_range

        return for_range(problem, range, epsilon, processes(jobs))
    width, jobs = positive("locate", locate), processes(jobs)
    if bound:
        _require_alone(
            "--bound", exact=exact or None, locate=locate, epsilon=epsilon, within=within
        )
        _require_alone("--bound", tolerance=tolerance, order=order, minsize=minsize)
        from ..small_eps.proof.counted import prove_bound

        return prove_bound(problem, jobs)
    if not problem.concrete and epsilon is None:
        _require_alone("without --epsilon, a problem with a small parameter", within=within)
        asked = accuracy(tolerance, order, minsize)
        if exact:
            from ..small_eps.proof.counted import prove_exact

            return prove_exact(problem, asked, width, jobs)
        return prove_signs(problem, asked, width, jobs)
    if exact:
        from ..concrete.plane.prove import prove_plane

        _require_alone("for a concrete system, --exact", order=order, minsize=minsize)
        finest = positive("the tolerance", tolerance)
        method = partial(prove_plane, tolerance=finest, variables=problem.variables)
        return _by_barriers(method, problem, epsilon, width, jobs)
    if any(option is not None for option in (tolerance, order, minsize)):
        raise BadInput("--tolerance, --order and --minsize are for integrals; barriers take none")
    from ..concrete.barriers.prove import prove_concrete

    return _by_barriers(prove_concrete, problem, epsilon, width, jobs)
