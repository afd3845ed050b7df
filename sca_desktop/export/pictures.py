"""Whole pictures of a scene as pixels."""

from collections.abc import Sequence

from sca_desktop.export.errors import ExportError
from sca_desktop.export.sizes import PictureSize
from sca_desktop.render import Composition, Look, Pixels, Shot, blank, painting_on
from sca_desktop.scene import COORDINATES, Scene


def composition_for(scene: Scene, size: PictureSize, look: Look, moments: int = 1) -> Composition:
    """The layout of a picture of a scene. A crop that does not fit raises `ExportError`."""
    if len(look.crop) > scene.grid.axes:
        raise ExportError("crop", f"has {len(look.crop)} ranges, but the grid is {scene.grid.axes}D")
    for name, cells, (first, last) in zip(COORDINATES, scene.grid.size, look.crop, strict=False):
        if not (first <= last and first <= cells - 1 and last >= 0):
            cause = f"{first:g}:{last:g} holds no cell along {name}, which runs from 0 to {cells - 1}"
            raise ExportError("crop", cause)
    return Composition(scene, size.width, size.height, look, size.trimmed, moments)


def drawn(composition: Composition, shots: Sequence[Shot]) -> Pixels:
    """The pixels of a whole picture."""
    pixels = blank(composition.size)
    with painting_on(pixels) as painter:
        composition.paint(painter, shots)
    return pixels
