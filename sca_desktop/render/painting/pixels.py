"""Pictures as arrays, and as PNG files."""

import zlib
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
    """Writes pixels as a PNG. `texts` go before the picture, in iTXt chunks."""
    from PIL import Image, PngImagePlugin  # left until now, so that the window starts sooner

    info = PngImagePlugin.PngInfo()
    info.add_text("Software", SOFTWARE)
    for key, text in texts.items():
        # Pillow refuses a file whose text unpacks to more than 1 MB, or comes to more than 64 MB.
        content = text.encode()
        if len(content) < 63 * 2**20:
            info.add_itxt(key, text, zip=len(content) < 2**20)
        else:
            info.add(
                b"scTx", key.encode() + b"\0\1\0\0\0" + zlib.compress(content)
            )  # private; as iTXt inside
    height, width = pixels.shape[:2]
    image = Image.frombytes("RGB", (width, height), pixels.data, "raw", "BGRX")
    image.save(path, "PNG", pnginfo=info, compress_level=effort)
