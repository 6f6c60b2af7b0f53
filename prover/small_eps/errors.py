"""Failures that a later stage can say more about."""

from ..errors import CannotProve


class Vanishing(CannotProve):
    """I is 0 on a whole family, or seems to be, and there is no proof."""


def failure(vanishes: bool, *lines: str) -> CannotProve:
    return (Vanishing if vanishes else CannotProve)("\n".join(lines))
