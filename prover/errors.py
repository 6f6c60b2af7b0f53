"""What can go wrong, by exit code."""


class BadInput(ValueError):
    """The problem or an option is malformed or past a limit (exit 2)."""


class CannotProve(Exception):
    """The input is well formed, but no proof came of it (exit 3)."""
