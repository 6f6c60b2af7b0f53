"""Design H too: run walks within a budget, and confirm the best that they find."""

import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from ..errors import BadInput, CannotProve
from ..exact.decimals import level_text
from ..problem.messages import located, normal
from ..problem.model import Number, Problem, parse_number
from ..runtime.cluster import Workers, workers
from ..runtime.output import made
from ..runtime.progress import Stage, stage
from ..small_eps.picard_fuchs.poles import hamiltonian
from .anneal import Point, Range, Space, Walk, leg, shortened
from .checkpoint import Checkpoint, State
from .combination import require_unknowns
from .confirm import confirmed
from .design import Effort, design
from .result import Design

CONFIRMING = 0.15  # the share of the workers' time that confirmations may take before the end
LEG_SECONDS = 20
FIRST_LEG_SECONDS = 3  # so that there is soon a design to keep
PATIENCE = 1000  # moves without a gain, after which a walk ends; a fifth of it, if the walk lags
LAGGING = 0.95  # of the best count
NEAR = 0.85  # of the best count: the ends may make up the rest
DELUDED = 0.9  # a walk is given up if covers confirm less than this share of its count


def ranges(problem: Problem, given: Mapping[str, Sequence[Number]]) -> dict[str, Range]:
    found = {}
    for name, span in given.items():
        with located(f"--vary {name}"):
            name = normal(str(name).strip())
            if name in problem.unknowns:
                raise BadInput("it is an unknown, which `design` chooses anyway; name a parameter")
            if isinstance(span, str) or len(span) != 2:
                raise BadInput("give NAME=FROM:TO, as in a=0.05:0.95")
            if name not in problem.parameters:
                problem.with_values({name: 0})  # which says what the parameters are
            lo, hi = sorted(map(parse_number, span))
            size = abs(lo) + abs(hi)
            if size >= 10**9 * (hi - lo):
                raise BadInput("FROM and TO must differ within nine digits")
            if not 1e-100 < size < 1e100:
                raise BadInput("|FROM| + |TO| must be between 1e-100 and 1e100, to fit in floats")
            found[name] = Range(lo, hi)
    return found


def _confirm(space: Space, lead: Point | Problem, depth: int | None) -> Design | str:
    """A proved and checked design, or why there is none."""
    try:
        if isinstance(lead, Problem):
            return confirmed(lead, 1)
        point = shortened(space, lead)
        # These levels include the walk's own.
        effort = Effort(space.seed, 4 * space.samples - 3, 8, float("inf"), depth)
        return design(space.problem.with_values(point.values), effort, 1, point.coefficients)
    except CannotProve as error:
        return str(error)


