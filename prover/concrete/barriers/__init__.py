"""Limit cycles of a concrete system, by closed curves that the flow crosses one way."""
