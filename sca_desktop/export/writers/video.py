"""MP4 and WebM, through PyAV."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import cast

import av
import numpy as np
from av.video.reformatter import ColorPrimaries, ColorRange, Colorspace, ColorTrc, VideoReformatter

from sca_desktop.export.writers.writer import Write
from sca_desktop.render import Pixels, Size
from sca_desktop.scene import check_not_in_use, replacing

_BT709_MATRIX = 1


@dataclass(frozen=True)
class Codec:
    """A video encoder with its settings."""

    container: str
    container_options: dict[str, str]
    name: str
    options: dict[str, str]
    size_step: int


H264 = Codec("mp4", {"movflags": "+faststart"}, "libx264", {"preset": "superfast", "crf": "18", "bf": "0"}, 2)
VP9 = Codec(
    "webm",
    {},
    "libvpx-vp9",
    {"crf": "18", "b": "0", "deadline": "realtime", "cpu-used": "8", "row-mt": "1", "lag-in-frames": "0"}
    | {"tune-content": "screen"},
    1,
)


@contextmanager
def video_writer(codec: Codec, path: Path, size: Size, fps: Fraction) -> Iterator[Write]:
    check_not_in_use(path)
    with replacing(path) as partial:
        try:
            with _encoder(codec, partial, size, fps) as write:
                yield write
        except av.FFmpegError as error:
            code = error.errno if isinstance(error, OSError) else errno.EIO
            raise OSError(code, error.strerror, str(path)) from error


@contextmanager
def _encoder(codec: Codec, path: Path, size: Size, fps: Fraction) -> Iterator[Write]:
    extra_columns, extra_rows = (-side % codec.size_step for side in size)
    reformatter = VideoReformatter()

    def write(number: int, pixels: Pixels) -> None:
        if extra_columns or extra_rows:
            pixels = np.pad(pixels, ((0, extra_rows), (0, extra_columns), (0, 0)), "edge")
        frame = reformatter.reformat(
            av.VideoFrame.from_numpy_buffer(pixels, "bgra"),
            format="yuv420p",
            dst_colorspace=Colorspace.ITU709,
            dst_color_range=ColorRange.MPEG,
            interpolation="AREA",
            threads=1,
        )
        frame.pts, frame.time_base = number, 1 / fps
        container.mux(stream.encode(frame))

    container = av.open(str(path), "w", codec.container, container_options=codec.container_options)
    try:
        stream = cast(av.VideoStream, container.add_stream(codec.name, fps, codec.options))
        stream.width, stream.height = size[0] + extra_columns, size[1] + extra_rows
        stream.pix_fmt, stream.thread_type = "yuv420p", "AUTO"
        context = stream.codec_context
        context.colorspace, context.color_range = _BT709_MATRIX, ColorRange.MPEG
        context.color_primaries, context.color_trc = ColorPrimaries.BT709, ColorTrc.BT709
        yield write
        container.mux(stream.encode(None))
    except BaseException:
        with suppress(av.FFmpegError):  # the first error is the one that says why
            container.close()
        raise
    container.close()
