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
from ...runtime.progress import stage
from ..text import number_text
from .branch import Fate, Region, fate
from .certificate import encode, require_possible
from .piece import LaidPiece, lay
from .survey import Part, RangeSurvey, longest

NO_BOUND = "The search is numerical, and rules out no other cycle."
CROSSING = "A range is proved only for cycles that cross every switch they meet, and never slide."
RETREATS = 0, 1e-4, 3e-3, 0.1  # the least margins of a part, in the order tried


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


def _cycles(count: int) -> str:
    return f"{count} limit cycle{'s' * (count != 1)}"


def _values(span: ParameterSpan) -> str:
    return f"{span.name} from {level_text(span.start)} to {level_text(span.end)}"


def _near(span: ParameterSpan, value: Fraction) -> str:
    """With the digits that the search can tell."""
    error = max(abs(value), min(span.end - span.start, Fraction(1, 10))) / 10**9
    return number_text(shortest(value - error, value + error), 12)


def _fates(survey: RangeSurvey, part: Part) -> Iterator[tuple[Fraction, bool, Fate]]:
    """Of the cycles that end within a part or just beside it: where, and whether upward."""
    span, slack = survey.span, (part[1] - part[0]) / 10**6
    for branch in survey.branches:
        for upward, value in (False, branch.start), (True, branch.end):
            if span.start < value < span.end and part[0] - slack <= value <= part[1] + slack:
                yield value, upward, fate(branch, upward, survey.field.piecewise)


def _losses(survey: RangeSurvey, part: Part) -> list[str]:
    lines = (
        f"Numerically, as {survey.span.name} {'rises' if upward else 'falls'} to about "
        f"{_near(survey.span, value)}, {met.text}."
        for value, upward, met in _fates(survey, part)
    )
    return [*dict.fromkeys(lines)]


def _lacking(survey: RangeSurvey, wanted: int) -> _Shortfall:
    counts, name = survey.counts(), survey.span.name
    if part := longest([part for part, count in counts.items() if count >= wanted]):
        margins = {value: met.margin for value, _, met in _fates(survey, part)}
        return _Shortfall(part, _losses(survey, part), [margins.get(end, 0) for end in part])
    most, values = max(counts.values()), ", ".join(map(level_text, sorted(survey.searched)))
    found = f"at most {most} at a time" if most else "none"
    looked = f"Looked for cycles at {name} = {values}, and could follow {found}."
    return _Shortfall(None, [looked, *[CROSSING] * survey.field.piecewise])


def _attempt(goal: Goal, span: ParameterSpan) -> RangeProof | _Shortfall:
    """It depends on nothing else, so the same range always has the same outcome."""
    survey, wanted = RangeSurvey(goal.field, span), max(goal.wanted, 1)
    within = goal.first is not None and span.start <= goal.first <= span.end
    with stage("searching the range"):
        region = Region(goal.within, goal.hints, goal.window)
        survey.search(goal.first if within else None, region, wanted, goal.jobs)
    if (count := min(survey.counts().values())) < wanted:
        return _lacking(survey, wanted)
    tasks = [*survey.tasks(count)]
    pieces: list[LaidPiece] = []
    failures: dict[str, Fraction] = {}
    with closing(streamed(lay, tasks, goal.jobs, "proving pieces")) as results:
        for laid, gaps in results:
            if laid and not pieces:
                encode(goal.field, laid)  # so that a field of too high a degree is refused early
            pieces += laid
            failures = gaps | failures
    if failures:
        notes = [f"Near {span.name} = {_near(span, z)}, {why}." for why, z in failures.items()]
        return _Shortfall(longest([(piece.start, piece.end) for piece in pieces]), notes)
    notes = [*_losses(survey, (span.start, span.end)), NO_BOUND]
    return RangeProof(encode(goal.field, pieces), span, count, len(pieces), tuple(notes))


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
    if isinstance(whole := _attempt(goal, span), RangeProof):
        return whole
    sought = _cycles(goal.wanted) if goal.wanted else "a limit cycle"
    lines = [f"could not prove {sought} for every {_values(span)}.", *whole.notes]
    tried, last = span, whole
    for least in RETREATS:
        if not last.part:
            break
        tried = _within(tried, last.part, [max(margin, least) for margin in last.margins])
        if isinstance(outcome := _attempt(goal, tried), RangeProof):
            lines.append(f"Found a proof of {_cycles(outcome.limit_cycles)} for {_values(tried)}.")
            raise PartlyProved("\n".join(lines), outcome)
        last = outcome
    raise CannotProve("\n".join([*lines, "No part of the range was proved."]))


def prove_range(goal: Goal, span: ParameterSpan) -> RangeProof:
    """Raises `PartlyProved` if only a part of the range can be proved, or else `CannotProve`."""
    require_possible(goal.field, span.start, span.end)
    try:
        with np.errstate(all="ignore"):
            return _prove(goal, span)
    except OverflowError:
        raise CannotProve("the field's numbers are too large for the numerical search") from None
