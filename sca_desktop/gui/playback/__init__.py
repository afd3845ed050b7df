"""The run behind the live view. Nothing here knows Qt."""
