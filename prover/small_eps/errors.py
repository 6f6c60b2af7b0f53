"""Failures that a later stage can say more about."""

from ..errors import CannotProve


class Vanishing(CannotProve):
    """I is 0 on a whole family, or seems to be, and there is no proof."""


class PoleInside(CannotProve):
    """The ovals of a family enclose a pole, so that its zeros of I cannot be counted."""


def failure(vanishes: bool, *lines: str) -> CannotProve:
    return (Vanishing if vanishes else CannotProve)("\n".join(lines))
