"""Covers for first integrals with log, exp and powers, as docs/format-darboux.md has them."""
