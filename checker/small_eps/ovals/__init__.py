"""The rules: pure functions, one for each lemma of docs/soundness.md. No I/O and no search."""
