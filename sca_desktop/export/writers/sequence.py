"""A folder of numbered PNGs. It replaces the frames of an earlier export there, and touches nothing else."""

import errno
import os
import re
import secrets
import shutil
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from fractions import Fraction
from pathlib import Path

import av

from sca_desktop.export.writers.writer import Write
from sca_desktop.render import SOFTWARE, Pixels
from sca_desktop.scene import check_not_in_use, kept_beside

_NAME = re.compile(r"frame-(\d{5,})\.png", re.IGNORECASE)
_SIGNATURE = b"tEXtSoftware\0" + SOFTWARE.encode()
_HEADER_BYTES = 33


@contextmanager
def sequence_writer(folder: Path, count: int) -> Iterator[Write]:
    digits = max(5, len(str(count - 1)))
    is_new = not os.path.lexists(folder)
    staging = folder / f".frames-{secrets.token_hex(4)}.partial"

    def write(number: int, pixels: Pixels) -> None:
        (staging / f"frame-{number:0{digits}}.png").write_bytes(_png(pixels))

    try:
        if is_new:
            folder.mkdir()
        staging.mkdir()
        for frame in _earlier_frames(folder, count, digits):
            check_not_in_use(frame)
        yield write
        try:
            _swap(folder, staging, _earlier_frames(folder, count, digits))
        except (PermissionError, FileExistsError) as error:
            raise kept_beside(staging, folder / "frames", error) from error
    except BaseException as error:
        shutil.rmtree(staging, ignore_errors=True)
        if is_new:
            with suppress(OSError):
                folder.rmdir()
        if isinstance(error, OSError) and error.errno not in (None, errno.EEXIST, errno.EBUSY):
            raise OSError(error.errno, error.strerror, str(folder)) from error
        raise
    shutil.rmtree(staging, ignore_errors=True)


def _png(pixels: Pixels) -> bytes:
    """By FFmpeg, which is three times as fast as Pillow, as it need not try each filter on each row."""
    encoder = av.CodecContext.create("png", "w")
    encoder.height, encoder.width = pixels.shape[:2]
    encoder.pix_fmt, encoder.thread_count = "rgb24", 1
    encoder.sample_aspect_ratio = Fraction(1)
    encoder.options = {"pred": "none", "compression_level": "1"}
    frame = av.VideoFrame.from_numpy_buffer(pixels, "bgra").reformat(format="rgb24", threads=1)
    png = b"".join(map(bytes, encoder.encode(frame) + encoder.encode(None)))
    chunk = struct.pack(">I", len(_SIGNATURE) - 4) + _SIGNATURE + struct.pack(">I", zlib.crc32(_SIGNATURE))
    return png[:_HEADER_BYTES] + chunk + png[_HEADER_BYTES:]


def _earlier_frames(folder: Path, count: int, digits: int) -> list[Path]:
    """Raises if a file from elsewhere has a name that this export needs."""
    frames = []
    for path in folder.iterdir():
        if not (match := _NAME.fullmatch(path.name)):
            continue
        if _is_ours(path):
            frames.append(path)
        elif len(match[1]) == digits and int(match[1]) < count:
            cause = f"is in the way, and was not made by {SOFTWARE}; choose another folder"
            raise FileExistsError(errno.EEXIST, cause, str(path))
    return frames


def _is_ours(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return _SIGNATURE in file.read(100)


def _swap(folder: Path, staging: Path, earlier: list[Path]) -> None:
    """Moves the earlier frames out and the new ones in; if that is interrupted, moves everything back."""
    moves = [(path, staging / f"earlier-{path.name}") for path in earlier]
    moves += [(path, folder / path.name) for path in staging.iterdir()]
    try:
        for source, target in moves:
            source.rename(target)
    except BaseException:
        for source, target in reversed(moves):
            if not source.exists():
                with suppress(OSError):
                    target.rename(source)
        raise
