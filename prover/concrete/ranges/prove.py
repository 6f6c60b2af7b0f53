"""From a field with a parameter to a certificate for its range, or to the part that has one."""

import os
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...errors import CannotProve
from ...exact.decimals import level_text, shortest
from ...exact.field import Field
from ...exact.plane import Point
from ...flow.equilibria import Sides
from ...problem.ranged import ParameterSpan
from ...problem.saving import save
from ...runtime.parallel import streamed
from ...runtime.progress import remark, stage
from ..text import number_text
from .branch import Branch, Region
from .certificate import encode, require_possible
from .fate import fate
from .piece import BY_WORK, LaidPiece, PieceTask, lay
from .survey import Part, RangeSurvey, longest

NO_BOUND = "The search is numerical, and rules out no other cycle."
CROSSING = "A range is proved only for cycles that cross every switch they meet, and never slide."
COSTLY = "The stiffest part was left out to save time. A range that goes further may yet be proved."
RETREATS = 0, 1e-4, 3e-3, 0.1  # the least margins of a part, in the order tried
# The work on stiff pieces, once the whole range is out of reach: in all, and on one task.
BUDGET, ALLOWANCE = 3000, 1000


@dataclass(frozen=True, repr=False)
class RangeProof:
    """A certificate and what it claims. Only the checker makes that a theorem."""

    certificate: bytes
    range: ParameterSpan  # its name, start and end
    limit_cycles: int
    pieces: int
    notes: tuple[str, ...]  # remarks on the search, not proved

    def save(self, path: str | os.PathLike[str]) -> None:
        save(path, "certificate", self.certificate)

    def __repr__(self) -> str:
        claim = f"{_cycles(self.limit_cycles)} for {_values(self.range)}"
        return f"<RangeProof: claims {claim}, {len(self.certificate)} bytes>"


class PartlyProved(CannotProve):
    """The count could not be proved on the whole range. `proof` is that of a part of it."""

    def __init__(self, message: str, proof: RangeProof) -> None:
        super().__init__(message, proof)
        self.proof = proof

    def __str__(self) -> str:
        return str(self.args[0])


class Goal(NamedTuple):
    field: Field
    wanted: int  # 0 for as many as last
    first: Fraction | None  # the problem's own value, at which it is likely to have its cycles
    hints: tuple[Point, ...]
    jobs: int
    within: Sides | None = None
    window: Sides | None = None


class _Shortfall(NamedTuple):
    """The longest `part` that may still be proved, and what was met beyond it."""

    part: Part | None
    notes: list[str]
    margins: Sequence[float] = 0, 0  # to keep from each end, as in `Fate`
    proof: RangeProof | None = None  # of that part, if only the budget cut it short


class _End(NamedTuple):
    """Where a cycle is lost."""

    value: Fraction
    note: str
    margin: float


def _cycles(count: int) -> str:
    return f"{count} limit cycle{'s' * (count != 1)}"


def _values(span: ParameterSpan) -> str:
    return f"{span.name} from {level_text(span.start)} to {level_text(span.end)}"


def _near(span: ParameterSpan, value: Fraction) -> str:
    """With the digits that the search can tell."""
    error = max(abs(value), min(span.end - span.start, Fraction(1, 10))) / 10**9
    return number_text(shortest(value - error, value + error), 12)


def _ends(survey: RangeSurvey, branch: Branch) -> Iterator[_End]:
    """Those within the range."""
    span = survey.span
    for upward, value in (False, branch.start), (True, branch.end):
        if span.start < value < span.end:
            met, way = fate(branch, upward, survey.field.piecewise), "rises" if upward else "falls"
            place = _near(span, value)
            note = f"Numerically, as {span.name} {way} to about {place}, {met.text}."
            yield _End(value, note, met.margin)


def _ends_by(survey: RangeSurvey, part: Part) -> list[_End]:
    """Of the cycles that end within a part or just beside it."""
    slack = (part[1] - part[0]) / 10**6
    ends = (end for branch in survey.branches for end in _ends(survey, branch))
    return [end for end in ends if part[0] - slack <= end.value <= part[1] + slack]


def _losses(survey: RangeSurvey, part: Part) -> list[str]:
    return [*dict.fromkeys(end.note for end in _ends_by(survey, part))]


def _lacking(survey: RangeSurvey, wanted: int) -> _Shortfall:
    counts, name = survey.counts(), survey.span.name
    if part := longest([part for part, count in counts.items() if count >= wanted]):
        margins = {end.value: end.margin for end in _ends_by(survey, part)}
        return _Shortfall(part, _losses(survey, part), [margins.get(end, 0) for end in part])
    most, values = max(counts.values()), ", ".join(map(level_text, sorted(survey.searched)))
    found = f"at most {most} at a time" if most else "none"
    looked = f"Looked for cycles at {name} = {values}, and could follow {found}."
    return _Shortfall(None, [looked, *[CROSSING] * survey.field.piecewise])


