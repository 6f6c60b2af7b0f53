"""One hyperbolic cycle in each ring, with its period and exponent: docs/format-periods.md."""
