"""The rules of docs/soundness-darboux.md, for first integrals with log, exp and powers."""
