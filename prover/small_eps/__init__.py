"""Proofs for all small ε, by Abelian integrals."""