class _Search:
    def __init__(
        self,
        space: Space,
        effort: Effort,
        checkpoint: Checkpoint | None,
        keep: Callable[[Design], None],
    ) -> None:
        self.space, self.effort, self.checkpoint, self.keep = space, effort, checkpoint, keep
        self.state = checkpoint.state() if checkpoint else State()
        self.earlier = checkpoint and checkpoint.best()  # to be confirmed again
        self.best: Design | None = None
        self.deep = effort.depth != 0 and hamiltonian(space.problem.unperturbed()) is not None
        self.peaks: dict[int, Point] = {}  # each walk's best, until its ends have been searched
        self.deepened = False  # one such search is made even if it runs past the budget
        self.reason = "no values in the ranges gave a sign change of I"
        self.start = time.monotonic()
        self.confirming, self.latest = 0.0, effort.budget / 50  # seconds: in all, and for the last
        self.walking: dict[Future[Any], int] = {}
        self.judging: dict[Future[Any], tuple[int, int, float]] = {}  # walk, its count, and when

    @property
    def cycles(self) -> int:
        return self.best.limit_cycles if self.best else 0

    def _left(self) -> float:
        return self.effort.budget - (time.monotonic() - self.start)

    def _new_walk(self) -> Walk:
        """The first begins at the problem's own values, so that a design can be taken further."""
        number, ranges = self.state.started, self.space.ranges
        self.state.started += 1
        known = {n: v.number() or Fraction(0) for n, v in self.space.problem.constants().items()}
        if number or not all(lo <= known[name] <= hi for name, (lo, hi) in ranges.items()):
            return Walk(number)
        coefficients = [Fraction(1), *(known[name] for name in self.space.problem.unknowns)]
        return Walk(number, Point({name: known[name] for name in ranges}, coefficients, [], 0))

    def _submit_leg(self, pool: Workers) -> bool:
        state, seconds = self.state, self._left() - 1.2 * self.latest  # for a last confirmation
        idle = [n for n in state.walks if n not in self.walking.values()]
        if (seconds <= 0 and state.started) or not (idle or state.started < self.effort.restarts):
            return False
        walk = state.walks[idle[0]] if idle else self._new_walk()
        state.walks[walk.number] = walk
        seconds = min(seconds, LEG_SECONDS if state.moves else FIRST_LEG_SECONDS)
        future = pool.executor.submit(leg, self.space, walk, seconds)
        self.walking[future] = walk.number
        return True

    def _submit_deepening(self, pool: Workers, last: bool = False) -> None:
        """The ends may add to the best point of a walk that is over."""
        peaks = self.peaks
        ended = [n for n in peaks if last or n not in self.state.walks]
        number = max(ended, key=lambda n: peaks[n].cycles, default=None)
        if number is not None and not self.judging and peaks[number].cycles >= NEAR * self.cycles:
            future = pool.executor.submit(
                _confirm, self.space, peaks.pop(number), self.effort.depth
            )
            self.judging[future] = number, 0, time.monotonic()
            self.deepened = True

    def _submit_confirmation(self, pool: Workers) -> None:
        leads, began = self.state.leads, time.monotonic()
        if self.earlier:
            future = pool.executor.submit(_confirm, self.space, self.earlier, 0)
            self.judging[future] = -1, 0, began
            self.earlier = None
            return
        number = max(leads, key=lambda n: leads[n].cycles, default=None)
        if number is not None and leads[number].cycles > self.cycles and not self.judging:
            lead = leads.pop(number)
            future = pool.executor.submit(_confirm, self.space, lead, 0)
            self.judging[future] = number, lead.cycles, began

    def _walked(self, number: int, walk: Walk, peak: Point | None) -> None:
        state = self.state
        if number in state.walks:
            state.moves += walk.moves - state.walks.pop(number).moves
            if walk.stale * (5 if walk.record < LAGGING * self.cycles else 1) < PATIENCE:
                state.walks[number] = walk
            lead = state.leads.get(number)
            if peak and peak.cycles > self.cycles and (not lead or peak.cycles >= lead.cycles):
                state.leads[number] = peak
            if peak and self.deep and peak.cycles >= self.peaks.get(number, peak).cycles:
                self.peaks[number] = peak

    def _judged(self, number: int, proposed: int, began: float, result: Design | str) -> None:
        seconds = time.monotonic() - began
        self.confirming, self.latest = self.confirming + seconds, seconds
        if isinstance(result, str):
            self.reason = result
        elif result.limit_cycles > self.cycles:
            spans = (
                f"--vary {n}={level_text(a)}:{level_text(b)}"
                for n, (a, b) in self.space.ranges.items()
            )
            options = f"--seed {self.space.seed} --samples {self.space.samples} {' '.join(spans)}"
            options += "" if self.effort.depth is None else f" --depth {self.effort.depth}"
            self.best = replace(result, options=options)
            if self.checkpoint:
                self.checkpoint.save_best(self.best.text())
            self.keep(self.best)
        if isinstance(result, str) or result.limit_cycles < DELUDED * proposed:
            self.state.walks.pop(number, None)
            self.state.leads.pop(number, None)
            self.peaks.pop(number, None)

    def run(self, pool: Workers, display: Stage) -> None:
        last_tries = 3
        while True:
            slots = max(pool.count(), 1)
            if self.confirming <= CONFIRMING * slots * (time.monotonic() - self.start):
                self._submit_confirmation(pool)
                if self._left() > 1.2 * self.latest:
                    self._submit_deepening(pool)
            while len(self.walking) + len(self.judging) < slots and self._submit_leg(pool):
                pass
            if not self.walking and not self.judging:
                if last_tries == 3 or (last_tries and (not self.best or self._left() > 0)):
                    self._submit_confirmation(pool)
                    last_tries -= 1
                if not self.judging and (not self.deepened or self._left() > self.latest):
                    self._submit_deepening(pool, last=True)
                if not self.judging:
                    return
            for future in pool.finished([*self.walking, *self.judging]):
                if future in self.walking:
                    self._walked(self.walking.pop(future), *future.result())
                else:
                    self._judged(*self.judging.pop(future), future.result())
            if self.checkpoint:
                self.checkpoint.save_state(self.state)
            display.name = f"best checked so far: {self.cycles} cycles; {self.progress()}"

    def progress(self) -> str:
        return f"{self.state.moves} moves in {self.state.started} restarts"


def vary(
    problem: Problem,
    spans: Mapping[str, Sequence[Number]],
    effort: Effort,
    jobs: int,
    scheduler: str | None = None,
    folder: Path | None = None,
    keep: Callable[[Design], None] = lambda _: None,
) -> Design:
    """`keep` is told each new best design. An interruption returns the best so far, if any."""
    require_unknowns(problem)
    problem.unperturbed()  # a walk would take the lack of an H for a lack of ovals
    # Families move with H, so those of the file say nothing.
    bare = replace(problem, families=(), cycles=None)
    space = Space(bare, ranges(problem, spans), effort.samples, effort.seed)
    search = _Search(space, effort, Checkpoint(made(folder), space) if folder else None, keep)
    notes = [f"resumed from {folder}, after {search.progress()}"] if search.state.moves else []
    try:
        with stage("searching") as display, workers(jobs * (jobs > 1), scheduler) as pool:
            search.run(pool, display)
    except KeyboardInterrupt:
        if not search.best:
            raise
        return replace(search.best, notes=tuple(notes), interrupted=True)
    if not search.best:
        raise CannotProve(f"no design after {search.progress()}: {search.reason}")
    return replace(search.best, notes=(*notes, *search.best.notes, search.progress()))
