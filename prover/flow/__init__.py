"""Orbits in floating point. They propose, and decide nothing."""
