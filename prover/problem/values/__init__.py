"""What formulas come to, and exact arithmetic on that."""
