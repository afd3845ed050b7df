"""The sizes of pictures, by name or as WxH."""

import re
from dataclasses import dataclass

from sca_desktop.export.errors import ExportError

LARGEST_SIDE = 8192


@dataclass(frozen=True)
class PictureSize:
    """The width and height of a picture, in pixels."""

    width: int
    height: int
    trimmed: bool = False
    """Whether the picture gives up the room that its content leaves empty."""


SIZES = {
    "720p": PictureSize(1280, 720),
    "1080p": PictureSize(1920, 1080),
    "4k": PictureSize(3840, 2160),
    "square": PictureSize(1080, 1080),
    "fit": PictureSize(2400, 1600, trimmed=True),
    "small": PictureSize(800, 540, trimmed=True),
}


def picture_size(text: str) -> PictureSize:
    if named := SIZES.get(text.strip().lower()):
        return named
    if not (match := re.fullmatch(r"\s*([0-9]{1,9})\s*[xX×]\s*([0-9]{1,9})\s*", text)):
        raise ExportError("size", f"must be WxH or one of {', '.join(SIZES)}, got {text!r}")
    width, height = map(int, match.groups())
    if not (1 <= width <= LARGEST_SIDE and 1 <= height <= LARGEST_SIDE):
        raise ExportError("size", f"each side must be from 1 to {LARGEST_SIDE} pixels, got {width}x{height}")
    return PictureSize(width, height)
