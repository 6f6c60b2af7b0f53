"""The author's names for x and y, in a certificate of any kind (docs/format.md)."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any, TypeVar, cast

from checker import Unreadable
from checker.variables import as_variables
from checker.wire import unpack

from ..errors import CannotProve
from ..wire.encoding import packed
from .options import ProblemSource, as_problem

Prove = TypeVar("Prove", bound=Callable[..., Any])


def _named(proof: Any, variables: tuple[str, str]) -> Any:
    """The proof as it is, if the names are the usual ones or the checker would not take them."""
    if variables == ("x", "y"):
        return proof
    top = unpack(proof.certificate)
    try:
        as_variables(variables, top)
    except Unreadable:
        return proof
    return replace(proof, certificate=packed(top | {"version": 4, "variables": variables}))


def with_variables(prove: Prove) -> Prove:
    """Name the variables in what `prove` returns, and in the partial proof of what it raises."""

    @wraps(prove)
    def naming(problem: ProblemSource, **options: Any) -> Any:
        if options.get("range") is not None:
            from ..problem.ranged import as_span, load_for

            problem = load_for(problem, {}, as_span(options["range"]))
        problem = as_problem(problem)
        try:
            return _named(prove(problem, **options), problem.variables)
        except (CannotProve, KeyboardInterrupt) as stop:
            if partial := getattr(stop, "proof", None):
                vars(stop)["proof"] = _named(partial, problem.variables)
            raise

    return cast(Prove, naming)
