"""Proofs at a higher order in ε (docs/soundness-orders.md)."""
