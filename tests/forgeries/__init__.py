"""Forged certificates, which `python -m tests.forgeries DIR` writes out for any checker.

Nothing here imports the prover or the checker.
"""

from . import catalogue, darboux, rational, shortcuts

# Each adds its own to FORGERIES and HONEST.
__all__ = ["catalogue", "darboux", "rational", "shortcuts"]
