"""The formats of a clip. Each is a context manager that leaves a whole result, or whatever was there before."""
