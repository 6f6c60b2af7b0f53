"""Cycles that are alone in their rings, with their periods."""
