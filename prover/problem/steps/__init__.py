"""Fields that are not rational, as polynomials in the values of elementary functions."""
