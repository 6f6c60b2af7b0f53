"""Proofs about a concrete field, by the signs of fluxes."""
