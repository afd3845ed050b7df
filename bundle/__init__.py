"""Builds SCA Desktop as an application that needs no Python. See docs/internals/bundle.md."""
