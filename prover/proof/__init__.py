"""From a problem to a certificate."""
