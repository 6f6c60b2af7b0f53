"""Boxes, tilings, chains and signatures, which both wings use."""
