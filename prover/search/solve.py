"""The unknowns from prescribed values of I: the paper's linear system."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from flint import fmpq, fmpq_mat

from ..errors import BadInput, CannotProve
from ..exact.decimals import level_text, rounded
from ..exact.plane import Enclosure
from ..problem.messages import located
from ..problem.model import Family, Problem, parse_number
from ..small_eps.cover.outline import find_oval
from ..small_eps.cover.oval import Accuracy, integrals
from ..small_eps.proof.family import as_family
from .combination import combine, require_unknowns

ACCURACY = Accuracy(relative=Fraction(1, 10**40))
DIGITS = range(12, 41)
RESIDUAL = Fraction(1, 10**9)  # of the smallest prescribed value other than 0


@dataclass(frozen=True)
class Condition:
    """I = value on this family's oval at this level."""

    family: str
    level: Fraction
    value: Fraction


def parse_condition(text: str) -> Condition:
    oval, _, value = text.rpartition("=")
    family, _, level = oval.rpartition(":")
    if not family:
        raise BadInput(f"--at takes FAMILY:LEVEL=VALUE, as in left:-0.0362=1, not {text!r}")
    with located(f"--at {text}"):
        return Condition(family, parse_number(level), parse_number(value))


def _parts(problem: Problem, family: Family, level: Fraction) -> list[Enclosure]:
    system = problem.unperturbed()
    try:
        return integrals(
            find_oval(system, level, family.around), system, problem.reduced_forms(), ACCURACY
        )
    except CannotProve as error:
        raise CannotProve(f"family {family.name!r}, h = {level_text(level)}: {error}") from None


def _matrix(rows: Sequence[Sequence[Fraction]]) -> fmpq_mat:
    return fmpq_mat([[fmpq(x.numerator, x.denominator) for x in row] for row in rows])


def _solution(rows: list[list[Enclosure]], targets: list[Fraction]) -> list[Fraction]:
    """Solve at the midpoints, if every matrix within the enclosures is invertible."""
    middle = _matrix([[(lo + hi) / 2 for lo, hi in row[1:]] for row in rows])
    radius = _matrix([[(hi - lo) / 2 for lo, hi in row[1:]] for row in rows])
    if middle.det():
        inverse = middle.inv()
        error = fmpq_mat([[abs(x) for x in row] for row in inverse.tolist()]) * radius
        if all(sum(row) < 1 for row in error.tolist()):
            right = _matrix([[t - Fraction(sum(row[0]), 2)] for row, t in zip(rows, targets)])
            return [Fraction(int(x.p), int(x.q)) for x in (inverse * right).entries()]
    raise CannotProve(
        "the conditions do not determine the unknowns: the linear system is singular, or too "
        "nearly so. Look for a repeated or mirror-image oval, and for unknowns whose integrals "
        "vanish or depend on each other"
    )


def solve(problem: Problem, conditions: Sequence[Condition]) -> Problem:
    """The problem with the values of its unknowns that meet the conditions."""
    require_unknowns(problem)
    if len(conditions) != len(problem.unknowns):
        raise BadInput(
            f"give one --at for each unknown ({', '.join(problem.unknowns)}): "
            f"{len(problem.unknowns)}, not {len(conditions)}"
        )
    targets = [condition.value for condition in conditions]
    if not any(targets) and all(part.is_zero() for part in problem.reduced_forms()[0]):
        raise BadInput("every value is 0, which the zero perturbation meets; make one nonzero")
    names = dict.fromkeys(condition.family for condition in conditions)
    families = {name: as_family(problem, name) for name in names}
    rows = [_parts(problem, families[c.family], c.level) for c in conditions]
    solution = _solution(rows, targets)
    size = min((abs(t) for t in targets if t), default=max(abs(row[0][1]) for row in rows))
    for digits in DIGITS:
        values = [rounded(value, digits) for value in solution]
        misses = (abs(end - t) for row, t in zip(rows, targets) for end in combine(row, values))
        if max(misses) <= RESIDUAL * size:
            break
    else:
        raise CannotProve("the linear system is too ill-conditioned; move the levels apart")
    return replace(
        problem.with_values(dict(zip(problem.unknowns, values))),
        families=tuple(_with_signed_levels(family, conditions) for family in problem.families),
        cycles=None,  # it was a claim about other values
    )


def _with_signed_levels(family: Family, conditions: Sequence[Condition]) -> Family:
    """Add the levels with a prescribed sign, unless `prove` is left to find the family's levels."""
    signed = [c.level for c in conditions if c.family == family.name and c.value]
    return Family(family.name, family.around, [*family.levels, *signed] if family.levels else ())
