"""From an orbit in floats to the boxes and graphs of a barrier, which `decide` must accept."""
