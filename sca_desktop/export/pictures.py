"""Whole pictures of a scene as pixels."""

from collections.abc import Sequence

from sca_desktop.export.canvas import blank, painting_on
from sca_desktop.export.errors import ExportError
from sca_desktop.export.pixels import Pixels
from sca_desktop.export.sizes import PictureSize
from sca_desktop.render.compose import Sheet
from sca_desktop.render.sheet.look import Look
from sca_desktop.render.sheet.shot import Shot
from sca_desktop.scene.document import Scene
from sca_desktop.scene.formula import COORDINATES


def sheet_for(scene: Scene, size: PictureSize, look: Look, moments: int = 1) -> Sheet:
    if len(look.crop) > scene.grid.axes:
        raise ExportError("crop", f"has {len(look.crop)} ranges, but the grid is {scene.grid.axes}D")
    for name, cells, (first, last) in zip(COORDINATES, scene.grid.size, look.crop, strict=False):
        if not (first <= last and first <= cells - 1 and last >= 0):
            cause = f"{first:g}:{last:g} holds no cell along {name}, which runs from 0 to {cells - 1}"
            raise ExportError("crop", cause)
    return Sheet(scene, size.width, size.height, look, size.trimmed, moments)


def drawn(sheet: Sheet, shots: Sequence[Shot]) -> Pixels:
    pixels = blank(sheet.size)
    with painting_on(pixels) as painter:
        sheet.paint(painter, shots)
    return pixels
