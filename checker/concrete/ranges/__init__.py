"""Limit cycles for a whole range of a parameter: docs/format-ranges.md."""
