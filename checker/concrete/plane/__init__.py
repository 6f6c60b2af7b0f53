"""No other closed orbit in a region: docs/format-plane.md."""
