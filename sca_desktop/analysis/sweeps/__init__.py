"""Running a scene once for each point of a grid of parameter values."""
