"""The live view, and the editing that is done in it."""
