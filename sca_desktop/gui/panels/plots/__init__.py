"""What every plot in the window has: its key, and the buttons that keep, enlarge and save it."""
