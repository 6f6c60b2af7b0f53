"""Design each member of a family of problems, keep the results, and rank them."""

import hashlib
import sys
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from ..errors import BadInput, CannotProve
from ..exact.decimals import level_text
from ..problem.file import dumps, load
from ..problem.messages import located, normal
from ..problem.model import Problem, parse_number
from ..runtime.cluster import Workers, workers
from ..runtime.output import made, write_atomically
from ..runtime.progress import stage
from ..runtime.terminal import say
from .combination import require_unknowns
from .design import Effort, design

MEMBER_LIMIT = 10**5
DESIGNED, FAILED = ".toml", ".txt"


@dataclass(frozen=True)
class Result:
    cycles: int
    detail: str  # the path of the design, or the reason that there is none


def parse_sweep(text: str) -> tuple[str, list[Fraction]]:
    """The parameter, and its evenly spaced values with both ends."""
    name, _, span = text.partition("=")
    if span.count(":") != 2:
        raise BadInput(f"--sweep takes NAME=FROM:TO:COUNT, as in lambda=0.9:1:11, not {text!r}")
    with located("--sweep"):
        first, last, count = map(parse_number, span.split(":"))
        if count.denominator != 1 or not 1 <= count <= MEMBER_LIMIT:
            raise BadInput(f"COUNT must be a whole number from 1 to {MEMBER_LIMIT}")
        if (count == 1) != (first == last):
            raise BadInput("COUNT must be 1 if FROM and TO are equal, and more if they differ")
    step = (last - first) / (count - 1 or 1)
    return normal(name.strip()), [first + k * step for k in range(int(count))]


def _attempt(problem: Problem, effort: Effort) -> tuple[str, str]:
    """A member's file, as its suffix and text. The caller writes it: workers share no disk."""
    try:
        return DESIGNED, design(problem, effort).text()
    except CannotProve as error:
        return FAILED, str(error)


def _kept(stem: Path) -> Result | None:
    """A member's result from disk; None if it is missing or unreadable."""
    path = stem.with_suffix(DESIGNED)
    try:
        if not path.exists():
            return Result(0, stem.with_suffix(FAILED).read_text("utf-8"))
        cycles = load(path).cycles
    except (BadInput, OSError, UnicodeError):
        return None
    return Result(cycles, str(path)) if cycles else None


def _compute(pool: Workers, members: dict[Path, Problem], effort: Effort) -> None:
    stems = {pool.executor.submit(_attempt, p, effort): stem for stem, p in members.items()}
    with stage("members", len(stems)) as display:
        while stems:
            for future in pool.finished(stems):
                suffix, text = future.result()
                write_atomically(stems.pop(future).with_suffix(suffix), text.encode())
                display.done += 1


def _members(
    source: str, sets: dict[str, str], name: str, values: list[Fraction]
) -> tuple[dict[Fraction, Problem], dict[Fraction, Result]]:
    """The problems, and the values that give none. Loaded anew, as `around` may use the name."""
    problems, invalid = {}, {}
    for value in values:
        try:
            problems[value] = load(source, {**sets, name: value})
        except BadInput as error:
            invalid[value] = Result(0, str(error))
    if not problems:
        raise BadInput(invalid[values[0]].detail)
    problem = next(iter(problems.values()))
    require_unknowns(problem)
    if name in problem.unknowns:
        raise BadInput(f"--sweep: {name} is an unknown, which `design` chooses; name a parameter")
    return problems, invalid


def run_sweep(
    source: str,
    sets: dict[str, str],
    sweep: str,
    output: str,
    effort: Effort,
    jobs: int,
    scheduler: str | None,
) -> None:
    """Print the ranking, and write the best member to `output`."""
    name, values = parse_sweep(sweep)
    problems, results = _members(source, sets, name, values)
    folder = made(Path(f"{output}.sweep"))
    # Named after all that decides it, a kept result cannot answer a different question.
    stems = {
        value: folder / hashlib.sha256(f"{effort}{dumps(problem)}".encode()).hexdigest()[:16]
        for value, problem in problems.items()
    }
    pending = {stem: problems[value] for value, stem in stems.items() if not _kept(stem)}
    if len(pending) < len(stems):
        say(f"{len(stems) - len(pending)} of {len(values)} members kept in {folder}", sys.stderr)
    if pending:
        with workers(min(jobs, len(pending)), scheduler) as pool:
            _compute(pool, pending, effort)
    for value, stem in stems.items():
        results[value] = _kept(stem) or Result(0, f"cannot read {stem}{DESIGNED}")
    ranking = sorted(values, key=lambda value: -results[value].cycles)
    width = max(map(len, [name, *map(level_text, values)]))
    say(f"{name:>{width}}  cycles  design")
    for value in ranking:
        say(f"{level_text(value):>{width}}  {results[value].cycles:6}  {results[value].detail}")
    best = results[ranking[0]]
    if not best.cycles:
        raise CannotProve("no member of the sweep has a design")
    write_atomically(output, Path(best.detail).read_bytes())
    say(f"wrote {output}: {name} = {level_text(ranking[0])}, limit cycles: at least {best.cycles}")
