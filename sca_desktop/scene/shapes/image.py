import base64
import io
import warnings
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import NDArray
from pydantic import model_validator

from sca_desktop.scene.errors import FieldError, shown
from sca_desktop.scene.fields import Flag, Kind, Number, about
from sca_desktop.scene.geometry import Bounds, Coordinates, heading
from sca_desktop.scene.region import Region
from sca_desktop.scene.shapes.base import BoxShape, register_shape
from sca_desktop.scene.values import Scope

MAX_PIXELS = 50_000_000
FORMATS = ("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP")
_EMBEDDED_SIDE = 2048
_USUAL_THRESHOLD = 0.5
_LARGE_ROOM = 0.01
_SEAL = 0.02
"""How far, in cells, a wall reaches round a corner that two of its pixels share."""


def darkness(content: bytes, threshold: float = 0.0) -> NDArray[np.uint8]:
    """A picture file as seen on white paper, upright: 0 is white or clear, 255 is black.

    A drawing on a clear ground that nowhere reaches `threshold` is taken as if drawn in black.
    """
    from PIL import Image, ImageOps, UnidentifiedImageError  # few scenes have a picture

    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(io.BytesIO(content), formats=FORMATS) as file,
        ):
            if file.width * file.height > MAX_PIXELS:
                raise Image.DecompressionBombError
            picture = ImageOps.exif_transpose(file)
            if picture.mode.startswith("I") or picture.mode == "F":
                # Pillow's own conversion clips deep greys at 255 instead of scaling them.
                values = np.asarray(picture)
                grey = np.nan_to_num(values / (1 if picture.mode == "F" else 65535)).clip(0, 1)
                grey[values == picture.info.get("transparency", -1)] = 1
                return np.asarray(np.round(255 * (1 - grey)), np.uint8)
            paper = Image.new("RGBA", picture.size, "white")
            coloured = picture.convert("RGBA")
            dark = np.asarray(ImageOps.invert(Image.alpha_composite(paper, coloured).convert("L")))
            opacity = np.asarray(coloured.getchannel("A"))
            return opacity if dark.max() < 255 * threshold and not opacity.min() else dark
    except Image.DecompressionBombError:
        raise ValueError(f"a picture may have {MAX_PIXELS:,} pixels at most") from None
    except UnidentifiedImageError:
        raise ValueError(f"is not a picture in a known format ({', '.join(FORMATS)})") from None
    except (OSError, SyntaxError, ValueError, EOFError) as error:
        raise ValueError(f"the picture is damaged: {error}") from None


def embed(content: bytes) -> tuple[str, tuple[int, int]]:
    """The `data` for a picture file, and its width and height in pixels."""
    from PIL import Image

    picture = Image.fromarray(255 - darkness(content, _USUAL_THRESHOLD))
    picture.thumbnail((_EMBEDDED_SIDE, _EMBEDDED_SIDE))
    file = io.BytesIO()
    picture.save(file, "PNG")
    return base64.b64encode(file.getvalue()).decode(), picture.size


@lru_cache(maxsize=8)
def _pixels(data: str, threshold: float = _USUAL_THRESHOLD) -> NDArray[np.uint8]:
    try:
        content = base64.b64decode("".join(data.rpartition("base64,")[2].split()), validate=True)
    except ValueError:
        raise ValueError("must be a picture in base64; a scene cannot refer to another file") from None
    return darkness(content, threshold)


@lru_cache(maxsize=8)
def _closing_threshold(data: str, threshold: float) -> float | None:
    from scipy import ndimage  # slow to import

    pixels = _pixels(data, threshold)
    dark = pixels >= 255 * threshold
    for lower in (threshold / 2, threshold / 4):
        faint = pixels >= 255 * lower
        # A wide area of grey is meant to be open.
        if not dark.any() or not (added := faint & ~dark).any() or ndimage.minimum_filter(added, 5).any():
            return None
        rooms, finer = ndimage.label(~dark)[0], ndimage.label(~faint)[0].ravel()
        room_of = np.zeros(finer.max() + 1, int)
        room_of[finer] = rooms.ravel()
        large = room_of[1:][np.bincount(finer)[1:] > _LARGE_ROOM * pixels.size]
        if len(set(large)) < len(large):
            return _closing_threshold(data, lower) or lower
    return None


class Picture(Kind):
    """A picture file in base64."""

    def read(self, value: Any, scope: Scope) -> str:
        if not isinstance(value, str):
            raise ValueError(f"must be a picture in base64, got {shown(value)}")
        _pixels(value)
        return value

    def json_schema(self) -> dict[str, Any]:
        return {"type": "string", "contentEncoding": "base64"}


@register_shape
class ImageShape(BoxShape):
    """The dark parts of a picture, which is stored in the scene."""

    gesture = "file"

    type: Literal["image"] = "image"
    threshold: Annotated[float, Number(low=0, high=1)] = about(
        "The darkness from which a pixel is inside", _USUAL_THRESHOLD
    )
    invert: Flag = about("Take the light parts instead", False)
    data: Annotated[str, Picture()] = about("The picture file, in base64")

    @model_validator(mode="after")
    def _in_a_plane(self) -> Self:
        if len(self.center) != 2:
            raise FieldError("center", "a picture needs two coordinates")
        return self

    @property
    def pictured(self) -> bool:
        return True

    def sealed(self) -> Region:
        # Bonds that run along the rows of pixels cannot slip between two.
        return _SealedPicture(self) if self.angle % 90 else self

    def why_empty(self) -> str | None:
        pixels = _pixels(self.data, self.threshold)
        if self.invert and pixels.min() >= 255 * self.threshold:
            return f"has no pixel light enough: raise its threshold above {pixels.min() / 255:.2f}"
        if not self.invert and pixels.max() < 255 * self.threshold:
            if not (half := float(pixels.max()) / 510):
                return "has no pixel dark enough"
            lower = _closing_threshold(self.data, half) or half
            return f"has no pixel dark enough: lower its threshold to {lower:.2g}"
        return None

    def closing_threshold(self) -> float | None:
        """A lower threshold that closes a faint outline, if this one leaves gaps between two large areas."""
        return None if self.invert else _closing_threshold(self.data, self.threshold)

    def covers(self, at: Coordinates) -> NDArray[np.bool_]:
        pixels = _pixels(self.data, self.threshold)
        along, across = self.placement.local(at)
        row, column = (
            np.floor((offset / max(size, 1e-9) + 0.5) * count).clip(0, count - 1).astype(int)
            for offset, size, count in zip((-across, along), self.size[::-1], pixels.shape, strict=True)
        )
        return np.asarray(self.in_box(at) & ((pixels[row, column] >= 255 * self.threshold) != self.invert))


@dataclass(frozen=True)
class _SealedPicture(Region):
    """A picture, and the points that have it close by on two opposite sides."""

    picture: ImageShape

    def bounds(self) -> Bounds:
        return self.picture.bounds()

    def contains(self, at: Coordinates) -> NDArray[np.bool_]:
        picture, inside = self.picture, self.picture.contains(at)
        for turn in (45, 135):
            x, y = (_SEAL * part for part in heading(picture.angle + turn))
            sides = (picture.contains((at[0] + sign * x, at[1] + sign * y, *at[2:])) for sign in (-1, 1))
            inside = inside | np.logical_and(*sides)
        return inside
