"""The panel that finds the set-up's stationary states."""
