"""The wave as arrays to show: images, curves and overlays. Nothing here loads Qt."""
