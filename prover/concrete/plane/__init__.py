"""That a region holds no closed orbit but the known cycles: docs/plane.md."""
