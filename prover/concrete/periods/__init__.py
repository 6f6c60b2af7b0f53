"""One hyperbolic cycle in each thin ring of barriers, with its period, exponent and extent."""
