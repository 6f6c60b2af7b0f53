"""Johnson and Tucker's method: Lemmas 1 to 9 of docs/soundness.md, as pure functions."""
