"""Choosing the perturbation: solve, design and sweeps."""
