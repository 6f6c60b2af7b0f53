"""Upper bounds on the zeros of I, by a Picard–Fuchs equation: docs/soundness-counts.md."""
