"""The two ways in which a file can fail to be a proof."""

from collections.abc import Iterator
from contextlib import contextmanager


class Unreadable(Exception):
    """Not a certificate, an unknown version, or past a limit: nothing was decided."""


class TooCostly(Unreadable):
    """Past the limit on work, which another proof of the same theorem may keep."""


class Rejected(Exception):
    """A rule refused the certificate. `rule` is its name in the format pages."""

    def __init__(self, rule: str, detail: str, place: str = "") -> None:
        super().__init__(rule, detail, place)
        self.rule, self.detail, self.place = rule, detail, place

    def __str__(self) -> str:
        return f"{self.place}{self.rule}: {self.detail}"


def require(holds: bool, rule: str, detail: str) -> None:
    if not holds:
        raise Rejected(rule, detail)


@contextmanager
def at(place: str) -> Iterator[None]:
    """Name the oval or box in any rejection raised inside."""
    try:
        yield
    except Rejected as error:
        raise Rejected(error.rule, error.detail, f"{place}: {error.place}") from None
