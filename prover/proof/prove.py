"""From a problem to enclosures, sign changes and a certificate."""

from fractions import Fraction

from ..cover import limits
from ..cover.oval import Accuracy
from ..errors import BadInput
from ..problem.model import Family, Number, Problem, parse_number
from .assemble import Proof, assemble
from .decide import Integrals, decide
from .locate import located

TOLERANCE = Fraction(1, 10**12)
STRAIGHT_RELATIVE = Fraction(1, 10**4)


def _positive(name: str, value: Number | None) -> Fraction | None:
    if value is None:
        return None
    try:
        number = parse_number(str(value))
    except BadInput as error:
        raise BadInput(f"{name}: {error}") from None
    if number < Fraction(1, 10**300):
        raise BadInput(f"{name} must be positive, and at least 1e-300")
    return number


def _accuracy(tolerance: Number | None, order: int | None, minsize: Number | None) -> Accuracy:
    if order is not None and not 1 <= order <= limits.ORDER:
        raise BadInput(f"the order must be from 1 to {limits.ORDER}")
    width = _positive("the tolerance", tolerance) or (None if order == 1 else TOLERANCE)
    return Accuracy(width, order, _positive("minsize", minsize), STRAIGHT_RELATIVE)


def enclose(
    problem: Problem,
    family: str | Family,
    level: Number,
    *,
    tolerance: Number | None = None,
    order: int | None = None,
    minsize: Number | None = None,
) -> Integrals:
    """Enclose I and the moments on a family's oval at one level."""
    accuracy = _accuracy(tolerance, order, minsize)
    if isinstance(family, str):
        from ..explore.families import family_named

        family = family_named(problem, family)
    return decide((problem.system(), family, parse_number(str(level)), accuracy))[0]


def prove(
    problem: Problem,
    *,
    tolerance: Number | None = None,
    order: int | None = None,
    minsize: Number | None = None,
    locate: Number | None = None,
    jobs: int = 1,
) -> Proof:
    """Cover every oval and make the certificate. Missing families and levels are found."""
    accuracy, width = _accuracy(tolerance, order, minsize), _positive("locate", locate)
    system, families, wanted = problem.system(), problem.families, problem.cycles or 0
    if not families or not all(family.levels for family in families):
        from .automatic import prove_automatically

        return prove_automatically(system, families, accuracy, wanted, width, jobs)
    proof = assemble(system, families, accuracy, wanted, jobs)
    return located(system, families, proof, {}, accuracy, width, jobs) if width else proof
