"""From a state to a picture: the one drawing code for window and video."""
