"""From a file to its theorem: decoding and limits, and then the rules of its kind."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from .errors import Unreadable
from .kinds import Kind, kind_of
from .source import Source, read, refuse_problem_file
from .wire import VERSIONS, as_version, unpack

if TYPE_CHECKING:
    from . import ConcreteTheorem, RangeTheorem, Theorem

POOL_WORK = 2**31  # below this, starting processes costs about as much as it saves


class Plan(NamedTuple):
    kind: Kind
    certificate: Any
    variables: tuple[str, str]
    work: int


def plan(data: bytes, size: int) -> Plan:
    """Decode a file, and allow it the work that `size` bytes pay for. This loads no rule."""
    refuse_problem_file(data)
    top, variables = unpack(data), ("x", "y")
    kind = kind_of(top)
    if as_version(top, "certificates", *VERSIONS) >= 4 and "variables" in top:
        from .variables import as_variables

        variables = as_variables(top.pop("variables"), top)
    certificate = kind.load(kind.decode).decode(top)
    work = kind.load(kind.limits).require_affordable(certificate, size)
    return Plan(kind, certificate, variables, work)


def _verify(data: bytes, jobs: int) -> Any:
    kind, certificate, variables, work = plan(data, len(data))
    each: Any = map
    if jobs > 1 and work > POOL_WORK:
        from .pool import spread

        each = partial(spread, jobs)
    theorem = kind.load(kind.rules).verify(certificate, each)
    return replace(theorem, variables=variables, evidence=certificate)


def check(certificate: Source, *, jobs: int = 1) -> "Theorem | ConcreteTheorem | RangeTheorem":
    """Verify a certificate, given as its bytes, its path or a proof, on up to `jobs` processes.

    A proof by barriers gives a `ConcreteTheorem`, one for a range of a parameter a
    `RangeTheorem`, and any other a `Theorem`.
    Raises `Rejected` if a rule refuses it, and `Unreadable` if the rules could not be run.
    """
    with suppress(MemoryError):  # a handler would keep the traceback, and with it the memory
        theorem: Theorem | ConcreteTheorem | RangeTheorem = _verify(read(certificate), jobs)
        return theorem
    raise Unreadable("out of memory, so nothing was decided")
