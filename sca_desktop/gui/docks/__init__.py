"""The panels beside the canvas. Their editors are derived from the fields that models declare."""
