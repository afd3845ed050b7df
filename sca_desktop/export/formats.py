"""The formats of clips and pictures, and which one a path asks for."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from sca_desktop.export.writers.writer import Write
from sca_desktop.render import Size

Writing = AbstractContextManager[Write]


@dataclass(frozen=True)
class ClipFormat:
    """A format of clip, with its writer and its usual settings."""

    label: str
    suffix: str
    """Empty for a folder."""
    writer: Callable[[Path, Size, Fraction, int], Writing]
    """Takes the path, the size, the frame rate and the number of frames."""
    usual_fps: int = 30
    highest_fps: int = 240
    usual_size: str = "1080p"


# The encoders are slow to import, and the window lists the formats without them.
def _mp4(path: Path, size: Size, fps: Fraction, _count: int) -> Writing:
    from sca_desktop.export.writers.video import H264, video_writer

    return video_writer(H264, path, size, fps)


def _webm(path: Path, size: Size, fps: Fraction, _count: int) -> Writing:
    from sca_desktop.export.writers.video import VP9, video_writer

    return video_writer(VP9, path, size, fps)


def _gif(path: Path, size: Size, fps: Fraction, _count: int) -> Writing:
    from sca_desktop.export.writers.gif import gif_writer

    return gif_writer(path, size, fps)


def _folder(path: Path, _size: Size, _fps: Fraction, count: int) -> Writing:
    from sca_desktop.export.writers.sequence import sequence_writer

    return sequence_writer(path, count)


MP4 = ClipFormat("MP4 video", ".mp4", _mp4)
WEBM = ClipFormat("WebM video", ".webm", _webm)
# Browsers slow down a GIF whose frames last less than two hundredths of a second.
GIF = ClipFormat("Animated GIF", ".gif", _gif, usual_fps=25, highest_fps=50, usual_size="small")
FOLDER = ClipFormat("Numbered PNGs", "", _folder)
CLIP_FORMATS = (MP4, WEBM, GIF, FOLDER)

STILL_FORMATS = {".png": "PNG picture", ".svg": "SVG drawing", ".pdf": "PDF document"}


def clip_format(suffix: str) -> ClipFormat | None:
    """The format of clip that a file's suffix names, if any does."""
    return next((format for format in CLIP_FORMATS if format.suffix == suffix.lower()), None)
