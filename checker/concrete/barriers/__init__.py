"""Limit cycles of a concrete system, by barriers: docs/format-barriers.md."""
