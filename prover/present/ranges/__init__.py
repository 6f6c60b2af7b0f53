"""Presenting a proof for a range of a parameter."""
