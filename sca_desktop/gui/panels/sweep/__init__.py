"""The panel that sweeps parameters."""
