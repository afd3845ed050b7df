"""A scene's results as Schrödinger's equation has them, each with an error bar."""
