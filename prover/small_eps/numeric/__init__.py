"""Ovals and integrals in double precision. They propose, and decide nothing."""
