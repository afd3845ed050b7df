"""Bohmian paths: points that start as |ψ|² lies, and go with the probability current."""
