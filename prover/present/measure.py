"""Fill a table: by a cover for each oval, or by the Picard–Fuchs equation from a single one."""

from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

from ..errors import BadInput, CannotProve
from ..exact.plane import CTX
from ..problem.model import Family, Number, Problem
from ..problem.system import System
from ..proof.options import accuracy
from ..runtime.parallel import spread
from ..small_eps.cover.area import divergence
from ..small_eps.explore.annulus import Annulus, crowded_levels, even_levels
from ..small_eps.picard_fuchs.poles import hamiltonian
from ..small_eps.proof.decide import decide
from .tables import Key, Row, Table, Values

MANY = 12  # ovals of a family, from which on the equation is quicker than a cover for each


def _parts(problem: Problem) -> dict[str, System]:
    """While unknowns have no values, I comes in parts: its constant, and each one's coefficient."""
    parts = problem.reduced_parts()
    return {f"I[{name or 1}]" if len(parts) > 1 else "I": part for name, part in parts.items()}


def _by_degree(monomial: tuple[int, int]) -> tuple[int, int]:
    return sum(monomial), monomial[1]


def measured(task: tuple[Problem, Family, Fraction, Number | None]) -> Values | CannotProve:
    """The moments and I on one oval, or why it cannot be covered."""
    problem, family, level, tolerance = task
    parts, asked = _parts(problem), accuracy(tolerance, None, None)
    try:
        results = {k: decide((s, family, level, asked))[0] for k, s in parts.items()}
    except CannotProve as error:
        return error
    moments = {key: value for r in results.values() for key, value in r.moments.items()}
    values: Values = {key: moments[key] for key in sorted(moments, key=_by_degree)}
    for name, result in results.items():
        values[name] = result.integral
    return values


def _carried(task: tuple[Problem, Annulus, list[Fraction], Number | None]) -> list[Values] | None:
    """The same for many ovals of one family; None if the equation does not serve."""
    from ..small_eps.picard_fuchs.moments import Moments

    problem, annulus, levels, tolerance = task
    systems = _parts(problem)
    system, width = next(iter(systems.values())), accuracy(tolerance, None, None).tolerance
    parts = {name: divergence(s.f, s.g) * s.U / s.V for name, s in systems.items()}
    # As a cover does, it gives moments only under the area rule.
    monomials = {(int(i), int(j)) for p in parts.values() for i, j in p.monoms()}
    shown = sorted(monomials, key=_by_degree) if system.rule == "area" else []
    keys: list[Key] = [*shown, *parts]
    assert width
    with suppress(CannotProve):
        moments = Moments(
            system, annulus, [*(CTX.from_dict({m: 1}) for m in shown), *parts.values()]
        )
        moments.require_ovals(levels[0], levels[-1])
        return [dict(zip(keys, row)) for row in moments.enclosures(levels, width)]
    return None


def tabulate(
    problem: Problem,
    family: Family | None,
    levels: Sequence[Fraction] | None,
    count: int,
    crowd: bool,
    tolerance: Number | None,
    jobs: int,
) -> Table:
    """At these levels of a family; or else at `count` levels of it, or of each family."""
    untraced: list[str] = []
    results: dict[int, Values | CannotProve] = {}
    if family and levels is not None:
        ovals = [(family, level) for level in levels]
    else:
        from ..small_eps.explore.families import annuli_of

        atlas = annuli_of(problem.unperturbed(), [family] if family else problem.families)
        untraced, choose = atlas.untraced, crowded_levels if crowd else even_levels
        tasks = [(problem, a, choose(a, count), tolerance) for a in atlas.require_annuli()]
        ovals = [
            (own, h) for _, a, hs, _ in tasks for own in [Family(a.name, a.around)] for h in hs
        ]
        if count >= MANY and hamiltonian(problem.unperturbed()) is not None:
            for k, values in enumerate(spread(_carried, tasks, jobs, "carrying the ovals")):
                results.update(enumerate(values or (), k * count))
    rest = [k for k in range(len(ovals)) if k not in results]
    covers = [(problem, *ovals[k], tolerance) for k in rest]
    results.update(zip(rest, spread(measured, covers, jobs, "covering the ovals")))
    ordered = [results[k] for k in range(len(ovals))]
    failures = [result for result in ordered if isinstance(result, CannotProve)]
    rows = [
        Row(f.name, h, v) for (f, h), v in zip(ovals, ordered) if not isinstance(v, CannotProve)
    ]
    if not rows:
        raise failures[0] if failures else BadInput("there is no level to sample")
    return Table(tuple(rows), (*map(str, failures), *untraced))
