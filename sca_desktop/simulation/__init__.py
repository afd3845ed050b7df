"""A scene in motion."""
