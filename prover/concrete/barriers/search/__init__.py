"""Where cycles seem to be, by following orbits in floats. Nothing here decides."""