def _surveyed(goal: Goal, span: ParameterSpan, whole: bool) -> RangeSurvey:
    survey, region = RangeSurvey(goal.field, span), Region(goal.within, goal.hints, goal.window)
    first = goal.first if goal.first is not None and span.start <= goal.first <= span.end else None
    for branch in survey.search(first, region, max(goal.wanted, 1), goal.jobs):
        for end in _ends(survey, branch) if whole else ():
            remark(end.note)
    return survey


def _laid(
    goal: Goal, tasks: list[PieceTask], whole: bool
) -> tuple[list[LaidPiece], dict[str, Fraction]]:
    """As `lay`. Stiff pieces come last, and the budget ends them unless the `whole` may succeed."""
    tasks = [t if whole else t._replace(allowance=ALLOWANCE) for t in tasks]
    tasks.sort(key=lambda task: task.work)
    pieces: list[LaidPiece] = []
    failures: dict[str, Fraction] = {}
    spent = 0
    with closing(streamed(lay, tasks, goal.jobs, "proving pieces")) as results:
        for done, (laid, gaps, work) in enumerate(results, 1):
            if laid and not pieces:
                encode(goal.field, laid)  # so that a field of too high a degree is refused early
            pieces, failures, spent = pieces + laid, gaps | failures, spent + work
            if spent > BUDGET and (failures or not whole) and tasks[done:]:
                failures.setdefault(BY_WORK, tasks[done].start)
                break
    return sorted(pieces, key=lambda piece: piece.start), failures


def _attempt(goal: Goal, span: ParameterSpan, whole: bool) -> RangeProof | _Shortfall:
    """It depends on nothing else, so a part that it proves is proved again as a `whole` range."""
    survey, wanted = _surveyed(goal, span, whole), max(goal.wanted, 1)
    if (count := min(survey.counts().values())) < wanted:
        return _lacking(survey, wanted)
    pieces, failures = _laid(goal, [*survey.tasks(count)], whole)

    def proof(start: Fraction, end: Fraction) -> RangeProof:
        kept = [piece for piece in pieces if start <= piece.start < end]
        notes = *_losses(survey, (start, end)), NO_BOUND
        part = ParameterSpan(span.name, start, end)
        return RangeProof(encode(goal.field, kept), part, count, len(kept), notes)

    if not failures:
        return proof(span.start, span.end)
    part = longest([(piece.start, piece.end) for piece in pieces])
    notes = [
        f"Near {span.name} = {_near(span, z)}, {why}."
        for why, z in failures.items()
        if why != BY_WORK
    ]
    if part and BY_WORK in failures:  # there is no time to prove it all again
        return _Shortfall(part, [*notes, COSTLY], proof=proof(*part))
    return _Shortfall(part, notes)


def _within(span: ParameterSpan, part: Part, margins: Sequence[float]) -> ParameterSpan:
    """The part, with each end that is not the range's own moved inward to a short decimal."""
    (start, end), width = part, part[1] - part[0]
    scales = (max(abs(z), min(width, Fraction(1))) for z in part)
    low, high = (min(Fraction(m) * scale, width / 8) for m, scale in zip(margins, scales))
    return ParameterSpan(
        span.name,
        start if start == span.start else shortest(start + low / 3, start + low),
        end if end == span.end else shortest(end - high, end - high / 3),
    )


def _prove(goal: Goal, span: ParameterSpan) -> RangeProof:
    if isinstance(outcome := _attempt(goal, span, whole=True), RangeProof):
        return outcome
    sought = _cycles(goal.wanted) if goal.wanted else "a limit cycle"
    lines = [f"could not prove {sought} for every {_values(span)}.", *outcome.notes]
    tried, proof = span, outcome.proof
    for least in RETREATS:
        if proof or not outcome.part:
            break
        tried = _within(tried, outcome.part, [max(margin, least) for margin in outcome.margins])
        with stage(f"trying {_values(tried)}"):
            found = _attempt(goal, tried, whole=False)
        if isinstance(found, RangeProof):
            proof = found
        else:
            outcome, proof = found, found.proof
            lines += found.notes if proof else []
    if not proof:
        raise CannotProve("\n".join([*lines, "No part of the range was proved."]))
    lines.append(f"Found a proof of {_cycles(proof.limit_cycles)} for {_values(proof.range)}.")
    raise PartlyProved("\n".join(lines), proof)


def prove_range(goal: Goal, span: ParameterSpan) -> RangeProof:
    """Raises `PartlyProved` if only a part of the range can be proved, or else `CannotProve`."""
    require_possible(goal.field, span.start, span.end)
    try:
        with np.errstate(all="ignore"):
            return _prove(goal, span)
    except OverflowError:
        raise CannotProve("the field's numbers are too large for the numerical search") from None
