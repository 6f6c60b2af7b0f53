"""All the closed orbits in a region."""
