"""Figures, LaTeX and tables."""
