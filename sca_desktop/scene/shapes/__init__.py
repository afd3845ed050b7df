"""The shapes that elements can take, one module each."""

from sca_desktop.scene.shapes import ellipse, formula, image, polygon, rectangle, stroke
from sca_desktop.scene.shapes.base import SHAPES, AnyShape, Shape

__all__ = ["SHAPES", "AnyShape", "Shape", "ellipse", "formula", "image", "polygon", "rectangle", "stroke"]
