"""Proofs with upper bounds on the zeros of I."""
