"""What elements draw, as geometry that painting and picking share."""
