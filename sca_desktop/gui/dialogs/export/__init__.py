"""Exporting from the window: dialogs, progress and recording."""
