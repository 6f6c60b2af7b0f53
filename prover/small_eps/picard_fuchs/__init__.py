"""The Picard–Fuchs equation of a polynomial H, which carries one oval along its family."""
