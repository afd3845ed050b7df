"""The bar under the canvas: the timeline, the outcome mode, and measurements on the way."""
