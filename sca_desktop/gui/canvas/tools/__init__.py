"""What the left mouse button does: one module for each kind of tool, with its gestures."""
