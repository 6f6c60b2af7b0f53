"""Families, samples and levels. These propose, and decide nothing."""
