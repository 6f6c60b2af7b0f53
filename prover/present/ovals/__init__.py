"""Proofs by the signs of I on ovals, for all small enough ε."""
