"""Writing results, without putting one kind of file in the place of another."""

import os
from typing import Literal

from ..errors import BadInput
from ..runtime.output import require_writable, write_atomically
from .kinds import is_certificate, is_problem_file

Kind = Literal["certificate", "problem file", "table", "figure"]


def require_output(path: str | os.PathLike[str], kind: Kind, source: str = "") -> None:
    """Fail before the work. `source` is the input file, if there is one."""
    require_writable(path, source)
    for other, test in (("problem file", is_problem_file), ("certificate", is_certificate)):
        if other != kind and os.path.exists(path) and test(path):
            raise BadInput(
                f"{path} is a {other}, which a {kind} would replace; choose another name"
            )


def save(path: str | os.PathLike[str], kind: Kind, data: bytes) -> None:
    require_output(path, kind)
    write_atomically(path, data)
