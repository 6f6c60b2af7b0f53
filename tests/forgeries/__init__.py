"""Forged certificates, which `python -m tests.forgeries DIR` writes out for any checker.

Nothing here imports the prover or the checker.
"""

from . import catalogue, darboux, shortcuts

__all__ = ["catalogue", "darboux", "shortcuts"]  # each adds its own to FORGERIES and HONEST
