"""The exact covers, which decide."""
