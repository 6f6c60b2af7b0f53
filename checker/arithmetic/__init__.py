"""Exact numbers, polynomials and functions."""
