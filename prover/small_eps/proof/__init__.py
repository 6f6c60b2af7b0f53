"""From families and levels to a certificate."""
