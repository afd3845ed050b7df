"""Painting with Qt straight into an array."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from PySide6.QtGui import QImage, QPainter

from sca_desktop.render.painting.pixels import Pixels, Size


def blank(size: Size) -> Pixels:
    """An array of pixels to paint on. It is not cleared."""
    return np.empty((size[1], size[0], 4), np.uint8)


def image_of(pixels: Pixels) -> QImage:
    """The pixels as a QImage. It shares the array's memory, and must not outlive it."""
    height, width = pixels.shape[:2]
    return QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_RGB32)


@contextmanager
def painting_on(pixels: Pixels) -> Iterator[QPainter]:
    """A painter that draws into the pixels, for the length of a block."""
    image = image_of(pixels)
    with QPainter(image) as painter:
        yield painter
