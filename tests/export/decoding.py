"""Reads a clip back as a player would."""

import av
import numpy as np
from PIL import Image, ImageSequence


def rgb(pixels):
    return pixels[..., 2::-1].astype(int)


def decoded(path):
    """The frames, as RGB."""
    if path.is_dir():
        return [read_png(frame) for frame in sorted(path.glob("frame-*.png"))]
    if path.suffix.lower() == ".gif":
        with Image.open(path) as gif:
            return [np.array(frame.convert("RGB"), int) for frame in ImageSequence.Iterator(gif)]
    exact = av.video.reformatter.Interpolation
    flags = exact.BILINEAR | exact.ACCURATE_RND | exact.FULL_CHR_H_INT
    with av.open(str(path)) as container:
        frames = container.decode(video=0)
        return [frame.to_ndarray(format="rgb24", interpolation=flags).astype(int) for frame in frames]


def read_png(path):
    with Image.open(path) as image:
        return np.array(image.convert("RGB"), int)


def contents(folder):
    return {path.relative_to(folder): path.is_file() and path.read_bytes() for path in folder.rglob("*")}
