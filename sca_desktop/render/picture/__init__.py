"""The parts of a whole picture, which `render.compose` puts together."""
