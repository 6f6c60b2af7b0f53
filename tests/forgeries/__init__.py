"""Forged certificates, which `python -m tests.forgeries DIR` writes out for any checker.

Nothing here imports the prover or the checker.
"""
