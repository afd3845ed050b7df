"""Which cells and bonds a region or a line touches."""
