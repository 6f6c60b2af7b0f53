"""Proofs at a higher order in ε, which are presented through the proof that they hold."""
