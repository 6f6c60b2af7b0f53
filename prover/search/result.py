"""What a search returns."""

import os
from dataclasses import dataclass

from ..problem.file import dumps
from ..problem.model import Problem
from ..problem.saving import save


@dataclass(frozen=True, repr=False)
class Design:
    """A problem with values for its unknowns, and levels that prove `limit_cycles`."""

    problem: Problem
    options: str  # of the command that made it
    notes: tuple[str, ...] = ()
    interrupted: bool = False  # whether Ctrl-C ended the search
    tolerance: str | None = None  # what `prove` needs for it, if the usual one is too wide

    @property
    def limit_cycles(self) -> int:
        return self.problem.cycles or 0

    def text(self) -> str:
        """As a problem file."""
        source = f"From `abelian design {self.options}`."
        source += f" Prove it with `--tolerance {self.tolerance}`." if self.tolerance else ""
        return dumps(self.problem, f"Limit cycles: at least {self.limit_cycles}. {source}")

    def save(self, path: str | os.PathLike[str]) -> None:
        save(path, "problem file", self.text().encode())

    def __repr__(self) -> str:
        return f"<Design with at least {self.limit_cycles} limit cycles, proved and checked>"

    def _repr_latex_(self) -> str:
        return f"At least {self.limit_cycles} limit cycles: {self.problem._repr_latex_()}"
