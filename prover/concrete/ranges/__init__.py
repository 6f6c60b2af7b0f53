"""Limit cycles for a whole range of a parameter, between barriers that move with it."""
