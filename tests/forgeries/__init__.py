"""Forged certificates, which `python -m tests.forgeries DIR` writes out for any checker.

Nothing here imports the prover or the checker.
"""

from . import catalogue, shortcuts

__all__ = ["catalogue", "shortcuts"]  # each adds its own to FORGERIES and HONEST
