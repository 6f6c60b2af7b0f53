"""Proofs by barriers, for one concrete system."""
