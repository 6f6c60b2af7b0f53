"""Fields with switches, and their solutions after Filippov: docs/soundness-piecewise.md."""
