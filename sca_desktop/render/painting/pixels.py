"""Pictures as arrays, and as PNG files."""

from pathlib import Path
from typing import BinaryIO

import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[np.uint8]
"""Contiguous rows from the top, each pixel as blue, green, red and a spare byte: what Qt paints fastest."""

Size = tuple[int, int]
"""Width and height, in pixels."""

SOFTWARE = "SCA Desktop"


def write_png(path: Path | BinaryIO, pixels: Pixels, texts: dict[str, str], effort: int = 6) -> None:
    """Writes pixels as a PNG. `texts` go before the picture, in compressed iTXt chunks."""
    from PIL import Image, PngImagePlugin  # left until now, so that the window starts sooner

    info = PngImagePlugin.PngInfo()
    info.add_text("Software", SOFTWARE)
    for key, text in texts.items():
        info.add_itxt(key, text, zip=True)
    height, width = pixels.shape[:2]
    image = Image.frombytes("RGB", (width, height), pixels.data, "raw", "BGRX")
    image.save(path, "PNG", pnginfo=info, compress_level=effort)
