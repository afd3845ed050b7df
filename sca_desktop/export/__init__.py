"""Video, pictures and data."""
