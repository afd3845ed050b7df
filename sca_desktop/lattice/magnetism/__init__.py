"""Magnetic flux as phases on the bonds."""
