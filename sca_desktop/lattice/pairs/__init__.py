"""Two particles on a line, as one on a plane whose axes are their places."""
