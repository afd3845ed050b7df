"""The run behind the live view: the worker, the player that the window sees, and their controls."""
