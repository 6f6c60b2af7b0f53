"""Formulas, problem files and the system that they state."""
