"""Scene files in the window: making, opening, saving, watching and recovering."""
